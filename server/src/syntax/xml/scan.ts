// Checks that XML is well-formed in one pass, and notes where each node is.
import { codeOf, positionAt, type Fail } from "../../base/errors";
import { Unescaper } from "./escape";
import { FORBIDDEN, isName, PLAIN_ATTRIBUTES } from "./grammar";
import { sharedName } from "./names";
import { mayShareRows, OtherVersion } from "./other-version";
import type { Prolog } from "./prolog";
import {
  CONTENT_END,
  CONTENT_START,
  DECLARES,
  END,
  FLAG_BITS,
  HAS_TEXT,
  IS_ESCAPED,
  IS_NOTE,
  KIND,
  SIZE,
  START,
  WIDTH,
  type Table,
} from "./table";

/** Later stages recurse on the tree, and rely on this. */
export const MAX_DEPTH = 1000;
const MAX_ATTRIBUTES = 1000;
/** Elements, comments and instructions in one file. */
export const MAX_NODES = 10_000_000;

const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const SLASH = 0x2f;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const BANG = 0x21;
const QUESTION = 0x3f;
const SPACE = 0x20;

const NAME_CHARACTERS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w:.-]/.test(String.fromCharCode(code))),
);

/** Small files are all scanned into this, and keep a copy of what they filled. */
const SCRATCH = new Int32Array(WIDTH << 12);

/**
 * Checks a text in one pass. It fails on a forbidden character too, but need not name that as the cause.
 * With the table of another version, it gives the same rows sooner.
 */
export function scan(text: string, prolog: Prolog, fail: Fail, like?: Table): Table {
  const other = like && mayShareRows(like, prolog) ? new OtherVersion(like, text) : undefined;
  return new Scanner(text, prolog, fail, other).run();
}

class Scanner {
  private rows: Int32Array;
  private used = 0;
  private readonly open: number[] = [];
  /** The open elements whose xml:space differs from their parent's. */
  private readonly spaceSwitches: number[] = [];
  /** The number 0 stands for no name. */
  private readonly names = [""];
  private readonly numbers = new Map<number, number>();
  private readonly lastTags: number[] = [];
  private readonly attributeNames: number[] = [];
  private readonly unescaper: Unescaper;
  private hasRoot = false;
  private isMixed = false;
  /** Where the name ends that was last read. */
  private nameEnd = 0;
  /** The next of each character that is known of, so that no stretch is searched twice. */
  private nextAmpersand = -1;
  private nextLess = -1;

  constructor(
    private readonly text: string,
    private readonly prolog: Prolog,
    private readonly fail: Fail,
    private readonly other: OtherVersion | undefined,
  ) {
    const expected = WIDTH * (text.length >> 6);
    this.rows = expected > SCRATCH.length ? new Int32Array(expected) : SCRATCH;
    this.unescaper = new Unescaper(prolog.entities, prolog.version === "1.1", fail);
  }

  run(): Table {
    const { text, open } = this;
    this.allowed(0, this.prolog.declarationEnd);
    for (let at = this.blankEnd(this.prolog.declarationEnd); at < text.length; at = this.blankEnd(at)) {
      const next = text.charCodeAt(at + 1);
      if (text.charCodeAt(at) !== 0x3c) at = this.allowed(at, this.characters(at));
      else if (next === SLASH) at = this.endTag(at);
      else if (next !== BANG && next !== QUESTION) at = this.copied(at) ?? this.startTag(at);
      else at = this.allowed(at, next === BANG ? this.declaration(at) : this.instruction(at));
    }
    const unclosed = open.at(-1);
    if (unclosed !== undefined) this.fail(this.rows[unclosed] ?? 0, `<${this.nameAt(unclosed)}> is never closed`);
    return { text, prolog: this.prolog, rows: this.rows.slice(0, this.used), names: this.names, isMixed: this.isMixed };
  }

  /** Takes the rows of an element from the other version, if that has the same text. Gives the offset after it. */
  private copied(start: number): number | undefined {
    const { other, open, used } = this;
    const row = other?.rowWithTextAt(start, open.length);
    if (!other || row === undefined || this.spaceSwitches.length > 0) return undefined;
    if (open.length === 0 && this.hasRoot) return undefined;
    this.hasRoot = true;
    this.take(other.table.rows[row + SIZE] ?? 1, start);
    other.copyRows(row, start, this.rows.subarray(used, this.used), (offset) => this.name(offset));
    return this.rows[used + END];
  }

  private startTag(start: number): number {
    const { text, open } = this;
    const number = this.tagName(start + 1);
    const name = this.names[number] ?? "";
    if (open.length === 0 && this.hasRoot) this.fail(start, `a second root element, <${name}>`);
    if (open.length >= MAX_DEPTH) this.fail(start, `elements are nested more than ${MAX_DEPTH} deep`);
    this.hasRoot = true;
    PLAIN_ATTRIBUTES.lastIndex = this.nameEnd;
    if (!PLAIN_ATTRIBUTES.test(text))
      return this.allowed(start, this.unusualTag(start, name, (number << FLAG_BITS) | IS_ESCAPED));
    const end = PLAIN_ATTRIBUTES.lastIndex;
    const flags = this.inheritedSpace() | (this.hasAmpersand(start, end) ? IS_ESCAPED : 0);
    const row = this.add(start, end, (number << FLAG_BITS) | flags);
    if (text.charCodeAt(end - 2) !== SLASH) open.push(row);
    return end;
  }

  private unusualTag(start: number, name: string, kind: number): number {
    const { text, open, attributeNames } = this;
    let at = this.nameEnd;
    let space = this.inheritedSpace();
    this.nextLess = this.indexOf("<", start + 1);
    for (let count = 0; ; count++) {
      const first = this.blankEnd(at);
      const code = text.charCodeAt(first);
      if (code === GREATER) {
        const row = this.add(start, first + 1, kind | space);
        if (space !== this.inheritedSpace()) this.spaceSwitches.push(row);
        return (open.push(row), first + 1);
      }
      if (code === SLASH && text.charCodeAt(first + 1) === GREATER)
        return (this.add(start, first + 2, kind | space), first + 2);
      if (first + Number(code === SLASH) >= text.length) this.fail(start, `the file ends inside the tag <${name}>`);
      if (code === SLASH) this.fail(first, `a stray "/" in the tag <${name}>`);
      if (first === at) {
        this.refuseFalseSpace(at, at + 1);
        this.fail(at, "a space is missing before this attribute, or a quote before it");
      }
      if (count >= MAX_ATTRIBUTES) this.fail(first, `an element has more than ${MAX_ATTRIBUTES} attributes`);
      const own = this.name(first);
      for (let other = 0; other < count; other++)
        if (attributeNames[other] === own) this.fail(first, `the attribute ${this.names[own]} is given twice`);
      attributeNames[count] = own;
      at = this.value(first, this.names[own] ?? "");
      if (at === 0) this.fail(start, `the file ends inside the tag <${name}>`);
      if (this.names[own] === "xml:space") space = /.preserve.$/.test(text.slice(first, at)) ? HAS_TEXT : 0;
      else if (code === 0x78 && text.charCodeAt(first + 2) === 0x6c) kind |= DECLARES;
    }
  }

  /** Under xml:space="preserve", white space is text, down to the next xml:space="default". */
  private inheritedSpace(): number {
    return this.spaceSwitches.length % 2 ? HAS_TEXT : 0;
  }

  /** Returns the offset after the value of the attribute whose name was just read, or 0 if the file ends first. */
  private value(start: number, name: string): number {
    const { text } = this;
    const equals = this.blankEnd(this.nameEnd);
    if (text.charCodeAt(equals) !== EQUALS)
      return equals >= text.length ? 0 : this.fail(start, `the attribute ${name} has no value`);
    const opening = this.blankEnd(equals + 1);
    const quote = text.charCodeAt(opening);
    if (quote !== QUOTE && quote !== APOSTROPHE)
      return opening >= text.length ? 0 : this.fail(opening, `the value of ${name} needs quotes`);
    const closing = text.indexOf(quote === QUOTE ? '"' : "'", opening + 1);
    if (this.nextLess < closing || this.hasAmpersand(opening, closing))
      this.unescaper.attribute(text.slice(opening + 1, closing), opening + 1);
    return closing + 1;
  }

  private endTag(start: number): number {
    const { text, rows } = this;
    const row = this.open.pop();
    const name = row === undefined ? "" : this.nameAt(row);
    const last = this.blankEnd(start + 2 + name.length);
    if (row === undefined || !text.startsWith(name, start + 2) || text.charCodeAt(last) !== GREATER) {
      const found = /^[^\s<>]*/.exec(text.slice(start + 2, start + 202))?.[0] ?? "";
      if (row === undefined) this.fail(start, `</${found}> closes nothing`);
      if (found === name) this.fail(last, `the end tag </${name} lacks its ">"`);
      this.fail(
        start,
        `found </${found}>, but <${name}> from line ${positionAt(text, rows[row] ?? 0).line} is still open`,
      );
    }
    if (this.spaceSwitches.length && this.spaceSwitches.at(-1) === row) this.spaceSwitches.pop();
    rows[row + CONTENT_END] = start;
    rows[row + END] = last + 1;
    rows[row + SIZE] = (this.used - row) / WIDTH;
    if ((rows[row + KIND] ?? 0) & HAS_TEXT && this.used - row > WIDTH) this.isMixed = true;
    return last + 1;
  }

  private characters(start: number): number {
    const end = this.indexOf("<", start);
    this.noteText(start, this.hasRoot ? "text after the root element" : "this is not XML: it starts with text");
    const raw = this.text.slice(start, end);
    if (this.hasAmpersand(start, end) || raw.includes("]]>")) this.unescaper.text(raw, start);
    return end;
  }

  private declaration(start: number): number {
    const { text, prolog } = this;
    if (start === prolog.doctype?.start) return this.note(start, prolog.doctype.end);
    if (text.startsWith("<![CDATA[", start)) {
      this.noteText(start, "a CDATA section outside the root element");
      const end = text.indexOf("]]>", start + 9);
      return end < 0 ? this.fail(start, "the CDATA section is never closed") : end + 3;
    }
    if (!text.startsWith("<!--", start))
      this.fail(start, 'markup that starts with "<!" is neither a comment nor CDATA');
    const dashes = text.indexOf("--", start + 4);
    if (dashes < 0) this.fail(start, "the comment is never closed");
    return text.charCodeAt(dashes + 2) === GREATER
      ? this.note(start, dashes + 3)
      : this.fail(dashes, 'a comment holds "--"');
  }

  private instruction(start: number): number {
    const name = this.names[this.name(start + 2)] ?? "";
    const end = this.text.indexOf("?>", this.nameEnd);
    if (name.toLowerCase() === "xml") this.fail(start, "an XML declaration must stand at the start of the file");
    if (end < 0) this.fail(start, "the file ends inside this markup");
    if (end > this.nameEnd && this.blankEnd(this.nameEnd) === this.nameEnd)
      this.fail(this.nameEnd, `a space is missing after <?${name}`);
    return this.note(start, end + 2);
  }

  private noteText(start: number, ifOutside: string): void {
    const row = this.open.at(-1) ?? this.fail(start, ifOutside);
    this.rows[row + KIND] = (this.rows[row + KIND] ?? 0) | HAS_TEXT;
  }

  private note(start: number, end: number): number {
    this.add(start, end, IS_NOTE);
    return end;
  }

  private add(start: number, end: number, kind: number): number {
    const row = this.used;
    this.take(1, start);
    const { rows } = this;
    rows[row + START] = start;
    rows[row + CONTENT_START] = rows[row + CONTENT_END] = rows[row + END] = end;
    rows[row + SIZE] = 1;
    rows[row + KIND] = kind;
    return row;
  }

  /** Adds room for the rows of the nodes at an offset. */
  private take(count: number, start: number): void {
    this.used += count * WIDTH;
    if (this.used <= this.rows.length) return;
    if (this.used > MAX_NODES * WIDTH) this.fail(start, `the file has more than ${MAX_NODES / 1e6} million elements`);
    const larger = new Int32Array(Math.min(2 * this.used, MAX_NODES * WIDTH));
    larger.set(this.rows);
    this.rows = larger;
  }

  /** A tag mostly has the name of the last one at its depth. */
  private tagName(start: number): number {
    const depth = this.open.length;
    const last = this.lastTags[depth] ?? 0;
    const name = this.names[last] ?? "";
    const next = this.text.charCodeAt(start + name.length);
    if (last === 0 || (next !== SPACE && next !== GREATER) || !this.text.startsWith(name, start))
      return (this.lastTags[depth] = this.name(start));
    this.nameEnd = start + name.length;
    return last;
  }

  /** Gives each distinct name a number, and checks it once. */
  private name(start: number): number {
    const { text } = this;
    let hash = 0;
    let end = start;
    for (let code = text.charCodeAt(end); code > 127 || NAME_CHARACTERS[code]; code = text.charCodeAt(++end))
      hash = (Math.imul(hash, 31) + code) & 0x3fffffff;
    this.nameEnd = end;
    for (; ; hash = (hash + 1) & 0x3fffffff) {
      const number = this.numbers.get(hash);
      if (number === undefined) break;
      const known = this.names[number] ?? "";
      if (known.length === end - start && text.startsWith(known, start)) return number;
    }
    const name = text.slice(start, end);
    if (!isName(name)) {
      this.refuseFalseSpace(start, end);
      this.fail(start, `"${/^.?[^\s=/>]*/.exec(text.slice(start, start + 40))?.[0] ?? ""}" is not a valid name`);
    }
    this.numbers.set(hash, this.names.length);
    return this.names.push(sharedName(name)) - 1;
  }

  /** Markup that was pasted from a web page has no-break spaces, which nobody can see. */
  private refuseFalseSpace(start: number, end: number): void {
    const found = /[^\S\0- ]/.exec(this.text.slice(start, end));
    if (found) this.fail(start + found.index, `${codeOf(found[0])} looks like a space, but is none in XML`);
  }

  private nameAt(row: number): string {
    return this.names[(this.rows[row + KIND] ?? 0) >> FLAG_BITS] ?? "";
  }

  private hasAmpersand(start: number, end: number): boolean {
    if (this.nextAmpersand < start) this.nextAmpersand = this.indexOf("&", start);
    return this.nextAmpersand < end;
  }

  private indexOf(character: string, from: number): number {
    const found = this.text.indexOf(character, from);
    return found < 0 ? this.text.length : found;
  }

  /** Gives the end of a stretch, if that has no forbidden character. Plain tags and white space cannot have any. */
  private allowed(start: number, end: number): number {
    return FORBIDDEN.test(this.text.slice(start, end)) ? this.fail(start, "a character is not allowed in XML") : end;
  }

  private blankEnd(from: number): number {
    const { text } = this;
    let offset = from;
    for (; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code !== SPACE && code !== 0x0a && code !== 0x0d && code !== 0x09) break;
    }
    return offset;
  }
}
