import { localName } from "../xml/tree";
import { groupBy, isDefined, present } from "./collections";
import { matches } from "./patterns";
import { contentOf, type ModelNode, type Slot } from "./types";

/** Where a format says nothing, the first of these that an element has is its name. */
const NAMES: ReadonlyMap<string, number> = new Map(
  ["name", "entityName", "key", "id", "Name", "label", "title", "elementId"].map((name, rank) => [name, rank]),
);

/** A slot, and the node that has it: the element itself, or one of its `value` children. */
export interface Held {
  readonly node: ModelNode;
  readonly slot: Slot;
}

const firstValues = new WeakMap<ModelNode, readonly ModelNode[]>();

/** The first `value` child of each feature. Remembered for a large parent, since every child's sentence names it. */
function valueChildren(node: ModelNode): readonly ModelNode[] {
  if (node.children.length === 0) return node.children;
  if (node.children.length < 64) return node.children.filter(({ kind }) => kind === "value");
  let values = firstValues.get(node);
  if (!values) {
    const groups = groupBy(node.children, ({ kind, feature }) => (kind === "value" ? feature : undefined));
    firstValues.set(node, (values = [...groups.values()].flatMap((group) => group.slice(0, 1))));
  }
  return values;
}

/** A feature's value, whether it is written as an attribute or as a child. */
export function findValue(node: ModelNode, pattern: string): Held | undefined {
  for (const slot of node.slots) if (matches(pattern, slot.feature.name)) return { node, slot };
  for (const child of valueChildren(node)) {
    const slot = matches(pattern, child.feature.local) && contentOf(child);
    if (slot) return { node: child, slot };
  }
  return undefined;
}

export function findName(node: ModelNode): Held | undefined {
  let best: Held | undefined;
  let bestRank = Infinity;
  for (const slot of node.slots) {
    const rank = slot.feature.role === "plain" ? NAMES.get(slot.feature.name) : undefined;
    if (rank === 0) return { node, slot };
    if (rank !== undefined && rank < bestRank) [best, bestRank] = [{ node, slot }, rank];
  }
  for (const child of valueChildren(node)) {
    const rank = !child.feature.many ? NAMES.get(child.feature.local) : undefined;
    const slot = rank !== undefined && rank < bestRank && contentOf(child);
    if (slot) [best, bestRank] = [{ node: child, slot }, rank];
  }
  return best;
}

export function isNameFeature(name: string): boolean {
  return NAMES.has(name) || NAMES.has(localName(name));
}

/** The values that tell an element from its siblings; empty if it has none. */
export function keyOf(node: ModelNode): Held[] {
  if (node.kind !== "element") return [];
  const { key } = node.feature;
  if (key && key.length !== 1) return key.map((pattern) => findValue(node, pattern)).filter(isDefined);
  const held = key ? findValue(node, present(key[0])) : findName(node);
  return held ? [held] : [];
}

/** A key as text; `identify` stands in for the target of a reference. */
export function keyText(node: ModelNode, identify: (target: ModelNode) => string | number): string | undefined {
  let text: string | undefined;
  for (const { slot } of keyOf(node))
    text = text === undefined ? slotText(slot, identify) : `${text}\0${slotText(slot, identify)}`;
  return text;
}

export function slotText(slot: Slot, identify: (target: ModelNode) => string | number): string {
  if (!slot.values) return slot.text;
  return slot.values.map(({ target, plain }) => (target ? `\x01${identify(target)}` : plain)).join(" ");
}

/** The `value` child that numbers an element, where the format has such counters. */
export function counterOf(node: ModelNode): Held | undefined {
  return node.feature.counter && findValue(node, node.feature.counter.feature);
}
