// The labels and paths by which rules, flags and saved decisions name an element. Sentences use captions.ts.
import { findName, keyOf } from "./keys";
import { contentOf, identityOf, isPart, isWrapper, type ModelNode, type Slot, type Value } from "./types";

/** What a user calls an element: its name, else its key, else its id; empty if it has none of them. */
export function labelOf(node: ModelNode, depth = 0): string {
  if (node.kind === "file" || node.file?.document.plain) return node.file?.path ?? "";
  if (isPart(node)) return shownValue(contentOf(node), depth);
  const name = findName(node)?.slot.text;
  if (name) return name;
  const key = keyOf(node).map(({ slot }) => shownValue(slot, depth));
  if (key.length) return key.join(" ");
  const targets = depth > 0 ? [] : node.slots.filter(({ values }) => values?.length === 1 && values[0]?.target);
  const isNamed = ({ values }: Slot): boolean => findName(values?.[0]?.target ?? node) !== undefined;
  if (targets.length === 0 || targets.length > 2 || !targets.every(isNamed)) return identityOf(node) ?? "";
  return (targets.length === 1 ? "→ " : "") + targets.map((slot) => shownValue(slot, depth)).join(" → ");
}

export function typeLabelOf(node: ModelNode): string {
  return node.type.label.replace(/^#/, "");
}

/** A slot's value, with references shown as their targets. */
export function shownValue(slot: Slot | undefined, depth = 0): string {
  return slot?.values?.map((value) => shownItem(value, depth)).join(", ") ?? slot?.text ?? "";
}

export function shownItem({ target, text, form }: Value, depth = 0): string {
  if (!target || form === "dotted" || form === "name" || depth > 1) return text;
  return labelOf(target, depth + 1) || text;
}

/** Labels from the root down, such as `shop/Client/email`. An element without one goes by its feature. */
export function pathOf(node: ModelNode): string {
  let path = "";
  for (let step: ModelNode | undefined = node; step?.xml; step = step.parent) {
    if (!isWrapper(step)) path = `${labelOf(step, 1) || `@${step.feature.label}`}${path && "/"}${path}`;
  }
  return path;
}

/** Whether it has nothing to be called by but an id. */
export function isNameless(node: ModelNode): boolean {
  return !node.hasName && labelOf(node) === (identityOf(node) ?? "");
}
