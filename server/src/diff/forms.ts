// EMF writes one feature as an attribute, or as children if a value is in another file or is nil.
import { SIDES, type Match } from "../match/types";
import { groupBy, present } from "../model/collections";
import { slotOf, type Feature, type ModelNode } from "../model/types";
import { Findings } from "./findings";
import { sameSlot } from "./slots";
import type { Change, Difference, Matched } from "./types";

interface Touch {
  readonly difference: Difference;
  readonly change: Change;
  readonly owner: Match;
  readonly feature: Feature;
  readonly form: "attribute" | "child";
}

/** Changes in the two forms are not seen to meet, so they conflict, unless both sides only add to a list or do the same. */
export function findFormConflicts(findings: Findings): void {
  const touches = SIDES.flatMap((side) => findings[side].differences).flatMap((difference) =>
    difference.changes.flatMap((change) => touchOf(findings.matched, difference, change) ?? []),
  );
  for (const group of groupBy(touches, ({ owner, feature }) => `${owner.index} ${feature.local}`).values()) {
    if (group.every(({ form }) => form === group[0]?.form)) continue;
    const differences = [...new Set(group.map(({ difference }) => difference))];
    const onlyAdds = group.every(isAddition) && group.some(({ feature }) => feature.many);
    if (!onlyAdds && !endAlike(findings.matched, present(group[0]))) findings.conflict("value", differences);
  }
}

function touchOf(matched: Matched, difference: Difference, change: Change): Touch | undefined {
  const { match } = change;
  const node = present(match[difference.side] ?? match.base);
  if (isValueAsChild(node)) {
    const owner = matched.matching.of(present(node.parent));
    return { difference, change, owner, feature: node.feature, form: "child" };
  }
  const feature = change.kind === "slot" ? change.feature : change.kind === "item" ? change.list.feature : undefined;
  return feature?.role === "plain" ? { difference, change, owner: match, feature, form: "attribute" } : undefined;
}

function isValueAsChild({ feature, slots }: ModelNode): boolean {
  return (
    feature.meta?.kind === "attribute" ||
    slots.some((slot) => slot.feature.role === "link" || slot.feature.name === "xsi:nil")
  );
}

function isAddition({ change, difference }: Touch): boolean {
  if (change.kind === "item") return change.action === "insert";
  return change.kind === "insert" && !slotOf(present(change.match[difference.side]), "xsi:nil");
}

/** Whether both sides have the same attribute and the same children in a feature. */
function endAlike(matched: Matched, { owner, feature: { local } }: Touch): boolean {
  const [ours, theirs] = SIDES.map((side) => ({
    slot: owner[side]?.slots.find(({ feature }) => feature.local === local),
    children: owner[side]?.children
      .filter(({ feature }) => feature.local === local)
      .map((child) => matched.matching.of(child).index),
  }));
  return sameSlot(matched, ours?.slot, theirs?.slot) && ours?.children?.join() === theirs?.children?.join();
}
