// Matches that the user corrects by hand.
import { present } from "../../base/collections";
import type { Comparison } from "../../diff/types";
import { textLikeness } from "../../match/similarity";
import { anyNode, SIDES, type Match, type Side } from "../../match/types";
import { labelOf, typeLabelOf } from "../../model/names";
import { pathFor } from "../../model/query";
import type { ModelNode } from "../../model/types";
import type { Action, Candidate, Correction, Detail } from "../../protocol";
import { placeOf } from "../reports/text";
import { Review } from "./review";

const MAX_CANDIDATES = 300;

/** The sides on which an element has no partner for the base's, or the base none for it. */
function unmatchedSides({ threeWay }: Comparison, match: Match): Side[] {
  return (threeWay ? SIDES : (["theirs"] as const)).filter((side) => !match.base !== !match[side]);
}

export function correctionFor(comparison: Comparison, match: Match): Detail["correction"] {
  const node = anyNode(match);
  if (node.kind !== "element" || node.parent?.kind === "file") return undefined;
  return unmatchedSides(comparison, match).length ? "match" : "unmatch";
}

export function candidatesFor(comparison: Comparison, match: Match): Candidate[] {
  const node = anyNode(match);
  const sides = unmatchedSides(comparison, match);
  const isCandidate = (other: Match): boolean =>
    !other.base !== !match.base &&
    correctionFor(comparison, other) === "match" &&
    unmatchedSides(comparison, other).some((side) => sides.includes(side));
  const likeness = (other: ModelNode): number =>
    Number(other.type.name === node.type.name) + textLikeness(labelOf(other), labelOf(node));
  return comparison.matching.mayDiffer
    .filter(isCandidate)
    .map((other) => ({ key: `e${other.index}`, node: anyNode(other), score: likeness(anyNode(other)) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_CANDIDATES)
    .map(({ key, node: other }) => ({ key, type: typeLabelOf(other), label: labelOf(other), path: placeOf(other) }));
}

/** The user's corrections with one more, which replaces an earlier one about the same pair. */
export function corrected(
  review: Review,
  action: Extract<Action, { key: string }>,
  known: readonly Correction[],
): Correction[] {
  const { sides } = review.comparison;
  const matches = [action.key, ...(action.kind === "match" ? [action.other] : [])].flatMap(
    (key) => review.subjectsOf(key)?.element ?? [],
  );
  const old = matches.find(({ base }) => base);
  const now = action.kind === "match" ? matches.find(({ base }) => !base) : old;
  // Of two sides, the one whose match is least certain is the one that is meant.
  const certainty = (side: Side): number => (now?.[side] === now?.base ? 2 : (now?.[`${side}Reason`]?.score ?? 1));
  const [side] = (["theirs", "ours"] as const).filter((one) => now?.[one]).sort((a, b) => certainty(a) - certainty(b));
  if (!old?.base || !now || !side) throw new Error("Choose an element of the old version and one of the new.");
  const pair = { old: pathFor(sides.base, old.base), new: pathFor(sides[side], present(now[side])) };
  return [
    ...known.filter((one) => one.old !== pair.old || one.new !== pair.new),
    { kind: action.kind === "match" ? "map" : "distinct", ...pair },
  ];
}
