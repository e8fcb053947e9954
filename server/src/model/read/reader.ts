// Turns XML nodes into model nodes.
import { present } from "../../base/collections";
import { TreeElement } from "../../syntax/element";
import { WIDTH } from "../../syntax/xml/table";
import { prefixOf, type Scope, type XmlAttribute, type XmlElement, type XmlNode } from "../../syntax/xml/tree";
import { ID_NAMES } from "../id-names";
import { elementOf, isXmiFeature, TEXT, type SourceFile } from "../types";
import { applyInferred } from "./infer";
import { Namespaces } from "./namespaces";
import { LazyChildren, MutableNode, MutableSlot, type FileBeingRead, type NodeState } from "./nodes";
import { nodeOfTree } from "./other-syntaxes";
import { Schema } from "./schema";
import type { Ancestor } from "./unchanged-subtrees";

/** Makes the nodes of one side. */
export class Reader {
  readonly mayDiffer: MutableNode[] = [];
  /** By rank. */
  readonly ancestors: MutableNode[];

  constructor(
    private readonly namespaces: Namespaces,
    /** The index of the next node. */
    public next: number,
    private readonly inSet: boolean,
    private readonly learns: boolean,
    ancestors: number,
  ) {
    this.ancestors = new Array<MutableNode>(ancestors);
  }

  /** `ancestorOf` tells what may be skipped under a file's root. */
  read(
    sources: readonly SourceFile[],
    schemaFor: (path: string) => Schema,
    ancestorOf: (file: SourceFile) => Ancestor | undefined,
  ): { root: MutableNode; files: FileBeingRead[] } {
    const type = schemaFor(sources[0]?.path ?? "").classNamed("#model");
    const root = new MutableNode(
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
    this.mayDiffer.push(root);
    const files = sources.map(({ path, document }, position): FileBeingRead => {
      const schema = schemaFor(path);
      const home: FileBeingRead = {
        file: { path, document, formats: schema.formats, inSet: this.inSet, memo: new Map() },
        nodes: [],
        schema,
        isBare: !document.root.scope.get(prefixOf(document.root.name)),
        learns: this.learns,
        readSkipped: (parent, xml, at, index) => this.readSkipped(parent, xml, at, index),
        slotsOf: (node) => this.slotsOf(node, elementOf(node), elementOf(node).readAttributes()),
        references: undefined,
      };
      const node = new MutableNode(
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
      this.fill(node, document.children, ancestorOf({ path, document }));
      return home;
    });
    root.childrenThatMayDiffer = files.map(({ nodes }) => present(nodes[0]));
    root.extent = this.next - root.index;
    return { root, files };
  }

  /** `rootAncestor` is only given for a file. */
  private fill(node: MutableNode, children: readonly XmlNode[], rootAncestor?: Ancestor): void {
    this.mayDiffer.push(node);
    node.home?.nodes.push(node);
    if (children.length === 0) return;
    node.childrenThatMayDiffer = children.map((xml, position) => this.child(node, xml, position, rootAncestor));
    node.extent = this.next - node.index;
  }

  private fillAncestor(node: MutableNode, xml: XmlElement, ancestor: Ancestor): void {
    this.fill(node, NONE);
    this.ancestors[ancestor.rank] = node;
    const children: MutableNode[] = [];
    ancestor.rows.forEach((row, position) => {
      const role = ancestor.roles[position];
      if (typeof role === "number") return;
      this.next = node.index + (row - xml.row) / WIDTH;
      children.push(this.child(node, xml.childAt(row), position, role));
    });
    node.childrenThatMayDiffer = children.length ? children.slice() : NONE;
    if (children.length < ancestor.rows.length) node.skippedChildren = new LazyChildren(node, ancestor);
    node.extent = xml.size;
    this.next = node.index + node.extent;
  }

  private child(parent: MutableNode, xml: XmlNode, position: number, ancestor: Ancestor | undefined): MutableNode {
    const node = this.node(
      xml,
      parent,
      position,
      this.next++,
      xml.kind === "element" && ancestor?.skipsSlots ? "slots skipped" : "read",
    );
    if (xml.kind === "element" && ancestor) this.fillAncestor(node, xml, ancestor);
    else this.fill(node, xml.kind === "element" ? xml.children : NONE);
    return node;
  }

  private readSkipped(parent: MutableNode, xml: XmlNode, position: number, index: number): MutableNode {
    const node = this.node(xml, parent, position, index, "skipped");
    if (xml.kind === "element") node.extent = xml.size;
    applyInferred(node);
    return node;
  }

  private node(xml: XmlNode, parent: MutableNode, position: number, index: number, state: NodeState): MutableNode {
    const home = present(parent.home);
    if (xml instanceof TreeElement) return nodeOfTree(xml, parent, position, index);
    if (xml.kind === "element") return this.element(xml, parent, home, position, index, state);
    const type = home.schema.classNamed(`#${xml.kind}`);
    const node = new MutableNode(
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
    node.madeSlots = [new MutableSlot(type.feature(TEXT), xml.text, node, -1)];
    return node;
  }

  private element(
    xml: XmlElement,
    parent: MutableNode,
    home: FileBeingRead,
    position: number,
    index: number,
    state: NodeState,
  ): MutableNode {
    const { namespaces } = this;
    const { schema } = home;
    const { scope } = xml;
    const attributes = xml.readAttributes();
    const tag = isXmiFeature(xml, parent) ? xml.name : namespaces.canonical(scope, xml.name);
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
    const node = new MutableNode("element", index, parent, position, feature, type, xml, home, state);
    node.tagIsType = tagIsType;
    node.hasName = attributes.some(isName);
    node.layout = parent.layout || feature.layout || type.layout;
    const mayWait = state !== "read" && this.takesIdAlone(node, attributes, scope);
    node.madeSlots = mayWait ? undefined : this.slotsOf(node, xml, attributes);
    return node;
  }

  /** Gives a node its xmi:id. True if it is surely no mere value, and nothing else in its tag can bear on its identity. */
  private takesIdAlone(node: MutableNode, attributes: readonly XmlAttribute[], scope: Scope): boolean {
    let isElement = false;
    for (const { name, value } of attributes) {
      const { role, name: own } = node.type.feature(this.namespaces.canonicalAttribute(scope, name));
      if (role === "id" || role === "link" || ID_NAMES.has(own)) return false;
      if (role === "xmi-id") node.xmiId = value;
      isElement ||= role === "xmi-id" || role === "plain";
    }
    return isElement;
  }

  private slotsOf(
    node: MutableNode,
    { scope, text }: XmlElement,
    attributes: readonly XmlAttribute[],
  ): readonly MutableSlot[] {
    const { namespaces } = this;
    const { type } = node;
    const count = attributes.length + (text ? 1 : 0);
    if (count === 0) return NONE;
    const slots = new Array<MutableSlot>(count);
    for (let position = 0; position < attributes.length; position++) {
      const { name, value } = attributes[position] as XmlAttribute;
      const own = type.feature(namespaces.canonicalAttribute(scope, name));
      if (own.role === "xmi-id") node.xmiId = value;
      slots[position] = new MutableSlot(
        own,
        own.role === "type" ? namespaces.canonical(scope, value) : value,
        node,
        position,
      );
    }
    if (text) slots[count - 1] = new MutableSlot(type.feature(TEXT), text, node, -1);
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
