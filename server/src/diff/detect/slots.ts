// Compares the values of attributes, one by one where they are lists.
import { groupBy, isDefined, present, type Mutable } from "../../base/collections";
import { pairEqual } from "../../base/sequence";
import type { Match, Matching } from "../../match/types";
import { nestingReached } from "../../model/references/dotted";
import { haveOneSkippedTarget } from "../../model/skipping";
import { isSetToDefault, slotOf, TEXT, type Feature, type ModelNode, type Slot, type Value } from "../../model/types";
import type { Item, ItemList, Matched } from "../types";

/** The features that either node writes, and that can make a difference. */
function comparedFeatures(matched: Matched, a: ModelNode, b: ModelNode): Feature[] {
  const features = b.slots.map(({ feature }) => feature);
  for (const { feature } of a.slots) if (!slotOf(b, feature.name)) features.push(feature);
  // Where a prefix is declared means nothing; what it is bound to does.
  const isInBoth = ({ name }: Feature): boolean => slotOf(a, name) !== undefined && slotOf(b, name) !== undefined;
  const isFilled = (feature: Feature): boolean => gainsItems(a, b, feature) || gainsItems(b, a, feature);
  return features.filter(
    (feature) => counts(matched, feature) && (feature.role !== "xmlns" || isInBoth(feature)) && !isFilled(feature),
  );
}

/** That an empty array in JSON is no longer empty goes without saying, once its items are told. */
function gainsItems(from: ModelNode, to: ModelNode, { name }: Feature): boolean {
  return (
    slotOf(from, name)?.notation === "[]" && to.children.some(({ feature }) => feature.many && feature.local === name)
  );
}

function counts({ options }: Matched, { role, derived }: Feature): boolean {
  return role === "xmi-id" ? !options.ignoreXmiIds : role === "xmlns" || !derived;
}

export function sameSlot(matched: Matched, a: Slot | undefined, b: Slot | undefined): boolean {
  if (!a || !b) return isUnset(a ?? b);
  if (a.notation !== b.notation) return false;
  if (!a.values || !b.values) return a.text === b.text;
  const others = b.values;
  return (
    a.values.length === others.length && a.values.every((value, at) => sameValue(matched, value, present(others[at])))
  );
}

function isUnset(slot: Slot | undefined): boolean {
  return !slot || isSetToDefault(slot);
}

function sameValue({ matching }: Matched, a: Value, b: Value): boolean {
  if (haveOneSkippedTarget(a, b)) return true;
  if (a.form === "name" || b.form === "name")
    return a.text === b.text || patternOf(matching, a) === patternOf(matching, b);
  if (a.target && b.target) return matching.of(a.target) === matching.of(b.target) && restOf(a) === restOf(b);
  const target = a.target ?? b.target;
  if (a.plain !== b.plain) return false;
  // A reference that was left behind when its target was renamed did change: it no longer follows the target.
  const match = target && matching.of(target);
  return !match || !(match.base && match.theirs && match.ours) || a.form === "id";
}

/** A name with the matches of its targets in place of their names, so that it is the same after a rename. */
function patternOf(matching: Matching, { text, parts = [] }: Value): string {
  return parts
    .filter(({ start, end }) => start < end)
    .reduceRight(
      (all, { start, end, target }) => `${all.slice(0, start)}\0${matching.of(target).index}${all.slice(end)}`,
      text,
    );
}

/** What a dotted name says beyond its target. */
export function restOf(value: Value): string {
  const { form, target, text } = value;
  if (form !== "dotted") return "";
  let depth = nestingReached(value) ?? 0;
  for (let node = target; node?.kind === "element"; node = node.parent) depth++;
  return text
    .split(".")
    .slice(2 * depth)
    .join(".");
}

/** Whether an attribute is compared value by value. */
export function isList(match: Match, name: string): boolean {
  const mayBeList = (node: ModelNode | undefined): boolean => {
    const slot = node && slotOf(node, name);
    return !slot || (Boolean(slot.values?.length) && slot.feature.many && slot.feature.role !== "link");
  };
  return name !== TEXT && mayBeList(match.base) && mayBeList(match.ours) && mayBeList(match.theirs);
}

/** Lines up the values that each version has in an attribute. */
export function listOf(matched: Matched, match: Match, feature: Feature): ItemList {
  const valuesIn = (node: ModelNode | undefined): readonly Value[] =>
    (node && slotOf(node, feature.name)?.values) ?? [];
  const all = [match.base, match.ours, match.theirs].flatMap(valuesIn);
  // An id that all versions have, and that leads into a skipped subtree, need not be looked up.
  const spellings = groupBy(all, ({ plain }) => plain);
  const versions = [match.base, match.ours, match.theirs].filter(isDefined).length;
  const isSettled = ({ plain }: Value): boolean => {
    const alike = present(spellings.get(plain));
    return alike.length === versions && alike.every(({ targetIsSkipped }) => targetIsSkipped);
  };
  const unresolved = new Map(
    all.filter((value) => !isSettled(value) && !value.target).map((value) => [value.plain, value]),
  );
  const keyOf = (value: Value): string | Match => {
    if (isSettled(value)) return value.plain;
    const spelledAlike = unresolved.get(value.plain);
    return value.target && !(spelledAlike && sameValue(matched, value, spelledAlike))
      ? matched.matching.of(value.target)
      : value.plain;
  };

  const base: Mutable<Item>[] = valuesIn(match.base).map((value) => ({ base: value }));
  const lineUp = (side: "ours" | "theirs", added: readonly Mutable<Item>[]): Mutable<Item>[] => {
    const values = valuesIn(match[side]);
    const items = values.map((): Mutable<Item> | undefined => undefined);
    for (const known of [base, added]) {
      const keys = values.map((value, at) => (items[at] ? {} : keyOf(value)));
      const knownKeys = known.map((item) => keyOf(present(item.base ?? item.ours)));
      for (const [from, to] of pairEqual<unknown>(knownKeys, keys)) items[to] = known[from];
    }
    return values.map((value, at) => Object.assign(items[at] ?? {}, { [side]: value }));
  };
  const ours = lineUp("ours", []);
  const theirs = lineUp(
    "theirs",
    ours.filter((item) => !item.base),
  );
  return { match, feature, base, ours, theirs };
}

export function changedFeatures(matched: Matched, from: ModelNode, to: ModelNode): Feature[] {
  const before = from.slots;
  const after = to.slots;
  let changed: Feature[] | undefined = before.length === after.length ? [] : undefined;
  // Mostly both write the same features in the same order, and none has to be looked up.
  for (let at = 0; changed && at < before.length; at++) {
    const slot = before[at];
    if (!slot || slot.feature !== after[at]?.feature) changed = undefined;
    else if (!sameSlot(matched, slot, after[at]) && counts(matched, slot.feature)) changed.push(slot.feature);
  }
  if (changed) return changed;
  return comparedFeatures(matched, from, to).filter(
    ({ name }) => !sameSlot(matched, slotOf(from, name), slotOf(to, name)),
  );
}
