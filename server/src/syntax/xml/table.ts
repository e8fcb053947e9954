// The scanner's result: one row of numbers for each node, so that large files need no objects.
import type { Prolog } from "./prolog";

// The columns of a row.
export const START = 0;
export const CONTENT_START = 1;
export const CONTENT_END = 2;
export const END = 3;
/** The number of rows in the subtree. */
export const SIZE = 4;
/** Flags, and above them the number of the name. */
export const KIND = 5;
export const WIDTH = 6;

export const IS_NOTE = 1;
/** There is more than white space, or that is to be preserved. */
export const HAS_TEXT = 2;
/** It may declare a namespace. */
export const DECLARES = 4;
/** A value in its tag may differ from what is written. */
export const IS_ESCAPED = 8;
export const FLAG_BITS = 4;

/** A well-formed text, with a row for each element and note in document order. No object is made for any of them. */
export interface Table {
  readonly text: string;
  readonly prolog: Prolog;
  readonly rows: Int32Array;
  readonly names: readonly string[];
  /** Whether some element has both text and children. */
  readonly isMixed: boolean;
}

const NONE: readonly never[] = [];

export function childRows(table: Table, parent: number): readonly number[] {
  return rowsIn(table, parent + WIDTH, parent + WIDTH * (table.rows[parent + SIZE] ?? 1));
}

/** The rows of a node and of its later siblings. They are counted first, since an array that has grown keeps room to spare. */
export function rowsIn({ rows }: Table, first: number, end: number): readonly number[] {
  let count = 0;
  for (let row = first; row < end; row += WIDTH * (rows[row + SIZE] ?? 1)) count++;
  if (count === 0) return NONE;
  const children = new Array<number>(count);
  for (let row = first, at = 0; row < end; row += WIDTH * (rows[row + SIZE] ?? 1)) children[at++] = row;
  return children;
}

/** Empty for a note. */
export function nameAt({ rows, names }: Table, row: number): string {
  const kind = rows[row + KIND] ?? IS_NOTE;
  return kind & IS_NOTE ? "" : (names[kind >> FLAG_BITS] ?? "");
}

/** A start tag without its `>` or `/>`. */
export function openingAt({ rows, text }: Table, row: number): string {
  const end = rows[row + CONTENT_START] ?? 0;
  return text.slice(rows[row + START], end - (end === rows[row + END] ? 2 : 1));
}

/** Tells whether an offset lies in a start tag. It must be asked in the order of the text. */
export function startTagTest({ rows }: Table): (offset: number) => boolean {
  let row = 0;
  return (offset) => {
    while ((rows[row + WIDTH + START] ?? Infinity) < offset) row += WIDTH;
    return offset < (rows[row + CONTENT_START] ?? 0) && !((rows[row + KIND] ?? 0) & IS_NOTE);
  };
}

export function markupAt({ rows, text }: Table, row: number): string {
  return text.slice(rows[row + START], rows[row + END]);
}
