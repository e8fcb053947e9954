// A text that is a list of literals, such as `"gold","silver"`, to which both sides may add.
import { append } from "../../base/collections";
import { commonSubsequence } from "../../base/sequence";
import { opposite, SIDES, type Side, type Version } from "../../match/types";
import type { Region } from "../types";

const LITERAL = /\s*("(?:[^"\\]|\\.)*"|-?\d+(?:\.\d+)?)\s*/y;

/** Each item with the space around it and a separator after it. Undefined if the text is anything else. */
function itemsOf(text: string, separator: string): Map<string, string> | undefined {
  const items = new Map<string, string>();
  const seen = new Map<string, number>();
  const whole = text + separator;
  for (let at = 0; at < whole.length; at = LITERAL.lastIndex + separator.length) {
    LITERAL.lastIndex = at;
    const [written, item] = LITERAL.exec(whole) ?? [];
    if (!written || !item || !whole.startsWith(separator, LITERAL.lastIndex)) return undefined;
    const times = (seen.get(item) ?? 0) + 1;
    seen.set(item, times);
    items.set(`${item} ${times}`, written + separator);
  }
  return items;
}

/** The items that one list has and the other lacks. Undefined unless both are lists. */
export function itemsChanged(
  old: string,
  now: string,
  separator: string,
): Record<"added" | "removed", string[]> | undefined {
  const [before, after] = [old, now].map((text) => itemsOf(text, separator));
  if (!before || !after) return undefined;
  const lacking = (own: Map<string, string>, other: Map<string, string>): string[] =>
    [...own.keys()].filter((item) => !other.has(item)).map((item) => item.replace(/ \d+$/, ""));
  return { added: lacking(after, before), removed: lacking(before, after) };
}

/** A region for each item. Undefined where the two sides' edits do not plainly add up. */
export function itemRegions(texts: Readonly<Record<Version, string>>, separator: string): Region[] | undefined {
  const [base, ours, theirs] = [texts.base, texts.ours, texts.theirs].map((text) => itemsOf(text, separator));
  if (!base || !ours || !theirs) return undefined;
  const sides = { ours, theirs };
  const old = [...base.keys()];
  const isNewOnlyIn = (side: Side): boolean =>
    [...sides[side].keys()].some((item) => !base.has(item) && !sides[opposite(side)].has(item));
  const bothReplace = old.some((item) => !ours.has(item) && !theirs.has(item)) && SIDES.every(isNewOnlyIn);
  if (bothReplace || !old.some((item) => ours.has(item) && theirs.has(item))) return undefined;

  const regionOf = (item: string): Region => {
    const [was = "", own = "", other = ""] = [base, ours, theirs].map((items) => items.get(item));
    // The space around an item is no reason for a conflict.
    if (own && other) return { base: was, ours: own, theirs: own === was ? other : other === was ? was : own };
    return { base: was, ours: own && (was || own), theirs: other && (was || other) };
  };
  // An item stands where the first side that added or moved it has it: after an item of the base, or at the start.
  const placed = new Set<string>();
  const after = new Map<number, string[]>();
  for (const side of SIDES) {
    const items = [...sides[side].keys()];
    const kept = new Map(commonSubsequence(items, old));
    let last = -1;
    items.forEach((item, at) => {
      last = kept.get(at) ?? last;
      if (!kept.has(at) && placed.size < placed.add(item).size) append(after, last, item);
    });
  }
  const order = old.flatMap((item, at) => [...(placed.has(item) ? [] : [item]), ...(after.get(at) ?? [])]);
  return [...(after.get(-1) ?? []), ...order].map(regionOf);
}
