// Makes the tree's nodes from the table's rows, when they are asked for.
import { failIn } from "../../base/errors";
import { normalizeLineEnds, Unescaper } from "./escape";
import { sharedName } from "./names";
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
  rowsIn,
  SIZE,
  START,
  WIDTH,
  type Table,
} from "./table";
import { declaredPrefix, type Scope, type XmlAttribute, type XmlElement, type XmlNode } from "./tree";

const NO_SCOPE: Scope = new Map();
const NONE: readonly never[] = [];
const EQUALS = 0x3d;
/** Attributes are gathered here, since an array that has grown keeps room to spare. */
const FOUND: XmlAttribute[] = [];

export function topNodes(table: Table): XmlNode[] {
  return nodesIn(new Source(table), 0, table.rows.length, NO_SCOPE);
}

/** A table, and what reading its values needs. The scanner has checked them all, so nothing fails here. */
class Source {
  /** By the number of a tag, the names of the attributes that it last had. */
  readonly lastNames: string[][];
  readonly unescaper: Unescaper;

  constructor(readonly table: Table) {
    this.lastNames = table.names.map(() => ["="]);
    this.unescaper = new Unescaper(table.prolog.entities, true, failIn("", table.text), Infinity);
  }
}

function nodesIn(source: Source, first: number, end: number, scope: Scope): XmlNode[] {
  return rowsIn(source.table, first, end).map((row) => nodeAt(source, row, scope));
}

function nodeAt(source: Source, row: number, scope: Scope): XmlNode {
  const { rows, text } = source.table;
  if (!((rows[row + KIND] ?? 0) & IS_NOTE)) return new Element(source, row, scope);
  const [start = 0, end = 0] = [rows[row + START], rows[row + END]];
  const kind = text.startsWith("<!--", start) ? "comment" : text.startsWith("<?", start) ? "instruction" : "doctype";
  return { kind, start, end, text: normalizeLineEnds(text.slice(start, end)) };
}

/** Most are dropped at once. V8 would put a literal's objects straight into the old heap once it has seen some stay. */
class Attribute implements XmlAttribute {
  constructor(
    readonly name: string,
    readonly value: string,
    readonly start: number,
    readonly valueStart: number,
    readonly end: number,
  ) {}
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
    const { rows, names } = source.table;
    const kind = rows[row + KIND] ?? 0;
    this.name = names[kind >> FLAG_BITS] ?? "";
    this.start = rows[row + START] ?? 0;
    this.end = rows[row + END] ?? 0;
    this.scope = kind & DECLARES ? scopeWith(outer, this.attributes) : outer;
  }

  get contentStart(): number {
    return this.source.table.rows[this.row + CONTENT_START] ?? 0;
  }

  get contentEnd(): number {
    return this.source.table.rows[this.row + CONTENT_END] ?? 0;
  }

  get size(): number {
    return this.source.table.rows[this.row + SIZE] ?? 0;
  }

  get textEnd(): number {
    const end = this.size > 1 ? this.cell(WIDTH + START) : this.contentEnd;
    if (this.cell(KIND) & HAS_TEXT || end === this.contentStart) return end;
    return this.size > 1 || /[\r\n]/.test(this.source.table.text.slice(this.contentStart, end))
      ? this.contentStart
      : end;
  }

  get text(): string {
    const { contentStart } = this;
    const textEnd = contentStart === this.end ? contentStart : this.textEnd;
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
    const kind = this.cell(KIND);
    const names = source.lastNames[kind >> FLAG_BITS] ?? [];
    let count = 0;
    for (let start = this.start + 1 + this.name.length; ; count++) {
      while (text.charCodeAt(start) <= 0x20) start++;
      if (start >= contentStart - 2) return count ? FOUND.slice(0, count) : NONE;
      let name = names[count] ?? "=";
      let opening = start + name.length;
      if (text.charCodeAt(opening) !== EQUALS || !text.startsWith(name, start)) {
        let nameEnd = (opening = text.indexOf("=", start));
        while (text.charCodeAt(nameEnd - 1) <= 0x20) nameEnd--;
        name = names[count] = sharedName(text.slice(start, nameEnd));
      }
      do opening++;
      while (text.charCodeAt(opening) <= 0x20);
      const end = text.indexOf(text.charAt(opening), opening + 1) + 1;
      const raw = text.slice(opening + 1, end - 1);
      const value = kind & IS_ESCAPED ? source.unescaper.attribute(raw, opening + 1) : raw;
      FOUND[count] = new Attribute(name, value, start, opening + 1, end);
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
