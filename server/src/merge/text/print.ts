import { obtain, present } from "../../base/collections";
import { opposite, VERSIONS } from "../../match/types";
import { childAt } from "../../model/skipping";
import { documentOf, elementOf, TEXT, type ModelNode } from "../../model/types";
import type { Decoded } from "../../syntax/encoding";
import { blankBefore, indentOf, layoutOf, type Layout } from "../../syntax/layout";
import type { Scope, XmlDocument } from "../../syntax/xml/tree";
import type { Draft } from "../draft";
import { SparseNode } from "../sparse-node";
import { slotsOf, type Merged } from "../tree";
import { rootScope } from "./declarations";
import { Importer, Prefixes } from "./importer";
import { startTag, type StartTag, type TagContext } from "./tag";
import { entitiesOf, losesEntity, untouchedIn } from "./untouched";

/** The text of one file of the result. What no decision touches is copied from the target, character for character. */
export function printFile(draft: Draft, file: Merged): Decoded {
  const target = documentOf(file.template);
  const [head, scope, isUntouched] = [headOf(draft, file), rootScope(draft, file), untouchedIn(file)];
  const keepsScope = [...scope].join("\0") === [...target.root.scope].join("\0");
  if (isUntouched(file) && head === target && keepsScope) return { text: target.text, encoding: target.encoding };
  return new Printer(draft, file, head, scope, isUntouched).print();
}

/** The version whose XML declaration and encoding the result has: theirs if only they changed it, and it holds all text. */
function headOf({ comparison, target }: Draft, { match, template }: Merged): XmlDocument {
  const [own, base, other] = [template, match.base, match[opposite(target)]].map((node) => node && documentOf(node));
  if (other === base) return present(own);
  const head = (document: XmlDocument | undefined): string =>
    JSON.stringify([document?.text.slice(0, document.contentStart), document?.encoding]);
  const fits = other && (other.encoding.name.startsWith("utf-") || other.encoding.name === own?.encoding.name);
  return comparison.threeWay && fits && head(own) === head(base) && head(other) !== head(base) ? other : present(own);
}

class Printer implements TagContext {
  readonly importer: Importer;
  readonly namespaces: TagContext["namespaces"];
  private readonly target: XmlDocument;
  private readonly layout: Layout;
  private readonly keepsTags: boolean;
  private readonly layouts = new Map<XmlDocument, Layout>();
  private readonly agreements = new Map<Scope, Map<Scope, boolean>>();
  private readonly out: string[] = [];

  constructor(
    draft: Draft,
    private readonly file: Merged,
    private readonly head: XmlDocument,
    readonly rootScope: Scope,
    private readonly isUntouched: (node: Merged) => boolean,
  ) {
    this.target = documentOf(file.template);
    const others = VERSIONS.flatMap((version) => file.match[version] ?? []).map(documentOf);
    this.layout = layoutOf(this.target, others);
    const entities = entitiesOf(file);
    this.keepsTags = !losesEntity(file);
    // In a merge, a use of an entity follows the other side's change of its value.
    this.importer = new Importer(this.target, this.layout, this.head.encoding, (name, from) =>
      draft.comparison.threeWay
        ? entities?.has(name) === true
        : from === this.target || entities?.get(name) === from.entities.get(name),
    );
    this.namespaces = draft.comparison.namespaces;
  }

  print(): Decoded {
    const { text, children } = this.target;
    const { contentStart, encoding } = this.head;
    this.out.push(
      this.head === this.target ? text.slice(0, contentStart) : this.head.text.slice(0, contentStart).trim(),
    );
    this.file.children.forEach((child, at) => {
      const isFirst = at === 0 && contentStart === 0;
      const wasFirst = child.placed.position === 0 && documentOf(child.placed).contentStart === 0;
      const isInPlace = this.isOwn(child.placed) && child.placed.parent?.kind === "file";
      if (isFirst) this.out.push(this.target.contentStart ? "" : text.slice(0, children[0]?.start));
      else if (wasFirst) this.out.push(this.layout.lineEnd);
      else this.out.push(isInPlace ? gapBefore(child.placed) : this.lineBreaks(gapBefore(child.placed)));
      this.node(child, new Map(), "");
    });
    this.out.push(text.slice(children.at(-1)?.end));
    return { text: this.out.join(""), encoding };
  }

  refit(blank: string, from: ModelNode, indent: string): string {
    const old = indentAt(from);
    const own = indentOf(blank);
    if (own === undefined || (this.isOwn(from) && old === indent)) return blank;
    const document = documentOf(from);
    const { unit } = obtain(this.layouts, document, () => layoutOf(document));
    const deeper = own.startsWith(old) ? own.slice(old.length) : own;
    const converted =
      unit && this.layout.unit && !this.isOwn(from) ? deeper.replaceAll(unit, this.layout.unit) : deeper;
    return this.lineBreaks(blank) + indent + converted;
  }

  private node(node: Merged, scope: Scope, indent: string): void {
    const { template } = node;
    const xml = present(template.xml);
    const isRoot = node.parent === this.file;
    const staysPut = this.isOwn(template) && indentAt(template) === indent;
    if (xml.kind === "text") {
      this.out.push(this.importer.value(present(slotsOf(node)[0]), new Prefixes(scope, this.namespaces)));
    } else if (xml.kind !== "element") {
      const { from } = present(slotsOf(node)[0]);
      this.out.push(this.importer.markup(sourceOf(from), from));
    } else if (this.isUntouched(node) && staysPut && !isRoot && this.agrees(present(template.parent), scope)) {
      this.out.push(sourceOf(template));
    } else this.element(node, scope, indent, staysPut);
  }

  private element(node: Merged, outer: Scope, indent: string, staysPut: boolean): void {
    const { template } = node;
    const xml = elementOf(template);
    const { text: source } = documentOf(template);
    const content = slotsOf(node).find(({ slot }) => slot.feature.name === TEXT);
    const { name, text, prefixes } =
      (staysPut && this.keepsTags && this.keptTag(node, outer)) || startTag(this, node, outer, indent);
    const wasEmptyTag = xml.end === xml.contentStart;
    const tagEnd = source.slice(attributesEnd(template), xml.contentStart);
    const ownEnd = this.refit(tagEnd.replace(/\/?>$/, ""), template, indent);
    const endTag = `</${name}${wasEmptyTag ? ">" : this.importer.markup(source.slice(xml.contentEnd + 2 + xml.name.length, xml.end), template)}`;
    this.out.push(text);
    const holdsOnlyChildren = template.extent > 1 && !content;
    if (node instanceof SparseNode && holdsOnlyChildren && staysPut && this.agrees(template, prefixes.scope)) {
      this.out.push(ownEnd, ">");
      this.keptChildren(node, prefixes.scope);
      return void this.out.push(endTag);
    }

    const { children } = node;
    if (!content && children.length === 0) {
      const isEmpty = (one: ModelNode): boolean => one.children.length === 0 && !elementOf(one).text;
      const model = [template, ...VERSIONS.flatMap((version) => node.match[version] ?? [])].find(isEmpty);
      const inner =
        model === template ? this.refit(source.slice(xml.contentStart, xml.contentEnd), template, indent) : "";
      if (model && elementOf(model).end > elementOf(model).contentStart) this.out.push(ownEnd, ">", inner, endTag);
      else this.out.push(model === template ? `${ownEnd}/>` : this.emptyEnd(model));
      return;
    }

    this.out.push(wasEmptyTag ? ">" : `${ownEnd}>`);
    if (content) this.out.push(this.importer.value(content, prefixes));
    // In mixed content, all white space is text, and so among the children already.
    if (content || children.some((child) => child.template.kind === "text")) {
      for (const child of children)
        this.node(child, prefixes.scope, this.isOwn(child.template) ? indentAt(child.template) : indent);
    } else this.indentedChildren(node, prefixes.scope, indent, staysPut && template.children.length > 0);
    this.out.push(endTag);
  }

  /** The target's own start tag, if nothing bears on it. Most are written only because something below them has changed. */
  private keptTag({ template, tagged, slots, parent }: Merged, scope: Scope): StartTag | undefined {
    const xml = elementOf(template);
    const isPlain =
      parent !== this.file &&
      template.parent?.kind === "element" &&
      xml.scope === elementOf(present(template.parent)).scope;
    if (slots || tagged !== template || !isPlain || !this.agrees(present(template.parent), scope)) return undefined;
    const text = this.target.text.slice(xml.start, attributesEnd(template));
    return { name: xml.name, text, prefixes: new Prefixes(scope, this.namespaces) };
  }

  /** All between the children that were built is the target's own text. */
  private keptChildren({ template, built }: SparseNode, scope: Scope): void {
    const { contentStart, contentEnd } = elementOf(template);
    let done = contentStart;
    for (const child of built) {
      const { start, end } = present(child.template.xml);
      this.out.push(this.target.text.slice(done, start));
      this.node(child, scope, indentAt(child.template));
      done = end;
    }
    this.out.push(this.target.text.slice(done, contentEnd));
  }

  /** With `keepsGaps`, the children that were there keep the white space before them. */
  private indentedChildren({ template, children }: Merged, scope: Scope, indent: string, keepsGaps: boolean): void {
    let gap = "";
    for (const child of children) {
      const own = gapBefore(child.placed);
      const stays = keepsGaps && child.placed.parent === template;
      gap = stays ? own : this.newGap(own, child.placed, keepsGaps ? template : undefined, indent);
      this.out.push(gap);
      this.node(child, scope, indentOf(gap) ?? (stays ? indentAt(child.placed) : indent));
    }
    const closing = gapAfterChildren(template);
    if (keepsGaps) this.out.push(closing);
    else if (indentOf(gap) !== undefined) this.out.push(this.lineBreaks(closing), indent);
    else if (indentOf(closing) === undefined) this.out.push(closing);
  }

  /** The white space before a child that is new at its place: as its siblings have it, or as the file has. */
  private newGap(own: string, child: ModelNode, siblingsIn: ModelNode | undefined, indent: string): string {
    const siblings = siblingsIn?.children ?? [];
    const sibling = siblings.at(-1)?.kind === "note" ? siblings[0] : siblings.at(-1);
    if (sibling) {
      const model = gapBefore(sibling);
      const siblingIndent = indentOf(model);
      return siblingIndent === undefined ? model : this.lineBreaks(own) + siblingIndent;
    }
    if (this.layout.compact) return "";
    const document = documentOf(child);
    const isInline = indentOf(own) === undefined && child.parent?.kind === "element";
    if (isInline && !obtain(this.layouts, document, () => layoutOf(document)).compact) return own;
    return this.lineBreaks(child.parent?.kind === "file" ? "" : own) + indent + this.layout.unit;
  }

  /** As many line ends as some white space has, and at least one. */
  private lineBreaks(blank: string): string {
    return this.layout.lineEnd.repeat(blank.match(/\r\n?|\n/g)?.length ?? 1);
  }

  private emptyEnd(model: ModelNode | undefined): string {
    if (!model || this.target.text.includes("/>")) return this.layout.emptyEnd;
    return sourceOf(model).endsWith(" />") ? " />" : "/>";
  }

  /** Whether the prefixes in force under a node still mean the same, as far as they are still declared. */
  private agrees(parent: ModelNode, scope: Scope): boolean {
    if (parent.kind === "file") return false;
    const before = elementOf(parent).scope;
    const { namespaces, target } = this;
    return obtain(
      obtain(this.agreements, before, () => new Map<Scope, boolean>()),
      scope,
      () => {
        // The root only stops declaring what nothing uses any more.
        const isDropped = (prefix: string): boolean =>
          !scope.has(prefix) && before.get(prefix) === target.root.scope.get(prefix);
        return ["", ...before.keys()].every(
          (prefix) =>
            isDropped(prefix) ||
            (namespaces.keyIn(before, prefix) === namespaces.keyIn(scope, prefix) && (!prefix || scope.has(prefix))),
        );
      },
    );
  }

  private isOwn(node: ModelNode): boolean {
    return documentOf(node) === this.target;
  }
}

/** Where the white space and the bracket that end a start tag begin. */
function attributesEnd(node: ModelNode): number {
  const { contentStart, end } = elementOf(node);
  const bracket = contentStart - (contentStart === end ? 2 : 1);
  return bracket - blankBefore(documentOf(node).text, bracket).length;
}

function sourceOf(node: ModelNode): string {
  const { start, end } = present(node.xml);
  return documentOf(node).text.slice(start, end);
}

function gapBefore(node: ModelNode): string {
  const document = documentOf(node);
  const parent = present(node.parent);
  const from =
    (node.position > 0 ? childAt(parent, node.position - 1)?.xml?.end : undefined) ??
    (parent.kind === "file" ? document.contentStart : elementOf(parent).textEnd);
  return document.text.slice(from, node.xml?.start);
}

function gapAfterChildren(node: ModelNode): string {
  const last = node.children.at(-1)?.xml;
  return last ? documentOf(node).text.slice(last.end, elementOf(node).contentEnd) : "";
}

/** The indentation of the line that a node starts, or else that of its parent's. */
function indentAt(node: ModelNode): string {
  if (node.parent?.kind !== "element") return "";
  return indentOf(blankBefore(documentOf(node).text, present(node.xml).start)) ?? indentAt(node.parent);
}
