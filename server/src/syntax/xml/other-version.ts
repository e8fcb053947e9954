// Finds the elements that a text has in common with another version of it, so that they need not be scanned again.
import type { Prolog } from "./prolog";
import { CONTENT_START, END, FLAG_BITS, IS_NOTE, KIND, SIZE, START, WIDTH, type Table } from "./table";

/** Whether an element that is well-formed in a table's text is so in another, and has the same rows there. */
export function mayShareRows({ prolog, names, isMixed }: Table, other: Prolog): boolean {
  const hasEntities = prolog.entities.size + other.entities.size > 0;
  return !hasEntities && prolog.version === other.version && !isMixed && !names.includes("xml:space");
}

/** The children of the other version's element that are still to be met. */
interface Siblings {
  next: number;
  readonly end: number;
  /** How many elements in a row had no partner among them. */
  misses: number;
}

/** Follows a scan through the other version. Where it loses its way, elements are only scanned as usual. */
export class OtherVersion {
  private readonly byDepth: Siblings[];
  /** For the number of each name in the other version, its number in the text that is scanned. */
  private readonly numbers: number[] = [];

  constructor(
    readonly table: Table,
    private readonly text: string,
  ) {
    this.byDepth = [{ next: 0, end: table.rows.length, misses: 0 }];
  }

  /** To be asked for each element that is not within one already found. Gives the row of one with the same text. */
  rowWithTextAt(offset: number, depth: number): number | undefined {
    const siblings = this.byDepth[depth];
    if (!siblings) return undefined;
    const partner = this.withTagAt(offset, siblings);
    siblings.misses = partner === undefined ? siblings.misses + 1 : 0;
    if (partner !== undefined) siblings.next = this.after(partner);
    if (partner !== undefined && this.isTextAt(offset, partner, END)) return partner;

    // An element whose tag was edited most likely stands where it stood.
    const row = partner ?? this.elementFrom(siblings.next, siblings);
    const end = row < siblings.end ? this.after(row) : row;
    this.byDepth[depth + 1] = { next: row + WIDTH, end, misses: 0 };
    return undefined;
  }

  /** Fills `into` with the rows of a subtree as it stands at an offset. `numberAt` numbers the name at an offset. */
  copyRows(first: number, offset: number, into: Int32Array, numberAt: (offset: number) => number): void {
    const { rows } = this.table;
    const shift = offset - (rows[first + START] ?? 0);
    for (let at = 0; at < into.length; at += WIDTH) {
      for (let column = START; column <= END; column++) into[at + column] = (rows[first + at + column] ?? 0) + shift;
      const kind = rows[first + at + KIND] ?? 0;
      const name = kind & IS_NOTE ? 0 : (this.numbers[kind >> FLAG_BITS] ??= numberAt((into[at + START] ?? 0) + 1));
      into[at + SIZE] = rows[first + at + SIZE] ?? 1;
      into[at + KIND] = (name << FLAG_BITS) | (kind % (1 << FLAG_BITS));
    }
  }

  /** After more misses it looks further, but more seldom, so that the work stays in proportion to the text. */
  private withTagAt(offset: number, siblings: Siblings): number | undefined {
    const tries = siblings.misses + 1;
    let left = Number.isInteger(Math.log2(tries)) ? 4 * tries : 1;
    for (let row = siblings.next; (row = this.elementFrom(row, siblings)) < siblings.end; row = this.after(row)) {
      if (this.isTextAt(offset, row, CONTENT_START)) return row;
      if (--left === 0) break;
    }
    return undefined;
  }

  private elementFrom(first: number, { end }: Siblings): number {
    let row = first;
    while (row < end && (this.table.rows[row + KIND] ?? 0) & IS_NOTE) row += WIDTH;
    return row;
  }

  private after(row: number): number {
    return row + WIDTH * (this.table.rows[row + SIZE] ?? 1);
  }

  /** Compares a row's text, up to the offset in one of its columns. */
  private isTextAt(offset: number, row: number, until: typeof END | typeof CONTENT_START): boolean {
    const { rows, text } = this.table;
    const start = rows[row + START] ?? 0;
    const length = (rows[row + until] ?? 0) - start;
    const endsAlike = this.text.charAt(offset + length - 1) === ">";
    return endsAlike && this.text.slice(offset, offset + length) === text.slice(start, start + length);
  }
}
