// Line ends and indentation.
import type { Span } from "./span";
import { childRows, nameAt } from "./xml/table";
import { childElements, type XmlDocument } from "./xml/tree";

/** How a document is laid out, for text that is inserted into it. */
export interface Layout {
  readonly lineEnd: string;
  /** One level of indentation. */
  readonly unit: string;
  /** Whether children follow each other on one line. */
  readonly compact: boolean;
  /** How an empty element ends: `/>`, with or without a space before it. */
  readonly emptyEnd: string;
}

/** A document with no children says nothing of its indentation, so `others` may. */
export function layoutOf(document: XmlDocument, others: readonly XmlDocument[] = []): Layout {
  const lineEnd =
    others.reduce((found, { text }) => found ?? commonLineEnd(text), commonLineEnd(document.text)) ?? "\n";
  const emptyEnd = / ?\/>/.exec(document.text)?.[0] ?? "/>";
  for (const one of [document, ...others]) {
    const { text, root } = one;
    const first = firstChildOf(one);
    if (!first) continue;
    const indent = indentOf(blankBefore(text, first.start));
    const outer = indentOf(blankBefore(text, root.start)) ?? "";
    return { lineEnd, emptyEnd, unit: indent?.slice(outer.length) ?? "", compact: indent === undefined };
  }
  return { lineEnd, emptyEnd, unit: "  ", compact: false };
}

/** Without making the others, where there is a table. */
function firstChildOf({ root, table }: XmlDocument): Span | undefined {
  const row = table && childRows(table, root.row).find((one) => nameAt(table, one));
  return row === undefined ? childElements(root)[0] : root.childAt(row);
}

export function commonLineEnd(text: string): string | undefined {
  const head = text.slice(0, 100_000);
  if (!head.includes("\r")) return head.includes("\n") ? "\n" : undefined;
  if (!/\r(?!\n|$)|(?<!\r)\n/.test(head) && head.includes("\n")) return "\r\n";
  const counts = new Map<string, number>();
  for (const [found] of head.matchAll(/\r\n?|\n/g)) counts.set(found, (counts.get(found) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The white space that ends at `offset`, and starts no earlier than `limit`. */
export function blankBefore(text: string, offset: number, limit = 0): string {
  let start = offset;
  while (start > limit && text.charCodeAt(start - 1) <= 0x20) start--;
  return text.slice(start, offset);
}

/** What follows the last line end of some white space, if it has one. */
export function indentOf(blank: string): string | undefined {
  const lineEnd = Math.max(blank.lastIndexOf("\n"), blank.lastIndexOf("\r"));
  return lineEnd < 0 ? undefined : blank.slice(lineEnd + 1);
}

export function withLineEnds(text: string, lineEnd: string): string {
  return text.replace(/\r\n?|\n/g, lineEnd);
}

/** Each line keeps its line end. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** The indentation of the line that an offset lies in. */
export function lineIndent(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
  let end = start;
  while (end < offset && (text[end] === " " || text[end] === "\t")) end++;
  return text.slice(start, end);
}
