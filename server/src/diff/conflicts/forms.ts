// EMF writes one feature as an attribute, or as children if a value is in another file or is nil.
import { groupBy, present } from "../../base/collections";
import { SIDES, type Match } from "../../match/types";
import { slotOf, type Feature, type ModelNode } from "../../model/types";
import { sameSlot } from "../detect/slots";
import { Findings } from "../findings";
import type { Difference, Edit, Matched } from "../types";

interface Touch {
  readonly difference: Difference;
  readonly edit: Edit;
  readonly owner: Match;
  readonly feature: Feature;
  readonly form: "attribute" | "child";
}

/** Changes in the two forms are not seen to meet, so they conflict, unless both sides only add to a list or do the same. */
export function findFormConflicts(findings: Findings): void {
  const touches = SIDES.flatMap((side) => findings[side].differences).flatMap((difference) =>
    difference.edits.flatMap((edit) => touchOf(findings.matched, difference, edit) ?? []),
  );
  for (const group of groupBy(touches, ({ owner, feature }) => `${owner.index} ${feature.local}`).values()) {
    if (group.every(({ form }) => form === group[0]?.form)) continue;
    const differences = [...new Set(group.map(({ difference }) => difference))];
    const onlyAdds = group.every(isAddition) && group.some(({ feature }) => feature.many);
    if (!onlyAdds && !endAlike(findings.matched, present(group[0]))) findings.conflict("value", differences);
  }
}

function touchOf(matched: Matched, difference: Difference, edit: Edit): Touch | undefined {
  const { match } = edit;
  const node = present(match[difference.side] ?? match.base);
  if (isValueAsChild(node)) {
    const owner = matched.matching.of(present(node.parent));
    return { difference, edit, owner, feature: node.feature, form: "child" };
  }
  const feature = edit.kind === "slot" ? edit.feature : edit.kind === "item" ? edit.list.feature : undefined;
  return feature?.role === "plain" ? { difference, edit, owner: match, feature, form: "attribute" } : undefined;
}

function isValueAsChild({ feature, slots }: ModelNode): boolean {
  return (
    feature.meta?.kind === "attribute" ||
    slots.some((slot) => slot.feature.role === "link" || slot.feature.name === "xsi:nil")
  );
}

function isAddition({ edit, difference }: Touch): boolean {
  if (edit.kind === "item") return edit.action === "insert";
  return edit.kind === "insert" && !slotOf(present(edit.match[difference.side]), "xsi:nil");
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
