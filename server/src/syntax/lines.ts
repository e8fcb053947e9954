// Offsets in a text as lines and columns.
import type { Span } from "./span";

/** Both count from 0, in UTF-16 units, as in LSP. */
export interface Point {
  readonly line: number;
  readonly character: number;
}

export interface Range {
  readonly start: Point;
  readonly end: Point;
}

/** Turns offsets in one text into lines and columns, and back. */
export class LineIndex {
  private readonly starts = [0];

  constructor(text: string) {
    for (const found of text.matchAll(/\r\n?|\n/g)) this.starts.push(found.index + found[0].length);
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.pointAt(start), end: this.pointAt(end) };
  }

  offsetOf({ line, character }: Point): number {
    return (this.starts[line] ?? Infinity) + character;
  }

  private pointAt(offset: number): Point {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, character: offset - (this.starts[low] ?? 0) };
  }
}
