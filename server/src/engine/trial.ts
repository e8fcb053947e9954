// Writes a result, reads it back, and finds the faults that no input has.
import { obtain } from "../base/collections";
import { InputError } from "../base/errors";
import { findFaults, guardsMerges, type Fault } from "../checks/checks";
import type { Comparison, Matched } from "../diff/types";
import type { Match, Side } from "../match/types";
import { sameDecisions, type Decisions } from "../merge/decisions";
import { write, type ResultFile } from "../merge/write";
import { skipsAnything } from "../model/skipping";
import { descendants, documentOf, type Model, type ModelNode } from "../model/types";
import { parseJava } from "../syntax/java/document";
import { parseDecoded } from "../syntax/parse";
import type { XmlDocument } from "../syntax/xml/tree";

const knownFaults = new WeakMap<Matched["matching"], Set<string>>();

/**
 * Reads a result back, and returns the faults that no input has, by a key that is the same for any decisions.
 * Throws if the result is not well-formed.
 */
function newFaults(matched: Matched, all: readonly ResultFile[]): Pick<Trial, "faults" | "inherited" | "matchOf"> {
  const { matching, sides } = matched;
  const files = all.filter(({ plain }) => !plain);
  const model = matched.readAlike(files.map((file) => ({ path: file.path, document: reparse(file) })));
  const faultsOfResult = (): Fault[] => findFaults(model).filter((fault) => guardsMerges(fault, matched.options.rules));
  let found = faultsOfResult();
  if (found.length === 0) return { faults: new Map(), inherited: [], matchOf: () => undefined };

  const keyOf = ({ check, about, subject }: Fault, matchOf: (node: ModelNode) => Match | undefined): string =>
    `${check} ${(about && matchOf(about)?.index) ?? ""} ${subject}`;
  let known = knownFaults.get(matching);
  if (!known) {
    // What a migration left for want of a place was no fault before it.
    const migrated = new Set(matched.migrated.map((version) => sides[version]));
    const isOwn = (side: Model, { check }: Fault): boolean =>
      !migrated.has(side) || !/^(unknown-|bad-value|abstract-)/.test(check);
    const inInputs = [...new Set(Object.values(sides))].flatMap((side) =>
      findFaults(side).filter((fault) => isOwn(side, fault)),
    );
    knownFaults.set(matching, (known = new Set(inInputs.map((fault) => keyOf(fault, (node) => matching.of(node))))));
    // Checking the inputs read their skipped subtrees, which may have shown that a feature holds many values.
    if (skipsAnything(sides.base)) found = faultsOfResult();
  }
  const isElement = ({ xml }: ModelNode): boolean => xml?.kind === "element";
  const written = files.flatMap(({ tree }) => descendants(tree)).filter(({ template }) => isElement(template));
  const matches = new Map(model.nodes.filter(isElement).map((node, at) => [node, written[at]?.match]));
  const faults = new Map<string, Fault>();
  const inherited: Fault[] = [];
  for (const fault of found) {
    const key = keyOf(fault, (node) => matches.get(node));
    if (known.has(key)) inherited.push(fault);
    else obtain(faults, key, () => fault);
  }
  return { faults, inherited, matchOf: (node) => matches.get(node) };
}

export interface Trial {
  readonly files: readonly ResultFile[];
  readonly faults: ReadonlyMap<string, Fault>;
  /** Those that an input has too. */
  readonly inherited: readonly Fault[];
  /** For a node of a fault: what it is in the inputs. */
  readonly matchOf: (node: ModelNode) => Match | undefined;
}

const lastTrials = new WeakMap<Comparison, Trial & { readonly decisions: Decisions; readonly target: Side }>();

/** Writes a result and reads it back. The last is kept, since a merge's is first made to look for clashes. */
export function trialOf(comparison: Comparison, decisions: Decisions, target: Side = "ours"): Trial {
  const last = lastTrials.get(comparison);
  if (last?.target === target && sameDecisions(last.decisions, decisions)) return last;
  lastTrials.delete(comparison);
  const files = write(comparison, decisions, target);
  const trial = { files, ...newFaults(comparison, files), decisions, target };
  lastTrials.set(comparison, trial);
  return trial;
}

function reparse(file: ResultFile): XmlDocument {
  try {
    return (documentOf(file.tree.template).syntax === "java" ? parseJava : parseDecoded)(file.name, file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(file.name, `the result would not be well-formed (${error.reason}), so it was not written`);
  }
}
