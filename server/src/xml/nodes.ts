import { failIn } from "./error";
import { normalizeLineEnds, Unescaper } from "./escape";
import {
  CONTENT_END,
  CONTENT_START,
  DECLARES,
  END,
  FLAG_BITS,
  HAS_TEXT,
  IS_NOTE,
  KIND,
  SIZE,
  START,
  WIDTH,
  type Table,
} from "./table";
import { declaredPrefix, type Scope, type XmlAttribute, type XmlElement, type XmlNode } from "./tree";

const NO_SCOPE: Scope = new Map();
const NONE: readonly never[] = [];

export function topNodes(table: Table): XmlNode[] {
  return nodesIn(new Source(table), 0, table.rows.length, NO_SCOPE);
}

/** A table, and what reading its values needs. The scanner has checked them all, so nothing fails here. */
class Source {
  private readonly known = new Map<string, string>();
  readonly unescaper: Unescaper;

  constructor(readonly table: Table) {
    this.unescaper = new Unescaper(table.prolog.entities, true, failIn("", table.text), Infinity);
  }

  /** One string for all uses of a name. */
  name(start: number, end: number): string {
    const name = this.table.text.slice(start, end);
    const known = this.known.get(name);
    if (known === undefined) this.known.set(name, name);
    return known ?? name;
  }
}

function nodesIn(source: Source, first: number, end: number, scope: Scope): XmlNode[] {
  const { rows } = source.table;
  const nodes: XmlNode[] = [];
  for (let row = first; row < end; row += WIDTH * (rows[row + SIZE] ?? 1)) nodes.push(nodeAt(source, row, scope));
  // An array that has grown has room to spare, and most of these are short.
  return nodes.slice();
}

function nodeAt(source: Source, row: number, scope: Scope): XmlNode {
  const { rows, text } = source.table;
  if (!((rows[row + KIND] ?? 0) & IS_NOTE)) return new Element(source, row, scope);
  const [start = 0, end = 0] = [rows[row + START], rows[row + END]];
  const kind = text.startsWith("<!--", start) ? "comment" : text.startsWith("<?", start) ? "instruction" : "doctype";
  return { kind, start, end, text: normalizeLineEnds(text.slice(start, end)) };
}

/** Its attributes and children are only read when they are asked for, so an unchanged subtree costs nothing more. */
class Element implements XmlElement {
  readonly kind = "element";
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly scope: Scope;
  private ownAttributes: readonly XmlAttribute[] | undefined = undefined;
  private ownChildren: readonly XmlNode[] | undefined = undefined;

  constructor(
    private readonly source: Source,
    readonly row: number,
    outer: Scope,
  ) {
    const kind = this.cell(KIND);
    this.name = source.table.names[kind >> FLAG_BITS] ?? "";
    this.start = this.cell(START);
    this.end = this.cell(END);
    this.scope = kind & DECLARES ? scopeWith(outer, this.attributes) : outer;
  }

  get contentStart(): number {
    return this.cell(CONTENT_START);
  }

  get contentEnd(): number {
    return this.cell(CONTENT_END);
  }

  get size(): number {
    return this.cell(SIZE);
  }

  get textEnd(): number {
    const end = this.size > 1 ? this.cell(WIDTH + START) : this.contentEnd;
    if (this.cell(KIND) & HAS_TEXT || end === this.contentStart) return end;
    return this.size > 1 || /[\r\n]/.test(this.source.table.text.slice(this.contentStart, end))
      ? this.contentStart
      : end;
  }

  get text(): string {
    const { contentStart, textEnd } = this;
    return textEnd === contentStart ? "" : this.textBetween(contentStart, textEnd);
  }

  get attributes(): readonly XmlAttribute[] {
    return (this.ownAttributes ??= this.readAttributes());
  }

  get children(): readonly XmlNode[] {
    return (this.ownChildren ??= this.size === 1 ? NONE : this.readChildren());
  }

  childAt(row: number): XmlNode {
    return nodeAt(this.source, row, this.scope);
  }

  readAttributes(): readonly XmlAttribute[] {
    const { source, contentStart } = this;
    const { text } = source.table;
    const attributes: XmlAttribute[] = [];
    for (let start = this.start + 1 + this.name.length; ;) {
      while (text.charCodeAt(start) <= 0x20) start++;
      if (start >= contentStart - 2) return attributes.length ? attributes.slice() : NONE;
      let nameEnd = text.indexOf("=", start);
      let opening = nameEnd + 1;
      while (text.charCodeAt(nameEnd - 1) <= 0x20) nameEnd--;
      while (text.charCodeAt(opening) <= 0x20) opening++;
      const end = text.indexOf(text.charAt(opening), opening + 1) + 1;
      const value = source.unescaper.attribute(text.slice(opening + 1, end - 1), opening + 1);
      attributes.push({ name: source.name(start, nameEnd), value, start, valueStart: opening + 1, end });
      start = end;
    }
  }

  private readChildren(): XmlNode[] {
    const children = nodesIn(this.source, this.row + WIDTH, this.row + WIDTH * this.size, this.scope);
    if (!(this.cell(KIND) & HAS_TEXT)) return children;
    return children.flatMap((child, at): XmlNode[] => {
      const [start, end] = [child.end, children[at + 1]?.start ?? this.contentEnd];
      return start === end ? [child] : [child, { kind: "text", start, end, text: this.textBetween(start, end) }];
    });
  }

  private textBetween(start: number, end: number): string {
    return this.source.unescaper.text(this.source.table.text.slice(start, end), start);
  }

  private cell(column: number): number {
    return this.source.table.rows[this.row + column] ?? 0;
  }
}

function scopeWith(outer: Scope, attributes: readonly XmlAttribute[]): Scope {
  let scope: Map<string, string> | undefined;
  for (const { name, value } of attributes) {
    const prefix = declaredPrefix(name);
    if (prefix !== undefined) (scope ??= new Map(outer)).set(prefix, value);
  }
  return scope ?? outer;
}
