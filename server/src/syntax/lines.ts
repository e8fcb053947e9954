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
  private found: number[] | undefined = undefined;

  constructor(private readonly text: string) {}

  /** Most files have no problem to show, and are never asked. */
  private get starts(): readonly number[] {
    if (this.found) return this.found;
    const [starts, lineEnd] = [[0], /\r\n?|\n/g];
    while (lineEnd.test(this.text)) starts.push(lineEnd.lastIndex);
    return (this.found = starts);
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
