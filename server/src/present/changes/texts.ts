// Changed code, and other text of several lines, as a line diff.
import { present } from "../../base/collections";
import { count } from "../../base/words";
import { itemsChanged } from "../../diff/detect/list-items";
import type { Difference } from "../../diff/types";
import { featureOf, slotOf } from "../../model/types";
import type { DiffLine } from "../../protocol";
import { linesBetween } from "../line-diff";

/** The whole text that a difference edits, before and after. Undefined unless one of them has several lines. */
export function textsOf({ edits: [edit], side, kind, folded }: Difference): [string, string] | undefined {
  if (folded || kind !== "change" || (edit.kind !== "slot" && edit.kind !== "lines")) return undefined;
  const { name } = edit.kind === "slot" ? edit.feature : edit.lines.feature;
  const [old, now] = [edit.match.base, edit.match[side]].map((node) => node && slotOf(node, name));
  if (old?.values ?? now?.values) return undefined;
  const [before, after] = [old?.text ?? "", now?.text ?? ""];
  const separator = now && featureOf(present(edit.match[side]), now).rule.separator;
  if (separator && itemsChanged(before, after, separator)) return undefined;
  const file = edit.match[side]?.file?.document.plain;
  const isLong = (text: string): boolean => text.trim().includes("\n") && text.length > 60;
  return (file ? file.isText : isLong(before) || isLong(after)) ? [before, after] : undefined;
}

export function lineDiffOf(difference: Difference): DiffLine[] | undefined {
  const ended = (text: string): string => text && `${text.replace(/\r\n/g, "\n").replace(/\n$/, "")}\n`;
  const texts = textsOf(difference);
  const lines = texts && linesBetween(ended(texts[0]), ended(texts[1]), 1);
  return lines?.length ? lines.slice(lines[0]?.sign === "…" ? 1 : 0) : undefined;
}

/** Such as "2 lines added, 1 removed". */
export function tally(lines: readonly DiffLine[]): string {
  const [added = 0, removed = 0] = ["+", "-"].map((sign) => lines.filter((line) => line.sign === sign).length);
  if (added && removed) return `${count(added, "line")} added, ${removed} removed`;
  return `${count(added + removed, "line")} ${added ? "added" : "removed"}`;
}
