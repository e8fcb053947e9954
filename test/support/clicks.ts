// Random decisions, as a user might make them.
import fc from "fast-check";
import { accept, acceptUncontested, reject, take } from "../../server/src/merge/decisions";

export const clicks = fc.array(fc.record({ at: fc.nat(999), action: fc.nat(3) }), { maxLength: 8 });

export function click(comparison, start, steps) {
  const { differences, threeWay } = comparison;
  const conflicts = comparison.conflicts.filter(({ kind }) => kind === "real");
  return steps.reduce((decisions, { at, action }) => {
    if (differences.length === 0) return decisions;
    if (action > 1 && conflicts.length)
      return take(comparison, decisions, conflicts[at % conflicts.length], action % 2 ? "ours" : "theirs");
    const next = (action % 2 ? accept : reject)(decisions, [differences[at % differences.length]]);
    return threeWay ? acceptUncontested(comparison, next) : next;
  }, start);
}
