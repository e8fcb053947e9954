// Tries a merge. Differences that would break the model together become a conflict.
import { obtain, present } from "../base/collections";
import { findDifferences, type Clash } from "../diff/compare";
import type { Comparison, Difference, Matched } from "../diff/types";
import { SIDES, type Side } from "../match/types";
import { openConflicts, opponentsOf, prefer, reject, stateOf, type Decisions } from "../merge/decisions";
import { proposed, type Criterion } from "../merge/mergers";
import { Causes, WIDEST } from "./causes";
import { trialOf, type Trial } from "./trial";

/**
 * Finds the differences and, in a three-way comparison, the conflicts that only the result shows.
 * `winners` are the sides that may yet win the open conflicts.
 */
export function compareChecked(matched: Matched, criterion?: Criterion, winners = SIDES): Comparison {
  const clashes = new Map<string, Clash>();
  for (let settles = true; ;) {
    const comparison = findDifferences(matched, [...clashes.values()], settles);
    const known = clashes.size;
    const found = matched.threeWay ? findClashes(comparison, criterion, winners) : undefined;
    for (const clash of found ?? []) obtain(clashes, clash.differences.join(), () => clash);
    if (clashes.size > known) continue;
    if (!found || !comparison.conflicts.some(({ settled }) => settled)) return comparison;
    // What was settled without asking may be what breaks the model.
    settles = false;
  }
}

/** Undefined if the result is sound, whichever side wins the open conflicts. */
function findClashes(
  comparison: Comparison,
  criterion: Criterion | undefined,
  winners: readonly Side[],
): Clash[] | undefined {
  const start = proposed(comparison, criterion);
  const isOpen = openConflicts(comparison, start).length > 0;
  let clashes: Clash[] | undefined;
  for (const decisions of isOpen ? winners.map((side) => prefer(comparison, start, side)) : [start]) {
    const trial = trialOf(comparison, decisions);
    if (trial.faults.size === 0) continue;
    const inquiry = new Inquiry(comparison, decisions, trial);
    const culprits = SIDES.map((side) => inquiry.culpritsOf(side));
    clashes = [...trial.faults].flatMap(([key, { problem }]) => {
      const sides = culprits.map((byFault) => byFault.get(key) ?? []);
      return sides.every(({ length }) => length > 0)
        ? [{ differences: sides.flat().map(({ id }) => id), detail: problem }]
        : [];
    });
    if (clashes.length) break;
  }
  return clashes;
}

/** Differences by the key of a fault. */
type Suspects = Map<string, readonly Difference[]>;

/** Suspects are tried in this many lots, each lot for all faults in one trial. */
const LOTS = 6;

/** Finds the causes of all faults of one result together, so that the number of trials does not grow with theirs. */
class Inquiry {
  private readonly causes: Causes;

  constructor(
    private readonly comparison: Comparison,
    private readonly decisions: Decisions,
    private readonly trial: Trial,
  ) {
    this.causes = new Causes(comparison);
  }

  culpritsOf(side: Side): Suspects {
    const culprits: Suspects = new Map();
    const open = new Map(this.trial.faults);
    for (let width = 0; width <= WIDEST + 1 && open.size; width++) {
      const near = new Map([...open].map(([key, fault]) => [key, this.causes.suspects(fault, this.trial, width)]));
      const own: Suspects = new Map(
        [...near].map(([key, all]) => [key, all.filter((one) => one.side === side && this.isAccepted(one))]),
      );
      const mended = this.mendedWithout(own);
      const causes = this.narrowed(new Map([...own].filter(([key]) => mended.has(key))));
      for (const [key, all] of near) {
        const found = causes.get(key) ?? this.winnersOver(all.filter((one) => one.side !== side));
        if (found.length) open.delete(key);
        culprits.set(key, found);
      }
    }
    return culprits;
  }

  private isAccepted(difference: Difference): boolean {
    return stateOf(this.decisions, difference) === "accepted";
  }

  /** The faults that are gone once the suspects of all are rejected. */
  private mendedWithout(suspects: Suspects): Set<string> {
    const keys = [...suspects].flatMap(([key, { length }]) => (length ? [key] : []));
    if (keys.length === 0) return new Set();
    const { faults } = trialOf(this.comparison, reject(this.decisions, [...new Set(suspects.values())].flat()));
    return new Set(keys.filter((key) => !faults.has(key)));
  }

  /** Keeps the suspects without which their fault is gone. Where no lot alone is needed, all stay. */
  private narrowed(suspects: Suspects): Suspects {
    const several = [...suspects].filter(([, { length }]) => length > 1);
    const needed = new Map<string, Difference[]>();
    for (let lot = 0; lot < LOTS; lot++) {
      const tried: Suspects = new Map(several.map(([key, all]) => [key, all.filter((_, at) => at % LOTS === lot)]));
      for (const key of this.mendedWithout(tried))
        needed.set(key, [...(needed.get(key) ?? []), ...present(tried.get(key))]);
    }
    const again = several.flatMap(([key, { length }]) => {
      const rest = needed.get(key);
      return rest && length > LOTS && rest.length < length ? [[key, rest] as const] : [];
    });
    return new Map([...suspects, ...needed, ...(again.length ? this.narrowed(new Map(again)) : [])]);
  }

  /** A side can also cause a fault by winning a conflict, which leaves what the other did half made. */
  private winnersOver(differences: readonly Difference[]): Difference[] {
    const losers = new Set(differences.filter((one) => !this.isAccepted(one)));
    for (const { requires, side } of losers)
      for (const one of requires.flat()) if (one.side === side && !this.isAccepted(one)) losers.add(one);
    return [...new Set([...losers].flatMap(opponentsOf))].filter((one) => this.isAccepted(one));
  }
}
