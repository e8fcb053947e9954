// The elements that JSON and Java are read into. They look like XML's, so that later stages need not know the syntax.
import type { Span } from "./span";
import type { Scope, XmlAttribute, XmlElement, XmlNode } from "./xml/tree";

export const NO_SCOPE: Scope = new Map();

/** The name of the attribute that makes an element a mere value of its parent. */
export const VALUE = "#text";

export class TreeElement implements XmlElement {
  readonly kind = "element";
  readonly start: number;
  readonly end: number;
  readonly size: number;

  constructor(
    /** The feature of its parent that holds it. */
    readonly name: string,
    { start, end }: Span,
    readonly attributes: readonly XmlAttribute[],
    readonly children: readonly XmlNode[],
    /** Where the syntax tells it; else the rules do. */
    readonly className?: string,
  ) {
    this.start = start;
    this.end = end;
    this.size = children.reduce((sum, child) => sum + (child.kind === "element" ? child.size : 1), 1);
  }

  get scope(): Scope {
    return NO_SCOPE;
  }

  get text(): string {
    return "";
  }

  get contentStart(): number {
    return this.start;
  }

  get textEnd(): number {
    return this.start;
  }

  get contentEnd(): number {
    return this.end;
  }

  /** There is no table, so nothing below it is ever skipped. */
  get row(): number {
    return 0;
  }

  childAt(): XmlNode {
    return this;
  }

  readAttributes(): readonly XmlAttribute[] {
    return this.attributes;
  }
}
