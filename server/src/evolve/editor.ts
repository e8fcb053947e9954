// Text edits for a migration.
import { append } from "../base/collections";
import { codeOf, failIn } from "../base/errors";
import { freshPrefix } from "../merge/text/declarations";
import { XSI } from "../model/read/namespaces";
import { replaceUnencodable } from "../syntax/encoding";
import { blankBefore, indentOf, layoutOf } from "../syntax/layout";
import type { Span } from "../syntax/span";
import { characterReference, escapeAttribute, requote } from "../syntax/xml/escape";
import { parseText } from "../syntax/xml/parse";
import {
  declaredPrefix,
  qualify,
  type Scope,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
} from "../syntax/xml/tree";

/** Collects edits of one document's text, and the namespaces that they need declared. */
export class TextEditor {
  private readonly edits: (Span & { readonly text: string })[] = [];
  private readonly expanded = new Map<XmlElement, string[]>();
  private readonly tags = new Map<XmlElement, string>();
  private readonly declared = new Map<string, string>();

  constructor(
    readonly document: XmlDocument,
    /** What each namespace that the document declares becomes. */
    private readonly uriOf: (uri: string) => string,
  ) {}

  replace({ start, end }: Span, text: string): void {
    const written = replaceUnencodable(text, this.document.encoding, characterReference);
    if (written !== this.document.text.slice(start, end)) this.edits.push({ start, end, text: written });
  }

  insert(offset: number, text: string): void {
    this.replace({ start: offset, end: offset }, text);
  }

  /** With the white space before it. */
  remove({ start, end }: Span): void {
    this.replace({ start: start - blankBefore(this.document.text, start).length, end }, "");
  }

  renameTag(xml: XmlElement, name: string): void {
    this.tags.set(xml, name);
    const starts = [xml.start + 1, ...(xml.end > xml.contentStart ? [xml.contentEnd + 2] : [])];
    for (const start of starts) this.rename({ start, end: start + xml.name.length }, name);
  }

  /** Gives an empty-element tag a child. */
  expand(xml: XmlElement, child: string): void {
    append(this.expanded, xml, child);
  }

  rename(span: Span, name: string): void {
    const refuse = (character: string): never =>
      failIn(this.document.name, this.document.text)(
        span.start,
        `${codeOf(character)} in the name ${name} cannot be written in this file's encoding`,
      );
    this.replace(span, replaceUnencodable(name, this.document.encoding, refuse));
  }

  setValue({ valueStart: start, end, value }: XmlAttribute, text: string): void {
    if (text !== value)
      this.replace({ start, end: end - 1 }, requote(escapeAttribute(text), this.document.text.charAt(end - 1)));
  }

  /** A name in a namespace, under a prefix that is in scope or that the root will declare. */
  qualified(scope: Scope, uri: string, wanted: string, local: string, written?: string): string {
    const fitting = [...scope, ...this.declared].flatMap(([prefix, known]) =>
      this.uriOf(known) === uri ? [prefix] : [],
    );
    let prefix = fitting.find((one) => one === written) ?? fitting[0];
    if (prefix === undefined) {
      const taken = new Map([...scope, ...this.declared]);
      prefix = wanted && !taken.has(wanted) ? wanted : freshPrefix(taken, wanted);
      this.declared.set(prefix, uri);
    }
    return qualify(prefix, local);
  }

  result(): XmlDocument {
    const { name, text, encoding, root } = this.document;
    const declarations = root.attributes.filter((one) => declaredPrefix(one.name) !== undefined);
    for (const [prefix, uri] of this.declared) {
      const before =
        (uri === XSI ? declarations.find((one) => one.name === "xmlns:xmi") : undefined) ?? declarations.at(-1);
      this.insert(before?.end ?? root.start + 1 + root.name.length, ` xmlns:${prefix}="${escapeAttribute(uri)}"`);
    }
    const { lineEnd, unit, compact } = layoutOf(this.document);
    for (const [xml, children] of this.expanded) {
      const line = compact ? "" : lineEnd + (indentOf(blankBefore(text, xml.start)) ?? "");
      this.replace(
        { start: xml.end - 2, end: xml.end },
        `>${children.map((child) => line + unit + child).join("")}${line}</${this.tags.get(xml) ?? xml.name}>`,
      );
    }
    if (this.edits.length === 0) return this.document;
    let offset = 0;
    const parts: string[] = [];
    for (const edit of this.edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      // An edit within what has been removed is void.
      if (edit.start < offset) continue;
      parts.push(text.slice(offset, edit.start), edit.text);
      offset = edit.end;
    }
    return parseText(name, { text: parts.join("") + text.slice(offset), encoding });
  }
}
