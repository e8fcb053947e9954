// Finds the values that hold a word, in any letter case.
import { CONTENT_END, CONTENT_START, IS_NOTE, KIND, SIZE, START, WIDTH, type Table } from "../table";
import { SpotsByHash, type Spot } from "./spots";

const QUOTE = 0x22;
export const WORD = /[\w\u0080-\uFFFF-]+/g;

/** By its code, each character of a word in small letters, 0 for any other, and -1 until it has been met. */
const FOLDED = new Int32Array(0x10000).fill(-1);

function folded(code: number): number {
  const known = FOLDED[code] ?? 0;
  if (known >= 0) return known;
  const character = String.fromCharCode(code);
  return (FOLDED[code] = character.match(WORD) ? character.toLowerCase().charCodeAt(0) : 0);
}

export function hashOfWordAt(text: string, start: number): number {
  let hash = 0;
  for (let at = start, letter; at < text.length && (letter = folded(text.charCodeAt(at))) > 0; at++)
    hash = (Math.imul(hash, 31) + letter) | 0;
  return hash;
}

export class WordIndex {
  private readonly spots: SpotsByHash;

  constructor(tables: readonly Table[]) {
    this.spots = new SpotsByHash(tables, 12);
    tables.forEach((table, at) => this.addTable(table, at));
  }

  holding(text: string): Spot[] {
    const [longest = ""] = (text.match(WORD) ?? []).sort((a, b) => b.length - a.length);
    return this.spots.find(hashOfWordAt(longest, 0));
  }

  private addTable({ rows, text }: Table, table: number): void {
    const equalsFrom = (offset: number): number => text.indexOf("=", offset) + 1 || text.length + 1;
    // Just after the next equals sign, so that no stretch is searched twice.
    let next = -1;
    for (let row = 0; row < rows.length; row += WIDTH) {
      if ((rows[row + KIND] ?? 0) & IS_NOTE) continue;
      const tagEnd = rows[row + CONTENT_START] ?? 0;
      if (next <= (rows[row + START] ?? 0)) next = equalsFrom(rows[row + START] ?? 0);
      while (next < tagEnd) {
        let start = next;
        while (text.charCodeAt(start) <= 0x20) start++;
        const end = text.indexOf(text.charCodeAt(start) === QUOTE ? '"' : "'", start + 1);
        this.addValue(text, start + 1, end, table);
        next = equalsFrom(end);
      }
      if (rows[row + SIZE] === 1) this.addValue(text, tagEnd, rows[row + CONTENT_END] ?? 0, table);
    }
  }

  private addValue(text: string, start: number, end: number, table: number): void {
    let hash = 0;
    let wordStart = start;
    for (let at = start; at <= end; at++) {
      const code = at < end ? text.charCodeAt(at) : 0;
      let letter = FOLDED[code] ?? 0;
      if (letter < 0) letter = folded(code);
      if (letter > 0) {
        hash = (Math.imul(hash, 31) + letter) | 0;
        continue;
      }
      if (at > wordStart) this.spots.add(hash, table, wordStart);
      hash = 0;
      wordStart = at + 1;
    }
  }
}
