// The tree of a result, before it is printed.
import { matches, matchesAny } from "../base/patterns";
import { VERSIONS, type Match, type Version } from "../match/types";
import { contentOf, type ModelNode, type Slot, type Value } from "../model/types";

/** One value of a reference or a list in the result. */
export interface MergedValue {
  readonly value: Value;
  readonly from: ModelNode;
  /** The value's own text, unless it has been spelled again. */
  readonly text: string;
  /** Where names in it follow renames: the new name of each part that has one. */
  readonly names?: readonly (string | undefined)[];
}

/** A slot of the result: one version's, perhaps with other values or text. */
export interface MergedSlot {
  readonly slot: Slot;
  readonly from: ModelNode;
  readonly values?: readonly MergedValue[];
  readonly text?: string;
}

/** A node of the result. It is written as an edit of its template. */
export interface Merged {
  readonly match: Match;
  readonly version: Version;
  readonly template: ModelNode;
  /** The version of the node whose tag it has. */
  readonly tagged: ModelNode;
  /** The version of the node whose place it has. */
  readonly placed: ModelNode;
  readonly parent: Merged | undefined;
  readonly children: readonly Merged[];
  /** Undefined while they are the template's. */
  slots: readonly MergedSlot[] | undefined;
}

export interface PlacedFile {
  readonly tree: Merged;
  readonly path: string;
}

export function slotsOf({ slots, template }: Merged): readonly MergedSlot[] {
  return slots ?? template.slots.map((slot) => ({ slot, from: template }));
}

export function valuesOf({ slot, from, values }: MergedSlot): readonly MergedValue[] {
  return values ?? (slot.values ?? []).map((value) => ({ value, from, text: value.text }));
}

export function textOf({ slot, values, text }: MergedSlot): string {
  return text ?? values?.map((value) => value.text).join(" ") ?? slot.text;
}

export function replaceSlot(node: Merged, slot: Slot, replacement: MergedSlot): void {
  node.slots = slotsOf(node).map((own) => (own.slot === slot ? replacement : own));
}

/** As `findValue` does for an input. */
export function findMerged(node: Merged, pattern: string): { node: Merged; slot: MergedSlot } | undefined {
  const own = slotsOf(node).find(({ slot }) => matches(pattern, slot.feature.name));
  if (own) return { node, slot: own };
  for (const child of node.children) {
    if (child.template.kind !== "value" || !matches(pattern, child.tagged.feature.local)) continue;
    const slot = slotsOf(child).find((one) => one.slot === contentOf(one.from));
    if (slot) return { node: child, slot };
  }
  const dot = pattern.indexOf(".");
  for (const child of dot < 0 ? [] : node.children) {
    const isHolder = matchesAny(pattern.slice(0, dot), child.tagged.feature.local);
    const held = isHolder && findMerged(child, pattern.slice(dot + 1));
    if (held) return held;
  }
  return undefined;
}

/** The template first. */
export function versionsOf({ template, match }: Merged): ModelNode[] {
  return [...new Set([template, ...VERSIONS.flatMap((version) => match[version] ?? [])])];
}
