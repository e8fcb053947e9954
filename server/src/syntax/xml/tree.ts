// The XML tree that later stages see. Every node knows its place in the text.
import type { Encoding } from "../encoding";
import type { Span } from "../span";
import type { Table } from "./table";

/** The syntaxes besides XML. Each is read into the same tree. */
export type Syntax = "json" | "java";

/** How JSON writes a value that is no string: `bare` is a number, a boolean or an array of numbers. */
export type Notation = "bare" | "null" | "[]" | "$ref";

/** The span runs from the name to the closing quote. */
export interface XmlAttribute extends Span {
  readonly name: string;
  readonly value: string;
  /** Just after the opening quote. */
  readonly valueStart: number;
  readonly notation?: Notation | undefined;
}

/** Prefix to namespace URI; the default namespace has the empty prefix. */
export type Scope = ReadonlyMap<string, string>;

export interface XmlElement extends Span {
  readonly kind: "element";
  readonly name: string;
  readonly attributes: readonly XmlAttribute[];
  readonly scope: Scope;
  /** Just after the start tag. */
  readonly contentStart: number;
  /** At the end tag. Both equal `end` in an empty-element tag. */
  readonly contentEnd: number;
  /** The text before the first child; empty where that is only indentation. */
  readonly text: string;
  readonly textEnd: number;
  readonly children: readonly XmlNode[];
  /** The number of elements and notes in its subtree, with itself. Asking makes none of them. */
  readonly size: number;
  /** Where it is in its document's table. */
  readonly row: number;
  /** One child anew, without its siblings. */
  childAt(row: number): XmlNode;
  /** The attributes anew, for a look that does not keep them. */
  readAttributes(): readonly XmlAttribute[];
}

/** A `text` leaf is a run of mixed content that follows a sibling. */
export interface XmlLeaf extends Span {
  readonly kind: "comment" | "instruction" | "doctype" | "text";
  /** The decoded text of a run; for the others, their whole markup. */
  readonly text: string;
}

export type XmlNode = XmlElement | XmlLeaf;

export interface XmlDocument {
  /** The name to use in messages. */
  readonly name: string;
  readonly text: string;
  readonly encoding: Encoding;
  /** Just after the XML declaration, or 0. */
  readonly contentStart: number;
  readonly children: readonly XmlNode[];
  readonly root: XmlElement;
  /** Entities that the document type declares. */
  readonly entities: ReadonlyMap<string, string>;
  readonly syntax?: Syntax;
  /** Where the root only frames the model: its feature that holds the model's own roots. */
  readonly rootsIn?: string | undefined;
  /** Only a file that is no XML lacks one. */
  readonly table?: Table;
  /** For a file that is no model. Its root holds its text, or else a line that stands for its bytes. */
  readonly plain?: { readonly bytes: Uint8Array; readonly isText: boolean };
}

export function prefixOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(":")));
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

export function qualify(prefix: string, local: string): string {
  return prefix ? `${prefix}:${local}` : local;
}

/** The prefix that an attribute of this name declares, if it is a namespace declaration. */
export function declaredPrefix(name: string): string | undefined {
  if (!name.startsWith("xmlns")) return undefined;
  return name.length === 5 ? "" : name[5] === ":" ? name.slice(6) : undefined;
}

export function attributeValue(element: XmlElement, name: string): string | undefined {
  return element.attributes.find((attribute) => attribute.name === name)?.value;
}

export function childElements(element: XmlElement, name?: string): XmlElement[] {
  return element.children.filter(
    (child): child is XmlElement => child.kind === "element" && (name === undefined || child.name === name),
  );
}
