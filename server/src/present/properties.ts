// An element's values, as a list to show.
import { groupBy, present } from "../base/collections";
import { shownItem } from "../model/names";
import { contentOf, isPart, type Feature, type ModelNode, type Slot, type Value } from "../model/types";

export interface Property {
  readonly feature: Feature;
  /** With references shown as their targets. */
  readonly values: readonly string[];
}

/** An element's own values by feature, whether they are written as attributes or as children. */
export function propertiesOf(
  node: ModelNode,
  show: (value: Value, holder: ModelNode, slot: Slot) => string = (value) => shownItem(value),
): Property[] {
  const held = [
    ...node.slots
      .filter(({ feature }) => feature.role !== "type" && feature.role !== "xmlns")
      .filter(({ feature }) => !feature.rule.internal)
      .map((slot) => ({ feature: slot.feature, holder: node, slot })),
    ...node.children.filter(isPart).map((child) => ({ feature: child.feature, holder: child, slot: contentOf(child) })),
  ];
  return [...groupBy(held, ({ feature }) => feature.name).values()].map((group) => ({
    feature: present(group[0]).feature,
    values: group.flatMap(
      ({ holder, slot }) => slot?.values?.map((value) => show(value, holder, slot)) ?? [slot?.text ?? ""],
    ),
  }));
}
