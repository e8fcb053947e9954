// Finds the elements whose values hold a word, from the scanner's tables and without making any node.
import { append } from "../../base/collections";
import { CONTENT_END, CONTENT_START, IS_NOTE, KIND, SIZE, START, WIDTH, type Table } from "./table";

/** An element: the number of its table, and an offset in its own text. */
export interface Spot {
  readonly table: number;
  readonly offset: number;
}

const [QUOTE, SLASH, AMPERSAND, PERCENT] = [0x22, 0x2f, 0x26, 0x25];
const WORD = /[\w\u0080-\uFFFF-]+/g;
/** By its code, each character of a word in small letters, 0 for any other, and -1 until it has been met. */
const FOLDED = new Int32Array(0x10000).fill(-1);
/** An escape of what may be a letter, so that the word around it is not what it seems. */
const ESCAPED_LETTER = /&#(?!(?:x[9AD]|9|1[03]);)|%[89A-Fa-f][\dA-Fa-f]/y;
/** What follows a slash in a path that does not name its target: a position, a key, or nothing. */
const NAMELESS_STEP = /(?<=[#\s"'>]\/)\d|[^\w\u0080-\uFFFF/-]/y;

export function hasEscapedLetters(text: string): boolean {
  return (text.includes("&#") || text.includes("%")) && new RegExp(ESCAPED_LETTER.source).test(text);
}

function folded(code: number): number {
  const known = FOLDED[code] ?? 0;
  if (known >= 0) return known;
  const character = String.fromCharCode(code);
  return (FOLDED[code] = character.match(WORD) ? character.toLowerCase().charCodeAt(0) : 0);
}

/** Words are told by a hash and without their letter case, so an answer may have elements too many, but none too few. */
export class WordIndex {
  /** The elements with a reference that no word may lead to, by the table and the file that it names. */
  readonly unnamed = new Map<string, Spot[]>();
  /** Three numbers for each word: its key, its row among those of all tables, and the last entry in its bucket. */
  private entries = new Int32Array(3 << 12);
  private used = 3;
  private readonly buckets: Int32Array;
  /** For each table, the number of rows before it. */
  private readonly starts: number[] = [];

  constructor(private readonly tables: readonly Table[]) {
    const rows = tables.reduce((sum, table) => (this.starts.push(sum), sum + table.rows.length), 0);
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(rows / WIDTH + 2)));
    tables.forEach((table, at) => this.addTable(table, at));
  }

  /** Those that may have the text anywhere in a value. */
  holding(text: string): Spot[] {
    const [longest = ""] = (text.match(WORD) ?? []).sort((a, b) => b.length - a.length);
    return [...this.withKey(hashOf(longest)), ...this.withKey(~hashOf(longest))];
  }

  /** Those that may have the text as a step of a path. */
  passing(name: string): Spot[] {
    return this.withKey(~hashOf(name.match(WORD)?.[0] ?? ""));
  }

  private withKey(key: number): Spot[] {
    const { entries, buckets, starts } = this;
    const spots: Spot[] = [];
    let table = starts.length - 1;
    for (let at = buckets[bucketOf(key, buckets)] ?? 0; at > 0; at = entries[at + 2] ?? 0) {
      if (entries[at] !== key) continue;
      const row = entries[at + 1] ?? 0;
      while ((starts[table] ?? 0) > row) table--;
      spots.push({ table, offset: this.tables[table]?.rows[row - (starts[table] ?? 0) + START] ?? 0 });
    }
    return spots;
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
        this.addValue(text, start + 1, end, table, row);
        next = equalsFrom(end);
      }
      if (rows[row + SIZE] === 1) this.addValue(text, tagEnd, rows[row + CONTENT_END] ?? 0, table, row);
    }
  }

  private addValue(text: string, start: number, end: number, table: number, row: number): void {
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
      if (at > wordStart)
        this.add(text.charCodeAt(wordStart - 1) === SLASH ? ~hash : hash, (this.starts[table] ?? 0) + row);
      hash = 0;
      wordStart = at + 1;
      if (code === SLASH && fitsAt(NAMELESS_STEP, text, at + 1)) {
        const word = /\S*$/.exec(text.slice(Math.max(start, at - 1000), at + 1))?.[0] ?? "";
        if (word.startsWith("/") || word.includes("#/"))
          this.addUnnamed(word.slice(0, word.indexOf("#") + 1), table, row);
      } else if ((code === AMPERSAND || code === PERCENT) && fitsAt(ESCAPED_LETTER, text, at))
        this.addUnnamed("", table, row);
    }
  }

  private add(key: number, row: number): void {
    if (this.used === this.entries.length) {
      const larger = new Int32Array(2 * this.used);
      larger.set(this.entries);
      this.entries = larger;
    }
    const { entries, buckets, used } = this;
    const bucket = bucketOf(key, buckets);
    entries[used] = key;
    entries[used + 1] = row;
    entries[used + 2] = buckets[bucket] ?? 0;
    buckets[bucket] = used;
    this.used += 3;
  }

  private addUnnamed(link: string, table: number, row: number): void {
    append(this.unnamed, `${table} ${link}`, { table, offset: this.tables[table]?.rows[row + START] ?? 0 });
  }
}

function hashOf(word: string): number {
  let hash = 0;
  for (let at = 0; at < word.length; at++) hash = (Math.imul(hash, 31) + folded(word.charCodeAt(at))) | 0;
  return hash;
}

function bucketOf(key: number, { length }: Int32Array): number {
  return (Math.imul(key, 0x9e3779b1) >>> 8) & (length - 1);
}

function fitsAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}
