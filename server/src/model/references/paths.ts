// EMF's fragment paths: how they are followed, and how they are written.
import { groupBy, obtain, present } from "../../base/collections";
import { unescapeUri } from "../../base/paths";
import type { XmlDocument } from "../../syntax/xml/tree";
import type { Feature, ModelClass } from "../types";

/** What a path needs to know of a tree, so that inputs and merge results share one way to read and spell paths. */
export interface TreeView<Node> {
  readonly roots: readonly Node[];
  parent(node: Node): Node | undefined;
  children(node: Node): readonly Node[];
  /** The feature that holds it. */
  feature(node: Node): Feature;
  type(node: Node): ModelClass;
  isMany(node: Node): boolean;
  value(node: Node, feature: string): string | undefined;
}

/** How one segment names a child: `Order`, `@states.2`, `@layout` or `@views[name='A']`. */
export type SegmentStyle =
  { readonly kind: "name" | "index" | "single" } | { readonly kind: "keys"; readonly keys: readonly string[] };

const POSITIONAL = /^@([^.[]+)(?:\.(\d+))?$/;
const KEYED = /^@([^.[]+)\[(.*)\]$/;
const PREDICATE = /([^=,]+)=(?:'([^']*)'|"([^"]*)"|null)/g;

/** EMF's fragment paths, such as `//Order/buyer` and `/1/@states.0`. */
export class Paths<Node> {
  private readonly indexes = new Map<Node, Map<string, Map<string, Node[]>>>();
  private readonly ranks = new Map<readonly Node[], Map<Node, number>>();

  constructor(private readonly tree: TreeView<Node>) {}

  resolve(path: string): Node | undefined {
    const [, root = "", ...segments] = path.split("/");
    let node = /^\d*$/.test(root) ? this.tree.roots[Number(root)] : undefined;
    for (const segment of segments) node = node && this.step(node, segment);
    return node;
  }

  /** `styleOf` may ask for a style that a child cannot have; it then gets its position. */
  spell(target: Node, styleOf: (node: Node) => SegmentStyle | undefined): string {
    const { roots } = this.tree;
    const segments: string[] = [];
    let node = target;
    for (let parent = this.tree.parent(node); parent; node = parent, parent = this.tree.parent(node)) {
      segments.push(this.segment(parent, node, styleOf(node)));
    }
    return ["", roots.length > 1 ? this.rank(roots, node) : "", ...segments.reverse()].join("/");
  }

  private step(parent: Node, segment: string): Node | undefined {
    const positional = POSITIONAL.exec(segment);
    if (positional) return this.inFeature(parent, present(positional[1]))[Number(positional[2] ?? 0)];
    const keyed = KEYED.exec(segment);
    if (keyed) {
      const predicates = [...present(keyed[2]).matchAll(PREDICATE)];
      const keys = predicates.map((predicate) => present(predicate[1]));
      const wanted = predicates.map((predicate) => unescapeUri(predicate[2] ?? predicate[3] ?? ""));
      return this.withKeys(parent, keys, present(keyed[1]), wanted)[0];
    }
    const [, name = "", count = "0"] = /^(.*?)(?:\.(\d+))?$/s.exec(segment) ?? [];
    return this.named(parent, unescapeName(segment))[0] ?? this.named(parent, unescapeName(name))[Number(count)];
  }

  private segment(parent: Node, node: Node, style: SegmentStyle | undefined): string {
    const { tree } = this;
    const feature = this.featureName(node);
    const name = style?.kind === "name" ? this.nameOf(node) : undefined;
    if (name !== undefined) {
      const count = this.rank(this.named(parent, name), node);
      const written = name.startsWith("\0") ? `%${escape(name.slice(1))}%` : escape(name);
      return count ? `${written}.${count}` : written;
    }
    if (style?.kind === "keys") {
      const values = style.keys.map((key) => this.keyOf(node, key));
      const wanted = values.map((value) => value ?? "");
      const predicates = style.keys.map((key, at) => {
        const value = values[at];
        return `${key}=${value === undefined ? "null" : `'${escape(value)}'`}`;
      });
      if (this.withKeys(parent, style.keys, feature, wanted)[0] === node) return `@${feature}[${predicates.join(",")}]`;
    }
    const siblings = this.inFeature(parent, feature);
    const isSingle = style?.kind === "single" || (style?.kind !== "index" && !tree.isMany(node));
    return isSingle && siblings.length === 1 ? `@${feature}` : `@${feature}.${this.rank(siblings, node)}`;
  }

  /** An annotation goes by its source, which a leading NUL keeps apart from names. */
  private nameOf(node: Node): string | undefined {
    if (this.featureName(node) !== "eAnnotations") return this.tree.value(node, "name");
    const source = this.tree.value(node, "source");
    return source === undefined ? undefined : `\0${source}`;
  }

  private named(parent: Node, name: string): readonly Node[] {
    return this.index(parent, "name", (child) => this.nameOf(child)).get(name) ?? [];
  }

  private inFeature(parent: Node, feature: string): readonly Node[] {
    return (
      this.index(parent, "feature", (child) => this.featureName(child)).get(feature) ??
      this.index(parent, "tag", (child) => this.tree.feature(child).local).get(feature) ??
      []
    );
  }

  /** A path has the metamodel's names, even where ExtendedMetaData gives the XML other ones. */
  private featureName(node: Node): string {
    const { meta, local } = this.tree.feature(node);
    return meta?.name ?? local;
  }

  /** EMF does not write a key that has its default. */
  private keyOf(node: Node, key: string): string | undefined {
    const type = this.tree.type(node);
    const written = type.xmlNameOf(key);
    return this.tree.value(node, written) ?? type.defaultOf(written);
  }

  private withKeys(parent: Node, keys: readonly string[], feature: string, wanted: readonly string[]): readonly Node[] {
    const valuesOf = (child: Node): string => keys.map((key) => this.keyOf(child, key)).join("\0");
    return (
      this.index(parent, `${feature}[${keys.join()}]`, valuesOf, this.inFeature(parent, feature)).get(
        wanted.join("\0"),
      ) ?? []
    );
  }

  private index(
    parent: Node,
    by: string,
    keyOf: (child: Node) => string | undefined,
    among?: readonly Node[],
  ): Map<string, Node[]> {
    const indexes = obtain(this.indexes, parent, () => new Map<string, Map<string, Node[]>>());
    return obtain(indexes, by, () => groupBy(among ?? this.tree.children(parent), keyOf));
  }

  private rank(siblings: readonly Node[], node: Node): number {
    return obtain(this.ranks, siblings, () => new Map(siblings.map((sibling, at) => [sibling, at]))).get(node) ?? 0;
  }
}

const withPaths = new WeakMap<XmlDocument, boolean>();

/** False if nothing in a document even starts as a path does. */
export function mayHavePaths(document: XmlDocument): boolean {
  if (!withPaths.has(document)) withPaths.set(document, /\/[/\d"'\s<](?<=["'#\s>]..)/.test(document.text));
  return withPaths.get(document) ?? true;
}

/** The style of each segment after the root's. */
export function stylesOf(path: string): SegmentStyle[] {
  const [, , ...segments] = path.slice(path.indexOf("#") + 1).split("/");
  return segments.map((segment): SegmentStyle => {
    const predicates = KEYED.exec(segment)?.[2];
    if (predicates)
      return { kind: "keys", keys: [...predicates.matchAll(PREDICATE)].map((found) => present(found[1])) };
    const positional = POSITIONAL.exec(segment);
    return { kind: !positional ? "name" : positional[2] === undefined ? "single" : "index" };
  });
}

function escape(text: string): string {
  return text.replace(/[\0- "#%&',/:<>]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}

function unescapeName(segment: string): string {
  return /^%.+%$/.test(segment) ? `\0${unescapeUri(segment.slice(1, -1))}` : unescapeUri(segment);
}
