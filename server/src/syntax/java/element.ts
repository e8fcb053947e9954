// A Java element is its own text, with places for its attributes and lists for its children.
import { joined, present } from "../../base/collections";
import { TreeElement } from "../element";
import type { Span } from "../span";
import type { XmlAttribute } from "../xml/tree";
import { spell, spellComments, type Token, type Tokens } from "./tokens";

/** The attribute with all that an element's places and lists leave out. For a statement, that is its whole own text. */
export const CODE = "code";
/** The comments before an element, those after it on its line, and those within its own text. */
export const [COMMENT, REMARK, INNER_COMMENTS] = ["comment", "remark", "innerComments"];

/** An element before it knows its siblings, and so its comments. Its span is that of its code. */
export interface Outline extends Span {
  readonly feature: string;
  readonly className: string;
  /** Siblings stand in the order of this, as an `else` must be last. */
  readonly rank?: number;
  /** Where each attribute is or would be, with the white space that would go with it. */
  readonly places?: Readonly<Record<string, Span>>;
  readonly lists?: readonly List<Outline>[];
  /** Stands for the attribute `code`, which is else its text outside its lists. */
  readonly code?: string;
  /** What tells it from its siblings, and what sentences call it. Both are by default its code. */
  readonly identity?: string;
  readonly caption?: string;
}

/** Its span is the room between its brackets. */
export interface List<Item> extends Span {
  readonly name: string;
  readonly separator?: "," | "else" | undefined;
  readonly items: readonly Item[];
}

export class JavaElement extends TreeElement {
  private constructor(
    readonly outline: Outline,
    whole: Span,
    attributes: readonly XmlAttribute[],
    readonly lists: readonly List<JavaElement>[],
  ) {
    super(outline.feature, whole, attributes, childrenIn(lists), outline.className);
  }

  /** `whole` takes in the comments around it. */
  static of(outline: Outline, tokens: Tokens, whole: Span = outline): JavaElement {
    const lists = outline.lists?.map((list) => withElements(list, tokens)) ?? NONE;
    const { places } = outline;
    const attributes: XmlAttribute[] = [];
    const code = outline.code ?? spell(ownTokens(outline, tokens));
    for (const name in places) {
      const place = present(places[name]);
      add(attributes, name, spell(tokens.codeIn(place)), place);
    }
    add(attributes, CODE, code, outline);
    add(attributes, "identity", outline.identity ?? code, outline);
    add(attributes, "caption", outline.caption ?? code, outline);
    if (tokens.hasCommentsIn(whole)) addComments(attributes, outline, whole, lists, tokens);
    return new JavaElement(outline, whole, attributes, lists);
  }
}

const NONE: readonly never[] = [];

function childrenIn(lists: readonly List<JavaElement>[]): readonly JavaElement[] {
  return lists.length > 1 ? joined(lists.map(({ items }) => items)) : (lists[0]?.items ?? NONE);
}

function add(attributes: XmlAttribute[], name: string, value: string, { start, end }: Span): void {
  if (value) attributes.push({ name, value, start, valueStart: start, end: end + 1 });
}

function addComments(
  attributes: XmlAttribute[],
  own: Span,
  whole: Span,
  lists: readonly List<JavaElement>[],
  tokens: Tokens,
): void {
  const [before, after] = [
    { start: whole.start, end: own.start },
    { start: own.end, end: whole.end },
  ];
  add(attributes, COMMENT, spellComments(tokens.commentsIn(before)), before);
  add(attributes, REMARK, spellComments(tokens.commentsIn(after)), after);
  const inner = outside(own, childrenIn(lists)).flatMap((span) => tokens.commentsIn(span));
  add(attributes, INNER_COMMENTS, spellComments(inner), own);
}

/** Those outside its lists, with a sign in the place of each that is a block. */
export function ownTokens(outline: Outline, tokens: Tokens): Token[] {
  const { lists } = outline;
  if (!lists?.length) return tokens.codeIn(outline);
  return joined(
    outside(outline, lists).map((span, at) => {
      const own = tokens.codeIn(span);
      return at < lists.length && own.at(-1)?.text === "{"
        ? [...own, { text: "…", start: span.end, end: span.end }]
        : own;
    }),
  );
}

function outside({ start, end }: Span, holes: readonly Span[]): Span[] {
  return [...holes, { start: end }].map((hole, at) => ({ start: holes[at - 1]?.end ?? start, end: hole.start }));
}

function withElements(list: List<Outline>, tokens: Tokens): List<JavaElement> {
  const { name, separator, start, end } = list;
  const items = tokens.hasCommentsIn(list)
    ? withComments(list, tokens)
    : list.items.map((item) => JavaElement.of(item, tokens));
  return { name, separator, start, end, items };
}

/** A comment belongs to the item before it on its line, or before a separator, and else to the item after it. */
function withComments({ start, end, separator, items }: List<Outline>, tokens: Tokens): JavaElement[] {
  let free = start;
  return items.map((item) => {
    const [first] = tokens.commentsIn({ start: free, end: item.start });
    const next = tokens.after(item.end);
    const following = tokens.commentsIn({ start: item.end, end: Math.min(end, next?.start ?? end) });
    const isBeforeSeparator = separator !== undefined && next?.text === separator;
    const remarks = following.filter(
      ({ start: at }) => isBeforeSeparator || !/[\r\n]/.test(tokens.source.slice(item.end, at)),
    );
    const whole = { start: first?.start ?? item.start, end: remarks.at(-1)?.end ?? item.end };
    free = whole.end;
    return JavaElement.of(item, tokens, whole);
  });
}
