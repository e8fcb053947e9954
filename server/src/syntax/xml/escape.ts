import type { Fail } from "../../base/errors";

/** The predefined entities, and the references that tools write for white space. */
const USUAL: ReadonlyMap<string, string> = new Map([
  ["&amp;", "&"],
  ["&lt;", "<"],
  ["&gt;", ">"],
  ["&quot;", '"'],
  ["&apos;", "'"],
  ["&#x9;", "\t"],
  ["&#xA;", "\n"],
  ["&#xD;", "\r"],
]);

/** Characters that a document's own entities may add to it, all together. */
const MAX_ENTITY_EXPANSION = 10_000_000;
const MAX_ENTITY_DEPTH = 20;

const IN_ATTRIBUTE = /&[^;&<\s]*;?|\r\n|[<\t\n\r]/g;
const IN_TEXT = /<!\[CDATA\[[^]*?\]\]>|&[^;&<\s]*;?|\r\n?|<|\]\]>/g;
const NEEDS_WORK = /[&<\t\n\r]/;

/** Turns a document's raw attribute values and text into what they stand for. */
export class Unescaper {
  private expanded = 0;

  constructor(
    private readonly entities: ReadonlyMap<string, string>,
    private readonly allowsControls: boolean,
    private readonly fail: Fail,
    private readonly limit = MAX_ENTITY_EXPANSION,
  ) {}

  attribute(raw: string, start: number, depth = 0): string {
    if (!NEEDS_WORK.test(raw)) return raw;
    return raw.replace(IN_ATTRIBUTE, (found: string, at: number) => {
      const offset = depth ? start : start + at;
      if (found === "<") this.fail(offset, 'an attribute value holds "<"; write &lt;, or close the quote before it');
      return found.startsWith("&") ? this.reference(found, offset, depth, "attribute") : " ";
    });
  }

  text(raw: string, start: number, depth = 0): string {
    if (!/[&<\r\]]/.test(raw)) return raw;
    return raw.replace(IN_TEXT, (found: string, at: number) => {
      const offset = depth ? start : start + at;
      if (found === "<") this.fail(offset, depth ? "an entity holds markup, which is not supported" : 'a stray "<"');
      if (found === "]]>") this.fail(offset, 'text holds "]]>"; write ]]&gt;');
      if (found.startsWith("<")) return normalizeLineEnds(found.slice(9, -3));
      return found.startsWith("&") ? this.reference(found, offset, depth, "text") : "\n";
    });
  }

  private reference(found: string, offset: number, depth: number, place: "attribute" | "text"): string {
    const usual = USUAL.get(found);
    if (usual) return usual;
    if (!found.endsWith(";")) this.fail(offset, 'a stray "&"; write &amp;');
    const name = found.slice(1, -1);
    if (name.startsWith("#")) return this.character(name, offset);
    const replacement =
      this.entities.get(name) ?? this.fail(offset, `the entity ${found} is not declared in this file`);
    this.expanded += replacement.length + 1;
    if (depth >= MAX_ENTITY_DEPTH || this.expanded > this.limit) {
      this.fail(offset, `the entity ${found} expands past the limit`);
    }
    return this[place](replacement, offset, depth + 1);
  }

  private character(name: string, offset: number): string {
    const code = /^#(x[\da-fA-F]+|\d+)$/.test(name) ? Number(`0${name.slice(1)}`) : 0;
    const allowed =
      code < 0x20
        ? code === 9 || code === 10 || code === 13 || (this.allowsControls && code > 0)
        : code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code >= 0x10000 && code <= 0x10ffff);
    return allowed ? String.fromCodePoint(code) : this.fail(offset, `&${name}; is not a character that XML allows`);
  }
}

export function normalizeLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

export function characterReference(character: string): string {
  return `&#x${(character.codePointAt(0) ?? 0).toString(16).toUpperCase()};`;
}

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", '"': "&quot;", "]]>": "]]&gt;" };
const escapeOne = (found: string): string => ESCAPES[found] ?? characterReference(found);

/** For a value between double quotes. */
export function escapeAttribute(value: string): string {
  return value.replace(/[&<"\0-\x1F]/g, escapeOne);
}

export function escapeText(value: string): string {
  return value.replace(/[&<\0-\x08\x0B-\x1F]|\]\]>/g, escapeOne);
}

/** Makes a raw attribute value fit between the given quotes. */
export function requote(raw: string, quote: string): string {
  return raw.replaceAll(quote, quote === '"' ? "&quot;" : "&apos;");
}
