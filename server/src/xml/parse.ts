import { QuoteType, Tokenizer, type TokenizerCallbacks } from "htmlparser2";
import { decode, type Decoded } from "./encoding";
import { failIn, InputError, positionAt, type Fail } from "./error";
import { normalizeLineEnds, Unescaper } from "./escape";
import { readProlog, type Prolog } from "./prolog";
import { attributeValue, declaredPrefix } from "./tree";
import type { Scope, XmlAttribute, XmlDocument, XmlElement, XmlLeaf, XmlNode } from "./tree";

/** Later stages recurse on the tree, and rely on this. */
export const MAX_DEPTH = 1000;

export const CONFLICT_MARKERS = "the file holds conflict markers from a merge; resolve them first";

const NAME_START =
  ":A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const NAME = new RegExp(`^[${NAME_START}][\\u0300-\\u036F${NAME_START}.\\d\\xB7\\u203F\\u2040-]*$`, "u");
const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;
const NO_SCOPE: Scope = new Map();
const NONE: readonly never[] = [];

export function parseXml(name: string, bytes: Uint8Array): XmlDocument {
  return parseText(name, decode(name, bytes));
}

export function parseText(name: string, { text, encoding }: Decoded): XmlDocument {
  const fail = failIn(name, text);
  try {
    const forbidden = FORBIDDEN.exec(text);
    if (forbidden) fail(forbidden.index, `the character ${codeOf(forbidden[0])} is not allowed in XML`);
    const prolog = readProlog(text, fail);
    const children = new TreeBuilder(text, prolog, fail).build();
    const root =
      children.find((child) => child.kind === "element") ??
      fail(text.length, text.trim() ? "the file has no root element" : "the file is empty");
    return { name, text, encoding, contentStart: prolog.declarationEnd, children, root, entities: prolog.entities };
  } catch (error) {
    const marker = error instanceof InputError ? /^<{7,}(?: |$)/m.exec(text) : null;
    if (marker) fail(marker.index, CONFLICT_MARKERS);
    throw error;
  }
}

export function codeOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

type Open = { -readonly [Key in keyof XmlElement]: XmlElement[Key] };

interface Frame {
  readonly element: Open;
  children: XmlNode[] | undefined;
  /** Whether its text counts: there is more than white space, or that is to be preserved. */
  hasText: boolean;
}

/**
 * The tokenizer gives offsets and checks nothing. `cursor` is the end of what has been checked:
 * every token must start there, so that nothing the tokenizer skips goes unseen.
 */
class TreeBuilder implements TokenizerCallbacks {
  private readonly top: XmlNode[] = [];
  private readonly stack: Frame[] = [];
  private readonly names = new Map<string, string>();
  private readonly unescaper: Unescaper;
  private readonly attributes: XmlAttribute[] = [];
  private cursor = 0;
  private hasRoot = false;
  private tagStart = -1;
  private tagName = "";
  private nameStart = 0;
  private nameEnd = 0;
  private valueStart = 0;

  constructor(
    private readonly text: string,
    private readonly prolog: Prolog,
    private readonly fail: Fail,
  ) {
    this.unescaper = new Unescaper(prolog.entities, prolog.version === "1.1", fail);
  }

  build(): XmlNode[] {
    const { doctype } = this.prolog;
    let input = this.text;
    if (doctype) {
      this.top.push(this.leaf("doctype", doctype.start, doctype.end));
      input = input.slice(0, doctype.start).padEnd(doctype.end) + input.slice(doctype.end);
    }
    const tokenizer = new Tokenizer({ xmlMode: true, decodeEntities: false }, this);
    tokenizer.write(input);
    tokenizer.end();
    return this.top.sort((a, b) => a.start - b.start);
  }

  onopentagname(start: number, end: number): void {
    this.expectAt(start - 1);
    this.tagName = this.name(start, end);
    if (this.stack.length === 0 && this.hasRoot) this.fail(start - 1, `a second root element, <${this.tagName}>`);
    if (this.stack.length >= MAX_DEPTH) this.fail(start - 1, `elements are nested more than ${MAX_DEPTH} deep`);
    this.hasRoot = true;
    this.tagStart = start - 1;
    this.cursor = end;
  }

  onattribname(start: number, end: number): void {
    if (start === this.cursor) this.fail(start, "a space is missing before this attribute, or a quote before it");
    this.expectBlank(start);
    this.nameStart = start;
    this.nameEnd = end;
  }

  onattribdata(start: number): void {
    this.valueStart = start;
  }

  onattribend(quote: QuoteType, end: number): void {
    const { nameStart: start, valueStart } = this;
    const name = this.name(start, this.nameEnd);
    if (quote === QuoteType.NoValue) this.fail(start, `the attribute ${name} has no value`);
    if (quote === QuoteType.Unquoted) this.fail(valueStart, `the value of ${name} needs quotes`);
    for (const other of this.attributes) {
      if (other.name === name) this.fail(start, `the attribute ${name} is given twice`);
    }
    const value = this.unescaper.attribute(this.text.slice(valueStart, end - 1), valueStart);
    this.attributes.push({ name, value, start, valueStart, end });
    this.cursor = end;
  }

  onopentagend(last: number): void {
    this.expectBlank(last);
    const element = this.open(last + 1);
    this.stack.push({ element, children: undefined, hasText: attributeValue(element, "xml:space") === "preserve" });
  }

  onselfclosingtag(last: number): void {
    this.expectBlank(last - 1);
    if (this.text[last - 1] !== "/") this.fail(last - 1, 'a space between "/" and ">"');
    this.open(last + 1);
  }

  onclosetag(start: number, end: number): void {
    this.expectAt(start - 2);
    const name = this.text.slice(start, end);
    const frame = this.stack.pop() ?? this.fail(start - 2, `</${name}> closes nothing`);
    const { element } = frame;
    if (name !== element.name) {
      const { line } = positionAt(this.text, element.start);
      this.fail(start - 2, `found </${name}>, but <${element.name}> from line ${line} is still open`);
    }
    const last = this.skipBlank(end);
    if (this.text[last] !== ">") this.fail(last, `the end tag </${name} lacks its ">"`);
    element.contentEnd = start - 2;
    element.end = this.cursor = last + 1;
    this.fill(frame);
  }

  ontext(start: number, end: number): void {
    if (start < 0) return;
    this.expectAt(start);
    const frame = this.stack.at(-1);
    const { doctype } = this.prolog;
    let first = this.skipBlank(start);
    if (first === doctype?.start) first = this.skipBlank(doctype.end);
    if (first < end) {
      if (!frame)
        this.fail(first, this.hasRoot ? "text after the root element" : "this is not XML: it starts with text");
      frame.hasText = true;
    }
    this.cursor = end;
  }

  oncdata(start: number, last: number): void {
    this.expectAt(start - 9);
    const frame = this.stack.at(-1) ?? this.fail(this.cursor, "a CDATA section outside the root element");
    if (last - 2 < start || !this.text.startsWith("]]>", last - 2)) {
      this.fail(this.cursor, "the CDATA section is never closed");
    }
    frame.hasText = true;
    this.cursor = last + 1;
  }

  oncomment(start: number, last: number): void {
    this.expectAt(start - 4);
    const dashes = this.text.indexOf("--", start);
    if (dashes < 0) this.fail(this.cursor, "the comment is never closed");
    if (dashes !== last - 2 || this.text[last] !== ">") this.fail(dashes, 'a comment holds "--"');
    this.add(this.leaf("comment", start - 4, last + 1));
  }

  onprocessinginstruction(start: number, end: number): void {
    this.expectAt(start - 2);
    if (end + 2 === this.prolog.declarationEnd) {
      this.cursor = end + 2;
      return;
    }
    const length = this.text.slice(start, end).search(/[ \t\r\n]|$/);
    if (this.name(start, start + length).toLowerCase() === "xml") {
      this.fail(start - 2, "an XML declaration must stand at the start of the file");
    }
    this.add(this.leaf("instruction", start - 2, end + 2));
  }

  ondeclaration(): void {
    this.fail(this.cursor, 'markup that starts with "<!" is neither a comment nor CDATA');
  }

  onend(): void {
    if (this.tagStart >= 0) this.fail(this.tagStart, `the file ends inside the tag <${this.tagName}>`);
    if (this.cursor < this.text.length) this.fail(this.cursor, "the file ends inside this markup");
    const element = this.stack.at(-1)?.element;
    if (element) this.fail(element.start, `<${element.name}> is never closed`);
  }

  // With `decodeEntities` off, the tokenizer reports no entities.
  onattribentity(): void {}
  ontextentity(): void {}

  private open(end: number): Open {
    const attributes = this.attributes.length ? this.attributes.splice(0) : NONE;
    const element: Open = {
      kind: "element",
      name: this.tagName,
      attributes,
      scope: scopeWith(this.stack.at(-1)?.element.scope ?? NO_SCOPE, attributes),
      start: this.tagStart,
      contentStart: end,
      textEnd: end,
      contentEnd: end,
      end,
      text: "",
      children: NONE,
    };
    this.tagStart = -1;
    this.add(element);
    return element;
  }

  private fill({ element, children, hasText }: Frame): void {
    const firstEnd = children?.[0]?.start ?? element.contentEnd;
    const leading = this.text.slice(element.contentStart, firstEnd);
    element.children = children ?? NONE;
    if (!hasText && (children || /[\r\n]/.test(leading))) return;
    element.text = this.unescaper.text(leading, element.contentStart);
    element.textEnd = firstEnd;
    if (!children) return;
    element.children = children.flatMap((child, index): XmlNode[] => {
      const [start, end] = [child.end, children[index + 1]?.start ?? element.contentEnd];
      if (start === end) return [child];
      return [child, { kind: "text", start, end, text: this.unescaper.text(this.text.slice(start, end), start) }];
    });
  }

  private leaf(kind: XmlLeaf["kind"], start: number, end: number): XmlLeaf {
    return { kind, start, end, text: normalizeLineEnds(this.text.slice(start, end)) };
  }

  private add(node: XmlNode): void {
    const frame = this.stack.at(-1);
    (frame ? (frame.children ??= []) : this.top).push(node);
    this.cursor = node.end;
  }

  /** Checks each distinct name once, and shares one string among its uses. */
  private name(start: number, end: number): string {
    const name = this.text.slice(start, end);
    const known = this.names.get(name);
    if (known) return known;
    if (!NAME.test(name)) this.fail(start, `"${name.slice(0, 40)}" is not a valid name`);
    this.names.set(name, name);
    return name;
  }

  private expectAt(offset: number): void {
    if (offset !== this.cursor) this.fail(this.cursor, "malformed markup");
  }

  private expectBlank(end: number): void {
    const first = this.skipBlank(this.cursor);
    if (first < end) this.fail(first, `a stray "${this.text.charAt(first)}" in the tag <${this.tagName}>`);
  }

  private skipBlank(from: number): number {
    let offset = from;
    // Control characters were refused before, so anything up to a space is white space.
    while (this.text.charCodeAt(offset) <= 0x20) offset++;
    return offset;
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
