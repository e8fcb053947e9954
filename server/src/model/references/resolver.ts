// Finds the target of a reference: by id, by path or by dotted name.
import { present, words } from "../../base/collections";
import { folderOf } from "../../base/paths";
import { localName, prefixOf, type Scope } from "../../syntax/xml/tree";
import { findValue } from "../keys";
import { childAt, countChildren } from "../skipping";
import type { Namespaces } from "../read/namespaces";
import { MutableSlot, type FileBeingRead } from "../read/nodes";
import { isWrapper, slotOf, type ModelFile, type ModelNode, type Value } from "../types";
import { Ids, ValueWithSkippedTarget } from "./ids";
import { Neighbours, type LinkedFile, type Neighbour } from "./neighbours";
import { Paths, type TreeView } from "./paths";

const TYPE_WORD = /^[\w.-]+:[\w.-]+$/;
const LOCAL_PATH = /^#?\/\d*(\/|$)/;

/** The elements at the top of a file. */
export function rootsOf<Node extends { readonly children: readonly Node[] }>(
  file: Node,
  source: (node: Node) => ModelNode,
): Node[] {
  const elementsIn = ({ children }: Node): Node[] => children.filter((child) => source(child).kind === "element");
  const rootsIn = source(file).file?.document.rootsIn;
  return elementsIn(file).flatMap((root) => {
    if (rootsIn !== undefined) return elementsIn(root).filter((child) => source(child).feature.local === rootsIn);
    return isWrapper(source(root)) ? elementsIn(root) : [root];
  });
}

/** Without reading the others, of which a file may have thousands. */
export function firstRootOf(file: ModelNode): ModelNode | undefined {
  const top = file.children.find(({ kind }) => kind === "element");
  const first = top && isWrapper(top) && countChildren(top) > 0 ? childAt(top, 0) : undefined;
  return first?.kind === "element" ? first : rootsOf(file, (node) => node)[0];
}

export function linksByName({ formats }: ModelFile): boolean {
  return formats.some(({ links }) => links === "by-file-name");
}

/** Reads the references in one file, and finds their targets: in it, or in a set among its neighbours. */
export class Resolver implements LinkedFile {
  readonly path: string;
  readonly folder: string;
  readonly byName: boolean;
  readonly hasDottedNames: boolean;
  neighbours: Neighbours | undefined = undefined;
  readonly ids: Ids;
  private readonly root: ModelNode | undefined;
  private paths: Paths<ModelNode> | undefined = undefined;
  private readonly resolved = new Map<string, ModelNode | undefined>();
  /** Such as `Catalog.Goods`, where the format has dotted names. */
  private readonly dottedRoot: string | undefined;
  /** A file may refer to itself by this. */
  readonly uri: string | undefined;

  constructor(
    readonly home: FileBeingRead,
    private readonly namespaces: Namespaces,
  ) {
    const file = present(home.nodes[0]);
    this.path = present(file.file).path;
    this.folder = folderOf(this.path);
    this.byName = linksByName(present(file.file));
    this.hasDottedNames = present(file.file).formats.some(({ dottedNames }) => dottedNames);
    this.ids = new Ids(home);
    const root = (this.root = firstRootOf(file));
    const name = root?.feature.segment === undefined ? undefined : findValue(root, "name")?.slot.text;
    this.uri = root && (slotOf(root, "nsURI") ?? slotOf(root, "targetNamespace"))?.text;
    this.dottedRoot = root && name && `${root.type.name}.${name}`;
  }

  /** A cheap first test, so that prose is not split into words. */
  mayRefer(text: string, isKnown: (id: string) => boolean): boolean {
    const space = text.indexOf(" ");
    const first = space < 0 ? text : text.slice(0, space);
    if (first.includes("#") || first.startsWith("/") || (space > 0 && TYPE_WORD.test(first))) return true;
    return isKnown(first) || this.isDotted(first);
  }

  values(node: ModelNode, slot: MutableSlot): Value[] {
    // A link is one URI, even with a space in it.
    const all = slot.feature.role === "link" ? [slot.text] : words(slot.text);
    const scope = node.xml?.kind === "element" ? node.xml.scope : undefined;
    if (all.length === 1) return [this.value(present(all[0]), undefined, scope, slot)];
    const values: Value[] = [];
    for (let at = 0; at < all.length; at++) {
      const word = present(all[at]);
      const type = all[at + 1]?.includes("#") && TYPE_WORD.test(word) ? word : undefined;
      values.push(this.value(type === undefined ? word : present(all[++at]), type, scope, slot));
    }
    // Without the room that growing left in it.
    return values.slice();
  }

  /** `type` is the `prefix:Type` before it. */
  private value(text: string, type: string | undefined, scope: Scope | undefined, slot: MutableSlot): Value {
    const typed = type && scope?.has(prefixOf(type)) ? this.namespaces.canonical(scope, type) : type;
    const cut = text.indexOf("#");
    const neighbour = cut > 0 ? this.neighbours?.at(this, text.slice(0, cut)) : undefined;
    if (neighbour) return linkTo(neighbour, text, cut, type, typed);
    // A reference may be a qualified name, which is ours if its prefix stands for the file's target namespace.
    const space =
      text.includes(":") && TYPE_WORD.test(text) && !this.ids.find(text) ? scope?.get(prefixOf(text)) : undefined;
    const form = space === undefined ? this.formOf(text, slot) : space === this.uri ? "id" : undefined;
    const plain = typed === undefined ? text : `${typed} ${text}`;
    const name = space === undefined ? text : localName(text);
    const deferred = form === "id" ? this.deferred(name.slice(name.indexOf("#") + 1), text, type, plain) : undefined;
    return deferred ?? { text, type, plain, target: form && this.target(name, form), form };
  }

  deferred(id: string, text: string, type: string | undefined, plain: string): Value | undefined {
    const isPlainId = this.dottedRoot === undefined && !id.includes("?");
    return isPlainId && this.ids.needsSearch(id)
      ? new ValueWithSkippedTarget(text, type, plain, this.ids, id)
      : undefined;
  }

  find(fragment: string): ModelNode | undefined {
    return this.target(fragment, fragment.startsWith("/") ? "path" : this.isDotted(fragment) ? "dotted" : "id");
  }

  private formOf(text: string, slot: MutableSlot): Value["form"] {
    if (LOCAL_PATH.test(text) && !text.includes("#", 1)) return "path";
    if (text.startsWith("#")) return "id";
    if (this.uri && text.startsWith(`${this.uri}#/`)) return "path";
    if (text.includes("#") || slot.feature.name === "href") return undefined;
    return this.isDotted(text) ? "dotted" : "id";
  }

  private target(text: string, form: NonNullable<Value["form"]>): ModelNode | undefined {
    const fragment = text.slice(text.indexOf("#") + 1);
    // UML may follow an id with a qualified name, as in `_id?Model/Class?`.
    if (form === "id") return this.ids.find(fragment) ?? this.ids.find(fragment.replace(/\?.*\?$/, ""));
    if (form === "dotted") return this.dotted(text);
    this.paths ??= new Paths(viewOf(rootsOf<ModelNode>(present(this.home.nodes[0]), (node) => node)));
    if (!this.resolved.has(fragment)) this.resolved.set(fragment, this.paths.resolve(fragment));
    return this.resolved.get(fragment);
  }

  private isDotted(text: string): boolean {
    return this.dottedRoot !== undefined && `${text}.`.startsWith(`${this.dottedRoot}.`);
  }

  /** The deepest element that the name reaches: the rest, such as `StandardAttribute.Code`, need not be in the file. */
  private dotted(text: string): ModelNode | undefined {
    const parts = text.split(".");
    let node = this.root;
    for (let at = 2; node && at < parts.length; at += 2) {
      const inSegment = node.children.filter(({ feature }) => feature.segment === parts[at]);
      if (inSegment.length === 0) break;
      node = inSegment.find((child) => findValue(child, "name")?.slot.text === parts[at + 1]);
    }
    return node;
  }
}

/** Without a target, a link goes by the path that it leads to, which is the same from any folder. */
function linkTo(
  file: Neighbour,
  text: string,
  cut: number,
  type: string | undefined,
  typed: string | undefined,
): Value {
  const fragment = text.slice(cut + 1);
  const address = text.startsWith(file.path) ? text : `${file.path}#${fragment}`;
  const form = !file.isKnown ? undefined : fragment.startsWith("/") ? "path" : "id";
  const plain = typed === undefined ? address : `${typed} ${address}`;
  const deferred = form === "id" ? file.resolver?.deferred(fragment, text, type, plain) : undefined;
  return deferred ?? { text, type, plain, target: file.resolver?.find(fragment), form };
}

export function viewOf(roots: readonly ModelNode[]): TreeView<ModelNode> {
  const top = roots[0]?.parent;
  return {
    roots,
    parent: ({ parent }) => (parent?.kind === "element" && parent !== top && !isWrapper(parent) ? parent : undefined),
    children: (node) => node.children,
    feature: (node) => node.feature,
    type: (node) => node.type,
    isMany: (node) => node.feature.many,
    value: (node, feature) => findValue(node, feature)?.slot.text,
  };
}
