import { WIDTH } from "../xml/table";
import { prefixOf, type Scope, type XmlAttribute, type XmlElement, type XmlNode } from "../xml/tree";
import { present } from "./collections";
import { applyInferred, ID_NAMES } from "./infer";
import { Namespaces } from "./namespaces";
import { OpenNode, OpenSlot, type NodeState, type OpenFile } from "./open";
import type { SourceFile } from "./read";
import { Schema, type OpenClass } from "./schema";
import { OpenSleepers } from "./sleepers";
import type { Stem } from "./twins";
import { elementOf, TEXT } from "./types";

/** Makes the nodes of one side. */
export class Reader {
  readonly awake: OpenNode[] = [];
  /** By rank. */
  readonly stems: OpenNode[];

  constructor(
    private readonly namespaces: Namespaces,
    /** The index of the next node. */
    public next: number,
    private readonly inSet: boolean,
    stems: number,
  ) {
    this.stems = new Array<OpenNode>(stems);
  }

  /** `stemOf` gives the stem of a file's root, if there are twins in it. */
  read(
    sources: readonly SourceFile[],
    schemaFor: (path: string) => Schema,
    stemOf: (path: string) => Stem | undefined,
  ): { root: OpenNode; files: OpenFile[] } {
    const type = schemaFor(sources[0]?.path ?? "").classNamed("#model");
    const root = new OpenNode(
      "model",
      this.next++,
      undefined,
      0,
      type.feature("#model"),
      type,
      undefined,
      undefined,
      "read",
    );
    this.awake.push(root);
    const files = sources.map(({ path, document }, position): OpenFile => {
      const schema = schemaFor(path);
      const home: OpenFile = {
        file: { path, document, formats: schema.formats, inSet: this.inSet },
        nodes: [],
        schema,
        isBare: !document.root.scope.get(prefixOf(document.root.name)),
        wake: (parent, xml, at, index) => this.wake(parent, xml, at, index),
        slotsOf: (node) => this.slotsOf(node, elementOf(node), elementOf(node).readAttributes()),
        references: undefined,
      };
      const node = new OpenNode(
        "file",
        this.next++,
        root,
        position,
        type.feature("#file"),
        schema.classNamed("#file"),
        undefined,
        home,
        "read",
      );
      this.fill(node, document.children, stemOf(path));
      return home;
    });
    root.awakeChildren = files.map(({ nodes }) => present(nodes[0]));
    root.extent = this.next - root.index;
    return { root, files };
  }

  /** Only a file is given the stem of a child. */
  private fill(node: OpenNode, children: readonly XmlNode[], rootStem?: Stem): void {
    this.awake.push(node);
    node.home?.nodes.push(node);
    if (children.length === 0) return;
    node.awakeChildren = children.map((xml, position) => this.child(node, xml, position, rootStem));
    node.extent = this.next - node.index;
  }

  private fillStem(node: OpenNode, xml: XmlElement, stem: Stem): void {
    this.fill(node, NONE);
    this.stems[stem.rank] = node;
    const children: OpenNode[] = [];
    stem.rows.forEach((row, position) => {
      const role = stem.roles[position];
      if (typeof role === "number") return;
      this.next = node.index + (row - xml.row) / WIDTH;
      children.push(this.child(node, xml.childAt(row), position, role));
    });
    node.awakeChildren = children.length ? children.slice() : NONE;
    if (children.length < stem.rows.length) node.sleepers = new OpenSleepers(node, stem);
    node.extent = xml.size;
    this.next = node.index + node.extent;
  }

  private child(parent: OpenNode, xml: XmlNode, position: number, stem: Stem | undefined): OpenNode {
    const node = this.node(
      xml,
      parent,
      position,
      this.next++,
      xml.kind === "element" && stem?.isQuiet ? "quiet" : "read",
    );
    if (xml.kind === "element" && stem) this.fillStem(node, xml, stem);
    else this.fill(node, xml.kind === "element" ? xml.children : NONE);
    return node;
  }

  private wake(parent: OpenNode, xml: XmlNode, position: number, index: number): OpenNode {
    const node = this.node(xml, parent, position, index, "dormant");
    if (xml.kind === "element") node.extent = xml.size;
    applyInferred(node);
    return node;
  }

  private node(xml: XmlNode, parent: OpenNode, position: number, index: number, state: NodeState): OpenNode {
    const home = present(parent.home);
    if (xml.kind === "element") return this.element(xml, parent, home, position, index, state);
    const type = home.schema.classNamed(`#${xml.kind}`);
    const node = new OpenNode(
      xml.kind === "text" ? "text" : "note",
      index,
      parent,
      position,
      parent.type.feature(`#${xml.kind}`),
      type,
      xml,
      home,
      state,
    );
    node.madeSlots = [new OpenSlot(type.feature(TEXT), xml.text, node, -1)];
    return node;
  }

  private element(
    xml: XmlElement,
    parent: OpenNode,
    home: OpenFile,
    position: number,
    index: number,
    state: NodeState,
  ): OpenNode {
    const { namespaces } = this;
    const { schema } = home;
    const { scope } = xml;
    const attributes = xml.readAttributes();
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
    const xmiId = state !== "read" ? this.soleId(attributes, scope, type) : undefined;
    const node = new OpenNode("element", index, parent, position, feature, type, xml, home, state);
    node.xmiId = xmiId;
    node.tagIsType = tagIsType;
    node.hasName = attributes.some(isName);
    node.layout = parent.layout || feature.layout || type.layout;
    node.madeSlots = xmiId === undefined ? this.slotsOf(node, xml, attributes) : undefined;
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
    const count = attributes.length + (text ? 1 : 0);
    if (count === 0) return NONE;
    const slots = new Array<OpenSlot>(count);
    for (let position = 0; position < attributes.length; position++) {
      const { name, value } = attributes[position] as XmlAttribute;
      const own = type.feature(namespaces.canonicalAttribute(scope, name));
      if (own.role === "xmi-id") node.xmiId = value;
      slots[position] = new OpenSlot(
        own,
        own.role === "type" ? namespaces.canonical(scope, value) : value,
        node,
        position,
      );
    }
    if (text) slots[count - 1] = new OpenSlot(type.feature(TEXT), text, node, -1);
    return node.parent?.kind === "file" ? slots.filter(({ feature }) => feature.role !== "xmlns") : slots;
  }

  private writtenType(attributes: readonly XmlAttribute[], scope: Scope): string | undefined {
    const written = attributes.find(({ name, value }) => {
      const own = name.endsWith(":type") ? this.namespaces.canonical(scope, name) : name;
      return (own === "xsi:type" || own === "xmi:type") && value !== "" && !value.endsWith(":");
    });
    return written && this.namespaces.canonical(scope, written.value);
  }
}

function isName({ name, value }: XmlAttribute): boolean {
  return name === "name" && value !== "";
}

const NONE: readonly never[] = [];
