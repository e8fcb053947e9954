// The values that name an element, or tell it from its siblings.
import { groupBy, isDefined, present } from "../base/collections";
import { matches, matchesAny } from "../base/patterns";
import { localName } from "../syntax/xml/tree";
import { perNode } from "./memo";
import { childrenWhere, countChildren } from "./skipping";
import { contentOf, slotOf, type ModelNode, type Slot } from "./types";

/** Where a format says nothing, the first of these that an element has is its name. */
const NAMES: ReadonlyMap<string, number> = new Map(
  ["name", "entityName", "key", "id", "Name", "SHORT-NAME", "LONG-NAME", "label", "title", "elementId"].map(
    (name, rank) => [name, rank],
  ),
);

/** A slot, and the node that has it: the element itself, or one of its `value` children. */
export interface Held {
  readonly node: ModelNode;
  readonly slot: Slot;
}

const isLeaf = (_tag: string, holdsNothing: boolean): boolean => holdsNothing;
const isValue = (node: ModelNode): boolean => node.kind === "value" && contentOf(node) !== undefined;

const firstValues = perNode((node) => {
  const groups = groupBy(childrenWhere(node, isLeaf).filter(isValue), ({ feature }) => feature);
  return [...groups.values()].flatMap((group) => group.slice(0, 1));
});

/** At least the first `value` child of each feature. Remembered for a large parent, since every child's sentence names it. */
function valueChildren(node: ModelNode): readonly ModelNode[] {
  return countChildren(node) < 64 ? childrenWhere(node, isLeaf).filter(isValue) : firstValues(node);
}

/** A feature's value, whether it is written as an attribute or as a child. After a dot, it is a feature of a child. */
export function findValue(node: ModelNode, pattern: string): Held | undefined {
  const own = pattern.includes("*")
    ? node.slots.find(({ feature }) => matches(pattern, feature.name))
    : slotOf(node, pattern);
  if (own) return { node, slot: own };
  if (node.extent === 1) return undefined;
  for (const child of valueChildren(node)) {
    const slot = matches(pattern, child.feature.local) && contentOf(child);
    if (slot) return { node: child, slot };
  }
  const dot = pattern.indexOf(".");
  for (const child of dot < 0 ? [] : node.children) {
    const held = matchesAny(pattern.slice(0, dot), child.feature.local) && findValue(child, pattern.slice(dot + 1));
    if (held) return held;
  }
  return undefined;
}

export function findName(node: ModelNode): Held | undefined {
  const named = node.hasName ? slotOf(node, "name") : undefined;
  if (named?.feature.role === "plain") return { node, slot: named };
  let best: Held | undefined;
  let bestRank = Infinity;
  for (const slot of node.slots) {
    const rank = slot.feature.role === "plain" ? NAMES.get(slot.feature.name) : undefined;
    if (rank === 0) return { node, slot };
    if (rank !== undefined && rank < bestRank) {
      best = { node, slot };
      bestRank = rank;
    }
  }
  if (node.extent === 1) return best;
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
  const key = keyOf(node);
  if (key.length > 1) return key.map(({ slot }) => slotText(slot, identify)).join("\0");
  return key[0] && slotText(key[0].slot, identify);
}

export function slotText(slot: Slot, identify: (target: ModelNode) => string | number): string {
  if (!slot.values) return slot.text;
  return slot.values
    .map(({ target, plain, form }) => (target && form !== "name" ? `\x01${identify(target)}` : plain))
    .join(" ");
}

/** The `value` child that numbers an element, where the format has such counters. */
export function counterOf(node: ModelNode): Held | undefined {
  return node.feature.counter && isCounted(node) ? findValue(node, node.feature.counter.feature) : undefined;
}

/** A 1C extension holds a copy of the form that it extends, whose numbers are apart. */
export function isCounted(node: ModelNode): boolean {
  const outside = node.feature.rule.counter?.outside;
  for (let owner = node.parent; outside !== undefined && owner; owner = owner.parent)
    if (owner.feature.local === outside) return false;
  return true;
}
