// A choice among differences may leave out what a rule of the format needs. This takes that along.
import type { Comparison, Difference } from "../diff/types";
import type { Side } from "../match/types";
import { accept, reject, type Decisions } from "../merge/decisions";
import { isInResult } from "../merge/mergers";
import { Causes, WIDEST } from "./causes";
import { trialOf } from "./trial";

/** Each round follows the faults one step further. A choice that is still faulty then is told to the user. */
const MAX_ROUNDS = 12;

/** `after`, with as much more decided as keeps the step from `before` from breaking the model. What that step decided stays. */
export function completed(
  comparison: Comparison,
  before: Decisions,
  after: Decisions,
  target: Side = "ours",
): Decisions {
  const isIn = (decisions: Decisions, one: Difference): boolean => isInResult(decisions, one, target);
  const chosen = comparison.differences.filter((one) => isIn(before, one) !== isIn(after, one));
  if (chosen.length === 0 || trialOf(comparison, after, target).faults.size === 0) return after;
  const known = trialOf(comparison, before, target).faults;
  const causes = new Causes(comparison);
  const fixed = new Set(chosen);
  let decisions = after;
  for (let round = 0, width = 0; round < MAX_ROUNDS && width <= WIDEST; round++) {
    const trial = trialOf(comparison, decisions, target);
    const faults = [...trial.faults].filter(([key]) => !known.has(key));
    if (faults.length === 0) return decisions;
    const start = decisions;
    for (const [, fault] of faults) {
      const suspects = causes.suspects(fault, trial, width);
      const taken = new Set(suspects.filter((one) => fixed.has(one) && isIn(start, one)).map(({ side }) => side));
      const free = suspects.filter((one) => !fixed.has(one));
      const missing = free.filter((one) => !isIn(start, one) && taken.has(one.side));
      // First what the chosen differences lack is added; only then does something else give way.
      const tries = [
        () => accept(decisions, missing),
        () =>
          reject(
            decisions,
            free.filter((one) => isIn(start, one)),
          ),
      ];
      const fits = (next: Decisions): boolean =>
        free.some((one) => isIn(next, one) !== isIn(start, one)) &&
        [...fixed].every((one) => isIn(next, one) === isIn(start, one));
      decisions = tries.map((attempt) => attempt()).find(fits) ?? decisions;
    }
    for (const one of comparison.differences) if (isIn(decisions, one) !== isIn(start, one)) fixed.add(one);
    if (decisions === start) width++;
  }
  return after;
}
