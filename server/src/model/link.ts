import { prefixOf } from "../xml/tree";
import { groupBy, obtain, present, words } from "./collections";
import { findValue, isNameFeature } from "./keys";
import type { Namespaces } from "./namespaces";
import { Paths, type TreeView } from "./paths";
import type { OpenFile, OpenNode, OpenSlot } from "./read";
import type { OpenFeature } from "./schema";
import { featureOf, isWrapper, type ModelNode, type Value } from "./types";

const TYPE_WORD = /^[\w.-]+:[\w.-]+$/;
const EXTERNAL = /^[^#<>"]+#[^#]+$/;
const LOCAL_PATH = /^#?\/\d*(\/|$)/;
/** In a feature of references, a value like this is one too, even if it leads nowhere. */
const PLAUSIBLE = /^[\p{L}\d\s_.:#/@%-]+$/u;
/** A word this long that equals an id does not do so by chance. */
const UNMISTAKABLE = 16;

/** Resolves the references that stay within their file. With `learn`, it first finds out which features hold any. */
export function link(files: readonly OpenFile[], namespaces: Namespaces, learn: boolean): void {
  const resolvers = files.map(({ nodes }) => new Resolver(nodes, namespaces));
  const versions = groupBy(resolvers, ({ path }) => path);
  const tallies = new Map<OpenFeature, Tally>();
  const undeclared: { resolver: Resolver; node: OpenNode; slot: OpenSlot; values: Value[] | undefined }[] = [];

  for (const resolver of resolvers) {
    const siblings = present(versions.get(resolver.path));
    const isKnown = (id: string): boolean => siblings.some(({ ids }) => ids.has(id));
    for (const node of resolver.nodes) {
      if (node.kind !== "element" && node.kind !== "value") continue;
      for (const slot of node.slots) {
        const { role } = slot.feature;
        const feature = node.kind === "value" ? node.feature : slot.feature;
        const declared = role === "link" || feature.rule.reference;
        if (role === "pairs") slot.values = pairsOf(slot.text);
        else if (role !== "plain" && role !== "link") continue;
        else if (declared) slot.values = resolver.values(node, slot);
        else if (declared === false) {
          if (feature.many && slot.attribute) slot.values = words(slot.text).map(plain);
        } else if (slot.text && feature.role === "plain" && !isNameFeature(feature.name)) {
          const read = resolver.mayRefer(slot.text, isKnown) ? resolver.values(node, slot) : undefined;
          const values = read?.every((value) => isLikely(value, isKnown)) ? read : undefined;
          const tally = obtain(tallies, feature, () => ({ total: 0, likely: 0, numeric: 0 }));
          tally.total++;
          if (values) tally.likely++;
          if (values && /^[\d\s/]+$/.test(slot.text)) tally.numeric++;
          undeclared.push({ resolver, node, slot, values });
        }
      }
    }
  }

  if (learn) for (const [feature, tally] of tallies) feature.reference = isReference(tally);
  for (const { resolver, node, slot, values } of undeclared) {
    if (featureOf(node, slot).reference) {
      slot.values = values ?? (PLAUSIBLE.test(slot.text) ? resolver.values(node, slot) : undefined);
    } else if (values?.every(isUnmistakable)) slot.values = values;
  }
  if (learn) inferMany(files);
}

/** A reference holds many values if one of its name ever does. */
function inferMany(files: readonly OpenFile[]): void {
  const lists = new Set<string>();
  for (const { nodes } of files) {
    for (const { slots } of nodes) {
      for (const { values, feature } of slots) if (values && values.length > 1) lists.add(feature.name);
    }
  }
  for (const schema of new Set(files.map((file) => file.schema))) {
    for (const { features } of schema.classes.values()) {
      for (const feature of features.values()) {
        if (feature.reference && feature.rule.many === undefined && lists.has(feature.name)) feature.many = true;
      }
    }
  }
}

interface Tally {
  total: number;
  /** Values that could be references. */
  likely: number;
  /** Those of them that could as well be numbers. */
  numeric: number;
}

function isReference({ total, likely, numeric }: Tally): boolean {
  return numeric === likely ? likely === total : likely * 2 >= total;
}

function isLikely({ target, form, text }: Value, isKnown: (id: string) => boolean): boolean {
  if (target) return true;
  if (form === "id") return isKnown(text.replace(/^#/, ""));
  return form === "path" ? /^(#\/|\/\d*\/@)/.test(text) : EXTERNAL.test(text);
}

function isUnmistakable({ target, form, text }: Value): boolean {
  return target !== undefined && (form === "dotted" || /^#|\/@/.test(text) || text.length >= UNMISTAKABLE);
}

function plain(text: string): Value {
  return { text, type: undefined, plain: text, target: undefined, form: undefined };
}

function pairsOf(text: string): Value[] {
  return (text.match(/\S+(\s+\S+)?/g) ?? []).map((pair) => plain(words(pair).join(" ")));
}

/** The elements at the top of a file. */
export function rootsOf<Node extends { readonly children: readonly Node[] }>(
  file: Node,
  source: (node: Node) => ModelNode,
): Node[] {
  const elementsIn = ({ children }: Node): Node[] => children.filter((child) => source(child).kind === "element");
  return elementsIn(file).flatMap((root) => (isWrapper(source(root)) ? elementsIn(root) : [root]));
}

class Resolver {
  readonly path: string;
  /** Of two elements with one id, the first. */
  readonly ids = new Map<string, ModelNode>();
  private readonly roots: readonly ModelNode[];
  private readonly paths: Paths<ModelNode>;
  private readonly resolved = new Map<string, ModelNode | undefined>();
  /** Such as `Catalog.Goods`, where the format has dotted names. */
  private readonly dottedRoot: string | undefined;

  constructor(
    readonly nodes: readonly OpenNode[],
    private readonly namespaces: Namespaces,
  ) {
    const file = present(nodes[0]);
    this.path = present(file.file).path;
    this.roots = rootsOf<ModelNode>(file, (node) => node);
    this.paths = new Paths(viewOf(this.roots));
    for (const node of nodes.toReversed()) {
      if (node.id !== undefined) this.ids.set(node.id, node);
    }
    for (const node of nodes.toReversed()) {
      if (node.xmiId !== undefined) this.ids.set(node.xmiId, node);
    }
    const [root] = this.roots;
    const name = root?.feature.segment === undefined ? undefined : findValue(root, "name")?.slot.text;
    this.dottedRoot = root && name && `${root.type.name}.${name}`;
  }

  /** A cheap first test, so that prose is not split into words. */
  mayRefer(text: string, isKnown: (id: string) => boolean): boolean {
    const space = text.indexOf(" ");
    const first = space < 0 ? text : text.slice(0, space);
    if (first.includes("#") || first.startsWith("/") || (space > 0 && TYPE_WORD.test(first))) return true;
    return isKnown(first) || this.isDotted(first);
  }

  values(node: ModelNode, slot: OpenSlot): Value[] {
    // A link is one URI, even with a space in it.
    const all = slot.feature.role === "link" ? [slot.text] : words(slot.text);
    const values: Value[] = [];
    for (let at = 0; at < all.length; at++) {
      const word = present(all[at]);
      const type = TYPE_WORD.test(word) && all[at + 1]?.includes("#") ? word : undefined;
      const text = type === undefined ? word : present(all[++at]);
      const scope = node.xml?.kind === "element" ? node.xml.scope : undefined;
      const typed = type && scope?.has(prefixOf(type)) ? this.namespaces.canonical(scope, type) : type;
      const form = this.formOf(text, slot);
      const target = form && this.target(text, form);
      values.push({ text, type, plain: typed === undefined ? text : `${typed} ${text}`, target, form });
    }
    return values;
  }

  private formOf(text: string, slot: OpenSlot): Value["form"] {
    if (LOCAL_PATH.test(text) && !text.includes("#", 1)) return "path";
    if (text.startsWith("#")) return "id";
    if (text.includes("#") || slot.feature.name === "href") return undefined;
    return this.isDotted(text) ? "dotted" : "id";
  }

  private target(text: string, form: NonNullable<Value["form"]>): ModelNode | undefined {
    const fragment = text.startsWith("#") ? text.slice(1) : text;
    if (form === "id") return this.ids.get(fragment);
    if (form === "dotted") return this.dotted(text);
    if (!this.resolved.has(fragment)) this.resolved.set(fragment, this.paths.resolve(fragment));
    return this.resolved.get(fragment);
  }

  private isDotted(text: string): boolean {
    return this.dottedRoot !== undefined && `${text}.`.startsWith(`${this.dottedRoot}.`);
  }

  /** The deepest element that the name reaches: the rest, such as `StandardAttribute.Code`, need not be in the file. */
  private dotted(text: string): ModelNode | undefined {
    const parts = text.split(".");
    let node = this.roots[0];
    for (let at = 2; node && at < parts.length; at += 2) {
      const inSegment = node.children.filter(({ feature }) => feature.segment === parts[at]);
      if (inSegment.length === 0) break;
      node = inSegment.find((child) => findValue(child, "name")?.slot.text === parts[at + 1]);
    }
    return node;
  }
}

function viewOf(roots: readonly ModelNode[]): TreeView<ModelNode> {
  return {
    roots,
    parent: (node) => node.parent,
    children: (node) => node.children,
    feature: (node) => node.feature.local,
    isMany: (node) => node.feature.many,
    value: (node, feature) => findValue(node, feature)?.slot.text,
  };
}
