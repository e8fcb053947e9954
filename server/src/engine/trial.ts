// Writes a result, reads it back, and finds the faults that no input has.
import { obtain, present } from "../base/collections";
import { InputError } from "../base/errors";
import { CHECKS, findFaults, guardsMerges, type Fault } from "../checks/checks";
import type { Check } from "../checks/fault";
import { surroundingsOf } from "../checks/set-surroundings";
import type { Comparison, Matched } from "../diff/types";
import type { Match, Side } from "../match/types";
import { sameDecisions, type Decisions } from "../merge/decisions";
import { write, type ResultFile } from "../merge/write";
import { WrittenNodes } from "../merge/written-nodes";
import { skipsAnything } from "../model/skipping";
import { documentOf, type Model, type ModelNode } from "../model/types";
import { parseJava } from "../syntax/java/document";
import { parseDecoded } from "../syntax/parse";
import type { XmlDocument } from "../syntax/xml/tree";

const inputFaults = new WeakMap<Matched["matching"], InputFaults>();

/**
 * Reads a result back, and returns the faults that no input has, by a key that is the same for any decisions.
 * Throws if the result is not well-formed.
 */
function newFaults(matched: Matched, all: readonly ResultFile[]): Pick<Trial, "faults" | "inherited" | "matchOf"> {
  const files = all.filter(({ plain }) => !plain);
  const model = matched.readAlike(files.map((file) => ({ path: file.path, document: reparse(file) })));
  const surroundings = surroundingsOf(model);
  const known = inputFaults.get(matched.matching) ?? new InputFaults(matched);
  inputFaults.set(matched.matching, known);
  const matchOf = matchesIn(model, files);
  const faults = new Map<string, Fault>();
  const inherited: Fault[] = [];
  for (const check of CHECKS) {
    const judged = (): { fault: Fault; key: string; isKnown: boolean }[] =>
      findFaults(model, surroundings, [check])
        .filter((fault) => guardsMerges(fault, matched.options.rules))
        .map((fault) => ({ fault, key: keyOf(fault, matchOf), isKnown: known.has(check, keyOf(fault, matchOf)) }));
    const first = judged();
    // Checking the inputs read their skipped subtrees, which may have shown that a feature holds many values.
    const isSure = first.every(({ isKnown }) => isKnown) || !skipsAnything(matched.sides.base);
    for (const { fault, key, isKnown } of isSure ? first : judged()) {
      if (isKnown) inherited.push(fault);
      else obtain(faults, key, () => fault);
    }
  }
  return { faults, inherited, matchOf };
}

function keyOf({ check, about, subject }: Fault, matchOf: Trial["matchOf"]): string {
  return `${check} ${(about && matchOf(about)?.index) ?? ""} ${subject}`;
}

/** The faults of the inputs. A check only runs on a version when a fault of the result is not yet explained. */
class InputFaults {
  private readonly keys = new Set<string>();
  private readonly unchecked = new Map<Check, Model[]>();

  constructor(private readonly matched: Matched) {}

  has(check: Check, key: string): boolean {
    const { sides, matching, migrated } = this.matched;
    const pending = obtain(this.unchecked, check, () => [...new Set([sides.base, sides.theirs, sides.ours])]);
    while (!this.keys.has(key) && pending.length > 0) {
      const side = present(pending.pop());
      // What a migration left for want of a place was no fault before it.
      const isMigrated = migrated.some((version) => sides[version] === side);
      for (const fault of findFaults(side, undefined, [check]))
        if (!isMigrated || !/^(unknown-|bad-value|abstract-)/.test(fault.check))
          this.keys.add(keyOf(fault, (node) => matching.of(node)));
    }
    return this.keys.has(key);
  }
}

function matchesIn({ root }: Model, files: readonly ResultFile[]): Trial["matchOf"] {
  const written = new WrittenNodes(root, files);
  return (node) => (node.xml?.kind === "element" ? written.mergedOf(node)?.match : undefined);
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
