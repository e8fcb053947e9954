// EMF writes one feature as an attribute, or as children if a value is in another file or is nil.
// In JSON, one key may hold a plain value, an object or an array.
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
  readonly form: "attribute" | "child" | "item";
}

/** Changes in the two forms are not seen to meet, so they conflict, unless both sides only add to a list or do the same. */
export function findFormConflicts(findings: Findings): void {
  const touches = SIDES.flatMap((side) => findings[side].differences).flatMap((difference) =>
    difference.edits.flatMap((edit) => touchOf(findings.matched, difference, edit) ?? []),
  );
  for (const group of groupBy(touches, ({ owner, feature }) => `${owner.index} ${feature.local}`).values()) {
    if (group.every(({ form }) => form === group[0]?.form)) continue;
    const differences = [...new Set(group.map(({ difference }) => difference))];
    const mayMix = present(group[0]).owner.base?.file?.document.syntax === undefined;
    const onlyAdds = mayMix && group.every(isAddition) && group.some(({ feature }) => feature.many);
    if (!onlyAdds && !endAlike(findings.matched, present(group[0]))) findings.conflict("value", differences);
  }
}

function touchOf(matched: Matched, difference: Difference, edit: Edit): Touch | undefined {
  const { match } = edit;
  const node = present(match[difference.side] ?? match.base);
  if (node.file?.document.syntax === "json") return touchInJson(matched, difference, edit, node);
  if (isValueAsChild(node)) {
    const owner = matched.matching.of(present(node.parent));
    return { difference, edit, owner, feature: node.feature, form: "child" };
  }
  const feature = edit.kind === "slot" ? edit.feature : edit.kind === "item" ? edit.list.feature : undefined;
  return feature?.role === "plain" ? { difference, edit, owner: match, feature, form: "attribute" } : undefined;
}

/** Only what writes under a key counts, and an empty array can always give way. */
function touchInJson({ matching }: Matched, difference: Difference, edit: Edit, node: ModelNode): Touch | undefined {
  if (edit.kind === "insert" || edit.kind === "move") {
    const { feature, parent } = node;
    return { difference, edit, owner: matching.of(present(parent)), feature, form: feature.many ? "item" : "child" };
  }
  const slot = edit.kind === "slot" ? slotOf(node, edit.feature.name) : undefined;
  if (!slot || slot.notation === "[]") return undefined;
  return { difference, edit, owner: edit.match, feature: slot.feature, form: "attribute" };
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
      .map((child) => `${matched.matching.of(child).index} ${child.feature.name}`),
  }));
  return sameSlot(matched, ours?.slot, theirs?.slot) && ours?.children?.join() === theirs?.children?.join();
}
