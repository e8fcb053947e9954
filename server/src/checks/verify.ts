import { findDifferences, type Clash } from "../diff/compare";
import type { Comparison, Difference, Matched } from "../diff/types";
import { SIDES, type Match, type Side } from "../match/types";
import { openConflicts, prefer, reject, sameDecisions, stateOf, type Decisions } from "../merge/decisions";
import { proposed, type Criterion } from "../merge/mergers";
import { write, type ResultFile } from "../merge/write";
import { obtain } from "../model/collections";
import { descendants, type Model, type ModelNode } from "../model/types";
import { InputError } from "../xml/error";
import { parseText } from "../xml/parse";
import type { XmlDocument } from "../xml/tree";
import { findFaults, isError, type Fault } from "./checks";

/** Each round writes the result some twenty times. After the last, the two sides conflict as wholes. */
const MAX_ROUNDS = 12;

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
    // Checking the inputs woke them, which may have shown that a feature holds many values.
    if (sides.base.stems.length) found = findFaults(model).filter(isError);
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
  const clashes: Clash[] = [];
  for (let round = 0; ; round++) {
    const comparison = findDifferences(matched, clashes);
    const clash =
      matched.threeWay && round <= MAX_ROUNDS ? findClash(comparison, criterion, round === MAX_ROUNDS) : undefined;
    if (!clash) return comparison;
    clashes.push(clash);
  }
}

function findClash(comparison: Comparison, criterion: Criterion | undefined, asWholes: boolean): Clash | undefined {
  const start = proposed(comparison, criterion);
  const open = openConflicts(comparison, start);
  for (const decisions of open.length ? SIDES.map((side) => prefer(comparison, start, side)) : [start]) {
    const faultsUnder = (trial: Decisions): Trial["faults"] => trialOf(comparison, trial).faults;
    for (const [key, fault] of faultsUnder(decisions)) {
      const acceptedOf = (side: Side): Difference[] =>
        comparison.differences.filter((one) => one.side === side && stateOf(decisions, one) === "accepted");
      const culprits = SIDES.map((side) => {
        const accepted = acceptedOf(side);
        if (asWholes) return accepted;
        const count = leastCount(accepted.length, (kept) =>
          faultsUnder(reject(decisions, accepted.slice(kept))).has(key),
        );
        // If nothing of this side is in it, its conflicts left the other side's changes half made.
        const winners = open
          .flatMap((conflict) => conflict[side])
          .filter((one) => stateOf(decisions, one) === "accepted");
        return count ? accepted.slice(count - 1, count) : winners;
      });
      if (culprits.every(({ length }) => length > 0)) {
        return { differences: culprits.flat().map(({ id }) => id), detail: fault.problem };
      }
    }
  }
  return undefined;
}

/** The least count, up to `most`, for which `holds` is true. */
function leastCount(most: number, holds: (count: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
