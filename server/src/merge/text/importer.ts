// Adapts text from another version to the target's prefixes, indentation and encoding.
import { present, words } from "../../base/collections";
import { codeOf, InputError, positionAt } from "../../base/errors";
import type { Namespaces } from "../../model/read/namespaces";
import { documentOf, elementOf, type ModelNode } from "../../model/types";
import { replaceUnencodable, type Encoding } from "../../syntax/encoding";
import { withLineEnds, type Layout } from "../../syntax/layout";
import { characterReference, escapeAttribute, escapeText, requote } from "../../syntax/xml/escape";
import { localName, prefixOf, qualify, type Scope, type XmlDocument } from "../../syntax/xml/tree";
import type { MergedSlot } from "../tree";
import { freshPrefix, prefixesIn } from "./declarations";

const OWN_ENTITY = /(?<=&(?!#|(?:amp|lt|gt|quot|apos);))[^;\s]+(?=;)/g;
const RAW_LINE_END = /(?<=&#x0*[aA];|&#0*10;|\n)/;

/** The prefixes in force at one element of the result, and those that it has to declare itself. */
export class Prefixes {
  readonly declared = new Map<string, string>();

  constructor(
    public scope: Scope,
    private readonly namespaces: Namespaces,
  ) {}

  /** A name from another place, under the prefix that its namespace has here. */
  name(name: string, from: ModelNode, isAttribute = false): string {
    const prefix = prefixOf(name);
    const source = elementOf(from).scope;
    if (source === this.scope || (prefix === "" ? isAttribute : !source.has(prefix))) return name;
    const uri = source.get(prefix) ?? "";
    const key = this.namespaces.keyOf(uri, prefix);
    const fits = (candidate: string): boolean =>
      (candidate === "" ? !isAttribute : this.scope.has(candidate)) &&
      this.namespaces.keyIn(this.scope, candidate) === key;
    if (fits(prefix)) return name;
    const known = [...this.scope.keys()].find(fits);
    if (known !== undefined) return qualify(known, localName(name));
    const fresh = uri === "" || (prefix !== "" && !this.scope.has(prefix)) ? prefix : freshPrefix(this.scope, prefix);
    this.declare(fresh, uri);
    return qualify(fresh, localName(name));
  }

  declare(prefix: string, uri: string): void {
    this.declared.set(prefix, uri);
    this.scope = new Map(this.scope).set(prefix, uri);
  }
}

/** Rewrites text from any version for the target: its line ends, encoding and prefixes. */
export class Importer {
  constructor(
    readonly target: XmlDocument,
    readonly layout: Layout,
    private readonly encoding: Encoding,
    /** Whether the result can refer to an entity of another document. */
    private readonly hasEntity: (name: string, from: XmlDocument) => boolean,
  ) {}

  /** A name, a comment or an instruction, where a character reference would not be read as one. */
  markup(text: string, from: ModelNode): string {
    if (documentOf(from) === this.target) return text;
    return replaceUnencodable(withLineEnds(text, this.layout.lineEnd), this.encoding, (character) => {
      const { name, text: source } = documentOf(from);
      const reason = `${codeOf(character)} in a name or comment cannot be written in ${this.encoding.name.toUpperCase()}, the encoding of ${this.target.name}`;
      throw new InputError(name, reason, positionAt(source, from.xml?.start ?? 0));
    });
  }

  /** The raw form of a slot's value: between `quote`s for an attribute, and else as text. */
  value(merged: MergedSlot, prefixes: Prefixes, quote?: string): string {
    const { slot, from } = merged;
    const document = documentOf(from);
    const escape = quote ? escapeAttribute : escapeText;
    const written = rawOf(merged);
    const value = slot.attribute?.value ?? slot.text;
    const isOwn = document === this.target;
    const isPortable =
      !document.entities.size || (written.match(OWN_ENTITY) ?? []).every((name) => this.hasEntity(name, document));
    const raw = isPortable ? written : escape(value);
    const edited = this.edited(merged, prefixes, value, raw, escape);
    if (isOwn && edited === written) return quote ? requote(raw, quote) : raw;
    const text = isOwn && merged.text === undefined ? edited : withLineEnds(edited, this.layout.lineEnd);
    const encodable = (part: string): string => replaceUnencodable(part, this.encoding, characterReference);
    if (quote) return requote(encodable(text), quote);
    return text
      .split(/(<!\[CDATA\[[^]*?\]\]>)/)
      .map((part, at) =>
        at % 2
          ? replaceUnencodable(part, this.encoding, (one) => `]]>${characterReference(one)}<![CDATA[`)
          : encodable(part),
      )
      .join("");
  }

  private edited(
    merged: MergedSlot,
    prefixes: Prefixes,
    value: string,
    raw: string,
    escape: (text: string) => string,
  ): string {
    const { slot, from, text } = merged;
    if (text !== undefined) return replaceLines(raw, value, text, escape);
    if (slot.feature.role === "type") {
      const type = prefixes.name(value, from);
      return type === value ? raw : escape(type);
    }
    const values = merged.values ?? slot.values?.map((one) => ({ value: one, from, text: one.text }));
    if (!values) return this.withPrefixes(raw, from, prefixes);
    if (!merged.values && !values.some((one) => one.value.type)) return raw;
    const wanted = values.flatMap((one) => [
      ...(one.value.type === undefined ? [] : [prefixes.name(one.value.type, one.from)]),
      ...words(one.text),
    ]);
    return replaceWords(raw, words(value), wanted, escape);
  }

  /** A value may use a prefix, as `type="xs:int"` does. A whole name is translated; in other text the prefix is declared. */
  private withPrefixes(raw: string, from: ModelNode, prefixes: Prefixes): string {
    if (from.xml?.kind !== "element" || !raw.includes(":")) return raw;
    const isForeign = documentOf(from) !== this.target;
    if (isForeign && /^[\w.-]+:[\p{L}_][\p{L}\d_.-]*$/u.test(raw)) return prefixes.name(raw, from);
    for (const prefix of prefixesIn(raw)) {
      const uri = from.xml.scope.get(prefix);
      if (uri !== undefined && !prefixes.scope.has(prefix)) prefixes.declare(prefix, uri);
    }
    return raw;
  }
}

function rawOf({ slot: { attribute }, from }: MergedSlot): string {
  const { text } = documentOf(from);
  const xml = present(from.xml);
  if (attribute) return text.slice(attribute.valueStart, attribute.end - 1);
  return xml.kind === "element" ? text.slice(xml.contentStart, xml.textEnd) : text.slice(xml.start, xml.end);
}

/** Words that stay keep their escapes, and the white space stays where it is. */
function replaceWords(
  raw: string,
  before: readonly string[],
  after: readonly string[],
  escape: (text: string) => string,
): string {
  const rawWords = words(raw);
  if (before.length === after.length && before.every((word, at) => word === after[at])) return raw;
  if (rawWords.length !== before.length || raw.includes("<![CDATA[")) return escape(after.join(" "));
  const spellings = new Map(before.map((word, at) => [word, present(rawWords[at])]));
  const blanks = raw.split(/[^ \t\r\n]+/);
  const blankBefore = (at: number): string => (at === 0 || at < before.length ? (blanks[at] ?? "") : " ");
  return (
    after.map((word, at) => blankBefore(at) + (spellings.get(word) ?? escape(word))).join("") +
    (before.length ? (blanks.at(-1) ?? "") : "")
  );
}

/** Lines that stay keep their escapes. */
function replaceLines(raw: string, before: string, after: string, escape: (text: string) => string): string {
  if (before === after) return raw;
  if (raw.includes("<![CDATA["))
    return after.includes("\r") ? escape(after) : `<![CDATA[${after.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  const [rawLines, lines] = [raw.split(RAW_LINE_END), before.split(/(?<=\n)/)];
  const spellings = new Map(rawLines.length === lines.length ? lines.map((line, at) => [line, rawLines[at]]) : []);
  const lineEnd = /&#x0*[aA];|&#0*10;/.exec(raw)?.[0];
  const spell = (line: string): string => (lineEnd ? escape(line).replace(/&#xA;$|\n$/, lineEnd) : escape(line));
  return after
    .split(/(?<=\n)/)
    .map((line) => spellings.get(line) ?? spell(line))
    .join("");
}
