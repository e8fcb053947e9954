// Reads a result back and checks it. Differences that break it together become a conflict.
import { obtain } from "../base/collections";
import { InputError } from "../base/errors";
import { findFaults, isError, type Fault } from "../checks/checks";
import { findDifferences, type Clash } from "../diff/compare";
import type { Comparison, Difference, Matched } from "../diff/types";
import { SIDES, type Match, type Side } from "../match/types";
import { openConflicts, prefer, reject, sameDecisions, stateOf, type Decisions } from "../merge/decisions";
import { proposed, type Criterion } from "../merge/mergers";
import { write, type ResultFile } from "../merge/write";
import { skipsAnything } from "../model/skipping";
import { descendants, type Model, type ModelNode } from "../model/types";
import { parseText } from "../syntax/xml/parse";
import type { XmlDocument } from "../syntax/xml/tree";

const knownFaults = new WeakMap<Matched["matching"], Set<string>>();

/**
 * Reads a result back, and returns the faults that no input has, by a key that is the same for any decisions.
 * Throws if the result is not well-formed.
 */
function newFaults(matched: Matched, all: readonly ResultFile[]): Map<string, Fault> {
  const { matching, sides } = matched;
  const files = all.filter(({ plain }) => !plain);
  const model = matched.readAlike(files.map((file) => ({ path: file.path, document: reparse(file) })));
  let found = findFaults(model).filter(isError);
  if (found.length === 0) return new Map();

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
    if (skipsAnything(sides.base)) found = findFaults(model).filter(isError);
  }
  const isElement = ({ xml }: ModelNode): boolean => xml?.kind === "element";
  const written = files.flatMap(({ tree }) => descendants(tree)).filter(({ template }) => isElement(template));
  const matches = new Map(model.nodes.filter(isElement).map((node, at) => [node, written[at]?.match]));
  const faults = new Map<string, Fault>();
  for (const fault of found) {
    const key = keyOf(fault, (node) => matches.get(node));
    if (!known.has(key)) obtain(faults, key, () => fault);
  }
  return faults;
}

export interface Trial {
  readonly files: readonly ResultFile[];
  readonly faults: ReadonlyMap<string, Fault>;
}

const lastTrials = new WeakMap<Comparison, Trial & { readonly decisions: Decisions; readonly target: Side }>();

/** Writes a result and reads it back. The last is kept, since a merge's is first made to look for clashes. */
export function trialOf(comparison: Comparison, decisions: Decisions, target: Side = "ours"): Trial {
  const last = lastTrials.get(comparison);
  if (last?.target === target && sameDecisions(last.decisions, decisions)) return last;
  lastTrials.delete(comparison);
  const files = write(comparison, decisions, target);
  const trial = { files, faults: newFaults(comparison, files), decisions, target };
  lastTrials.set(comparison, trial);
  return trial;
}

function reparse(file: ResultFile): XmlDocument {
  try {
    return parseText(file.name, file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(file.name, `the result would not be well-formed (${error.reason}), so it was not written`);
  }
}

/**
 * Finds the differences. In a three-way comparison it then tries the merge, and where the result would have
 * a fault that no input has, makes a conflict of the differences that cause it.
 */
export function compareChecked(matched: Matched, criterion?: Criterion): Comparison {
  const clashes = new Map<string, Clash>();
  for (;;) {
    const comparison = findDifferences(matched, [...clashes.values()]);
    const known = clashes.size;
    for (const clash of matched.threeWay ? findClashes(comparison, criterion) : [])
      obtain(clashes, clash.differences.join(), () => clash);
    if (clashes.size === known) return comparison;
  }
}

function findClashes(comparison: Comparison, criterion: Criterion | undefined): Clash[] {
  const start = proposed(comparison, criterion);
  const open = openConflicts(comparison, start);
  for (const decisions of open.length ? SIDES.map((side) => prefer(comparison, start, side)) : [start]) {
    const { faults } = trialOf(comparison, decisions);
    const isAccepted = (one: Difference): boolean => stateOf(decisions, one) === "accepted";
    const culprits = SIDES.map((side) => {
      const accepted = comparison.differences.filter((one) => one.side === side && isAccepted(one));
      const faultsWith = (count: number): Trial["faults"] =>
        trialOf(comparison, reject(decisions, accepted.slice(count))).faults;
      const counts = leastCounts([...faults.keys()], 0, accepted.length, faultsWith);
      // If nothing of this side is in a fault, its conflicts left the other side's changes half made.
      const winners = open.flatMap((conflict) => conflict[side]).filter(isAccepted);
      return new Map(counts.map(([key, count]) => [key, count ? accepted.slice(count - 1, count) : winners]));
    });
    const clashes = [...faults].flatMap(([key, { problem }]) => {
      const sides = culprits.map((byFault) => byFault.get(key) ?? []);
      return sides.every(({ length }) => length > 0)
        ? [{ differences: sides.flat().map(({ id }) => id), detail: problem }]
        : [];
    });
    if (clashes.length) return clashes;
  }
  return [];
}

/** For each fault, the least count from `low` to `high` with which it is there. One trial narrows down all of them. */
function leastCounts(
  keys: readonly string[],
  low: number,
  high: number,
  faultsWith: (count: number) => Trial["faults"],
): [string, number][] {
  if (keys.length === 0 || low === high) return keys.map((key) => [key, low]);
  const middle = (low + high) >> 1;
  const faults = faultsWith(middle);
  return [
    ...leastCounts(
      keys.filter((key) => faults.has(key)),
      low,
      middle,
      faultsWith,
    ),
    ...leastCounts(
      keys.filter((key) => !faults.has(key)),
      middle + 1,
      high,
      faultsWith,
    ),
  ];
}
