// What every shell calls: compare versions, decide on the differences, and get the checked result.
import { matchInputs, type CompareOptions, type Inputs } from "../diff/compare";
import { postProcess } from "../diff/post-process";
import type { Comparison, Conflict, Difference } from "../diff/types";
import { SIDES, type Side } from "../match/types";
import {
  accept,
  acceptUncontested,
  prefer,
  reject,
  take,
  withSameOnOtherSide,
  type Decisions,
} from "../merge/decisions";
import { isDeclined, proposed, type Criterion } from "../merge/mergers";
import { completed } from "./complete";
import { compareChecked } from "./verify";

export type { Inputs } from "../diff/compare";
export {
  accept,
  consequences,
  openConflicts,
  reject,
  stateOf,
  undecided,
  withSameOnOtherSide,
  type Decisions,
  type Direction,
  type State,
} from "../merge/decisions";
export type { Criterion } from "../merge/mergers";
export { DEFAULT_MARKERS, splitMarkers, withMarkers, type MarkerStyle } from "../merge/text/conflict-markers";
export { completed };
export { mayHaveNewFaults, type FileSet } from "./first-look";
export { faultsBeyondInputs } from "./foreign-result";
export { outcomeOf, soundOutcome, type Outcome } from "./outcome";

export interface EngineOptions extends CompareOptions {
  readonly criterion?: Criterion | undefined;
  readonly ignoresFile?: ((path: string) => boolean) | undefined;
}

/** With a base, differences that would break the model together are conflicts too. */
export function compare(inputs: Inputs, { criterion, ignoresFile, ...options }: EngineOptions = {}): Comparison {
  const matched = matchInputs(inputs, options);
  return postProcess(compareChecked(matched, criterion), {
    ignoresFile,
    staysApart: (difference) => matched.threeWay && isDeclined(difference, criterion),
  });
}

/** What the user has said about a merge. */
export interface Wishes {
  readonly criterion?: Criterion | undefined;
  readonly accepted?: readonly Difference[];
  /** These win over `accepted`, and take along the same differences of the other side. */
  readonly rejected?: readonly Difference[];
  /** Conflicts that a side wins, also where they were settled without asking. */
  readonly taken?: Readonly<Record<Side, readonly Conflict[]>>;
  /** The side that wins the conflicts which are then still open. */
  readonly prefer?: Side | undefined;
}

/** The decisions of a three-way merge: all is accepted that neither a conflict nor a wish stands against. */
export function mergeDecisions(comparison: Comparison, wishes: Wishes = {}): Decisions {
  const { criterion, accepted = [], rejected = [], taken, prefer: side } = wishes;
  const start = proposed(comparison, criterion);
  const sided = SIDES.reduce(
    (before, one) => (taken?.[one].length ? take(comparison, before, taken[one], one) : before),
    start,
  );
  const chosen = acceptUncontested(comparison, reject(accept(sided, accepted), withSameOnOtherSide(rejected)));
  const settled = (decisions: Decisions): Decisions => (side ? prefer(comparison, decisions, side) : decisions);
  return accepted.length + rejected.length || sided !== start
    ? completed(comparison, settled(start), settled(chosen))
    : settled(chosen);
}
