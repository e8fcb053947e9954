import { declaredPrefix, prefixOf, type Scope, type XmlAttribute, type XmlElement, type XmlNode } from "../xml/tree";
import { present } from "./collections";
import { applyInferred, ID_NAMES } from "./infer";
import { Namespaces } from "./namespaces";
import { LazyNode, OpenSlot, ReadNode, type OpenFile, type OpenNode } from "./open";
import type { SourceFile } from "./read";
import { Schema, type OpenClass, type OpenFeature } from "./schema";
import { elementOf, extentOf, TEXT } from "./types";

/** Makes the nodes of one side. */
export class Reader {
  readonly awake: OpenNode[] = [];
  readonly twins: OpenNode[];
  private readonly ranks: ReadonlyMap<XmlNode, number>;

  constructor(
    private readonly namespaces: Namespaces,
    /** The index of the next node. */
    public next: number,
    private readonly inSet: boolean,
    twins: readonly XmlElement[],
    /** The twins of the first side, unless this is it. */
    private readonly firstTwins: readonly OpenNode[] | undefined,
  ) {
    this.ranks = new Map(twins.map((xml, rank) => [xml, rank]));
    this.twins = new Array<OpenNode>(twins.length);
  }

  read(sources: readonly SourceFile[], schemaFor: (path: string) => Schema): { root: OpenNode; files: OpenFile[] } {
    const type = schemaFor(sources[0]?.path ?? "").classNamed("#model");
    const root = new ReadNode(
      "model",
      this.next++,
      undefined,
      0,
      type.feature("#model"),
      type,
      undefined,
      undefined,
      false,
    );
    this.awake.push(root);
    const files = sources.map(({ path, document }, position): OpenFile => {
      const schema = schemaFor(path);
      const home: OpenFile = {
        file: { path, document, formats: schema.formats, inSet: this.inSet },
        nodes: [],
        schema,
        isBare: !document.root.scope.get(prefixOf(document.root.name)),
        wake: (parent) => this.wake(parent),
        slotsOf: (node) => this.slotsOf(node, elementOf(node), elementOf(node).attributes),
      };
      const node = new ReadNode(
        "file",
        this.next++,
        root,
        position,
        type.feature("#file"),
        schema.classNamed("#file"),
        undefined,
        home,
        false,
      );
      this.fill(node, document.children);
      return home;
    });
    root.children = files.map(({ nodes }) => present(nodes[0]));
    return { root, files };
  }

  private fill(node: OpenNode, children: readonly XmlNode[]): void {
    this.awake.push(node);
    node.home?.nodes.push(node);
    if (children.length === 0) return;
    node.children = children.map((xml, position) => {
      const rank = this.ranks.size ? this.ranks.get(xml) : undefined;
      const like = rank === undefined ? undefined : this.firstTwins?.[rank];
      const child =
        like?.parent?.type === node.type && like.parent.layout === node.layout
          ? nodeLike(like, this.next, node, position, xml)
          : this.node(xml, node, position, this.next, rank !== undefined);
      this.next += extentOf(child);
      if (rank !== undefined) this.twins[rank] = child;
      this.fill(child, xml.kind === "element" && !child.dormant ? xml.children : NONE);
      return child;
    });
  }

  private wake(parent: OpenNode): OpenNode[] {
    let index = parent.index + 1;
    let last: OpenFeature | undefined;
    return elementOf(parent).children.map((xml, position) => {
      const child = this.node(xml, parent, position, index, true);
      const { feature } = child;
      index += extentOf(child);
      // Inference may have seen no two of these.
      if (feature === last) feature.many = feature.rule.many ?? true;
      last = feature;
      applyInferred(child);
      return child;
    });
  }

  private node(xml: XmlNode, parent: OpenNode, position: number, index: number, dormant: boolean): OpenNode {
    const home = present(parent.home);
    if (xml.kind === "element") return this.element(xml, parent, home, position, index, dormant);
    const type = home.schema.classNamed(`#${xml.kind}`);
    const node = new ReadNode(
      xml.kind === "text" ? "text" : "note",
      index,
      parent,
      position,
      parent.type.feature(`#${xml.kind}`),
      type,
      xml,
      home,
      dormant,
    );
    node.slots = [new OpenSlot(type.feature(TEXT), xml.text, undefined, undefined)];
    return node;
  }

  private element(
    xml: XmlElement,
    parent: OpenNode,
    home: OpenFile,
    position: number,
    index: number,
    dormant: boolean,
  ): OpenNode {
    const { namespaces } = this;
    const { schema } = home;
    const { scope } = xml;
    const attributes = dormant ? xml.readAttributes() : xml.attributes;
    const tag = namespaces.canonical(scope, xml.name);
    const feature = parent.type.feature(tag);
    const isTop = parent.kind === "file";
    const tagIsType = isTop || (!feature.meta && (tag.includes(":") || home.isBare));
    const written = this.writtenType(attributes, scope);
    const type =
      written !== undefined
        ? schema.classNamed(written)
        : tagIsType
          ? schema.classNamed(tag)
          : (feature.implied ??= schema.classIn(parent.type, feature));
    const xmiId = dormant ? this.soleId(attributes, scope, type) : undefined;
    const node = new (xmiId === undefined ? ReadNode : LazyNode)(
      "element",
      index,
      parent,
      position,
      feature,
      type,
      xml,
      home,
      dormant,
    );
    node.xmiId = xmiId;
    node.tagIsType = tagIsType;
    node.layout = parent.layout || feature.layout || type.layout;
    if (node instanceof ReadNode) node.slots = this.slotsOf(node, xml, attributes);
    return node;
  }

  /** The xmi:id, if nothing else in a tag can bear on what kind of node it is, or on its identity. */
  private soleId(attributes: readonly XmlAttribute[], scope: Scope, type: OpenClass): string | undefined {
    let xmiId: string | undefined;
    const isPlain = attributes.every(({ name, value }) => {
      const feature = type.feature(this.namespaces.canonicalAttribute(scope, name));
      if (feature.role === "xmi-id") xmiId = value;
      return feature.role !== "id" && feature.role !== "link" && !ID_NAMES.has(feature.name);
    });
    return isPlain ? xmiId : undefined;
  }

  private slotsOf(
    node: OpenNode,
    { scope, text }: XmlElement,
    attributes: readonly XmlAttribute[],
  ): readonly OpenSlot[] {
    const { namespaces } = this;
    const { type } = node;
    const sleeper = node.dormant ? node : undefined;
    const isTop = node.parent?.kind === "file";
    const slots = (isTop ? attributes.filter(({ name }) => declaredPrefix(name) === undefined) : attributes).map(
      (attribute) => {
        const own = type.feature(namespaces.canonicalAttribute(scope, attribute.name));
        if (own.role === "xmi-id") node.xmiId = attribute.value;
        const value = own.role === "type" ? namespaces.canonical(scope, attribute.value) : attribute.value;
        return new OpenSlot(own, value, attribute, sleeper);
      },
    );
    if (text) slots.push(new OpenSlot(type.feature(TEXT), text, undefined, sleeper));
    return slots.length ? slots : NONE;
  }

  private writtenType(attributes: readonly XmlAttribute[], scope: Scope): string | undefined {
    for (const { name, value } of attributes) {
      const own = name.length > 5 ? this.namespaces.canonicalAttribute(scope, name) : name;
      if ((own === "xsi:type" || own === "xmi:type") && !/(^|:)$/.test(value))
        return this.namespaces.canonical(scope, value);
    }
    return undefined;
  }
}

/** A twin in a later version is what its counterpart is, so not even its tag is read. */
function nodeLike(like: OpenNode, index: number, parent: OpenNode, position: number, xml: XmlNode): OpenNode {
  const node = new LazyNode("element", index, parent, position, like.feature, like.type, xml, parent.home, true);
  node.like = like;
  node.tagIsType = like.tagIsType;
  node.layout = like.layout;
  node.xmiId = like.xmiId;
  return node;
}

const NONE: readonly never[] = [];
