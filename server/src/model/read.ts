import {
  declaredPrefix,
  localName,
  prefixOf,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
} from "../xml/tree";
import { groupBy, obtain, present, type Mutable } from "./collections";
import { applyInferred, infer } from "./infer";
import { link } from "./link";
import { Namespaces } from "./namespaces";
import { formatsOf, Schema, type Knowledge, type OpenClass, type OpenFeature } from "./schema";
import { TEXT, type Model, type ModelFile, type ModelNode, type NodeKind, type Slot } from "./types";

export interface SourceFile {
  /** Files with the same path on different sides are versions of one file. */
  readonly path: string;
  readonly document: XmlDocument;
}

export interface Models {
  /** In the order given. */
  readonly sides: readonly Model[];
  readonly namespaces: Namespaces;
  /** The number of nodes on all sides together. */
  readonly size: number;
  /** Reads one more version under what the sides taught, without learning from it. */
  readonly readAlike: (files: readonly SourceFile[]) => Model;
}

export interface OpenSlot extends Mutable<Slot> {
  feature: OpenFeature;
}

/** A node while it is being read. */
export interface OpenNode extends Mutable<ModelNode> {
  parent: OpenNode | undefined;
  children: readonly OpenNode[];
  feature: OpenFeature;
  type: OpenClass;
  slots: readonly OpenSlot[];
}

/** One version of a file, with its nodes in document order. */
export interface OpenFile {
  readonly nodes: readonly OpenNode[];
  readonly schema: Schema;
  /** Set by linking. */
  find?: (fragment: string) => ModelNode | undefined;
}

const NONE: readonly never[] = [];

/** Reads all sides together, so that what is inferred from one holds for all. */
export function readModels(sides: readonly (readonly SourceFile[])[], knowledge: Knowledge = {}): Models {
  const all = sides.flat();
  const namespaces = new Namespaces(
    all.map(({ document }) => document),
    (sides[0] ?? []).map(({ document }) => document),
  );
  const versions = groupBy(all, ({ path }) => path);
  const schemas = new Map<string, Schema>();
  const schemaFor = (path: string): Schema => {
    const formats = [...new Set(versions.get(path)?.flatMap(({ document }) => formatsOf(document, knowledge.rules)))];
    const names = JSON.stringify(formats.map(({ name }) => name));
    return obtain(schemas, names, () => new Schema(formats, knowledge.metamodels, namespaces));
  };

  const set = knowledge.uris && {
    uris: knowledge.uris,
    paths: new Set(all.flatMap(({ path, document }) => (document.plain ? [] : [path]))),
  };
  let size = 0;
  const read = (sources: readonly SourceFile[], files: OpenFile[]): Model => {
    const reader = new Reader(namespaces, size, schemaFor(sources[0]?.path ?? ""), set !== undefined);
    const root = reader.root();
    const own = new Map<string, OpenFile>();
    root.children = sources.map((source, position) => {
      const first = reader.nodes.length;
      const schema = schemaFor(source.path);
      const node = reader.file(source, schema, root, position);
      const file = { nodes: reader.nodes.slice(first), schema };
      files.push(file);
      own.set(source.path, file);
      return node;
    });
    size += reader.nodes.length;
    return { root, nodes: reader.nodes, find: (path, fragment) => own.get(path)?.find?.(fragment) };
  };
  const readAlike = (sources: readonly SourceFile[]): Model => {
    const files: OpenFile[] = [];
    const model = read(sources, files);
    applyInferred(files);
    link([files], namespaces, set, false);
    return model;
  };

  const files = sides.map((): OpenFile[] => []);
  const models = sides.map((sources, at) => read(sources, present(files[at])));
  for (const [schema, group] of groupBy(files.flat(), (file) => file.schema)) infer(schema, group);
  link(files, namespaces, set, true);
  return { sides: models, namespaces, size, readAlike };
}

class Reader {
  readonly nodes: OpenNode[] = [];
  private current: ModelFile | undefined;
  /** In XML without namespaces there are no XMI conventions: every tag is a type. */
  private plain = false;

  constructor(
    private readonly namespaces: Namespaces,
    private readonly offset: number,
    private schema: Schema,
    private readonly inSet: boolean,
  ) {}

  root(): OpenNode {
    const type = this.schema.classNamed("#model");
    return this.add("model", undefined, 0, type.feature("#model"), type, undefined);
  }

  file({ path, document }: SourceFile, schema: Schema, root: OpenNode, position: number): OpenNode {
    this.schema = schema;
    this.current = { path, document, formats: schema.formats, inSet: this.inSet };
    this.plain = !document.root.scope.get(prefixOf(document.root.name));
    const type = schema.classNamed("#file");
    const node = this.add("file", root, position, root.type.feature("#file"), type, undefined);
    node.children = document.children.map((child, index) => this.child(child, node, index));
    return node;
  }

  private child(xml: XmlNode, parent: OpenNode, position: number): OpenNode {
    if (xml.kind === "element") return this.element(xml, parent, position);
    const type = this.schema.classNamed(`#${xml.kind}`);
    const feature = parent.type.feature(`#${xml.kind}`);
    const node = this.add(xml.kind === "text" ? "text" : "note", parent, position, feature, type, xml);
    node.slots = [slot(type.feature(TEXT), xml.text, undefined)];
    return node;
  }

  private element(xml: XmlElement, parent: OpenNode, position: number): OpenNode {
    const { namespaces, schema } = this;
    const tag = namespaces.canonical(xml.scope, xml.name);
    const feature = parent.type.feature(tag);
    const tagIsType = parent.kind === "file" || (!feature.meta && (this.plain || tag.includes(":")));
    const written = this.writtenType(xml);
    const implied = tagIsType ? schema.classNamed(tag) : schema.classIn(parent.type, feature);
    const type = written === undefined ? implied : schema.classNamed(written);
    const node = this.add("element", parent, position, feature, type, xml);
    node.tagIsType = tagIsType;
    node.layout = parent.layout || feature.layout || type.layout;

    const slots: OpenSlot[] = [];
    for (const attribute of xml.attributes) {
      if (parent.kind === "file" && declaredPrefix(attribute.name) !== undefined) continue;
      const own = type.feature(namespaces.canonicalAttribute(xml.scope, attribute.name));
      const text = own.role === "type" ? namespaces.canonical(xml.scope, attribute.value) : attribute.value;
      if (own.role === "xmi-id") node.xmiId = text;
      slots.push(slot(own, text, attribute));
    }
    if (xml.text) slots.push(slot(type.feature(TEXT), xml.text, undefined));
    node.slots = slots.length ? slots : NONE;
    if (xml.children.length) node.children = xml.children.map((child, index) => this.child(child, node, index));
    return node;
  }

  private writtenType({ attributes, scope }: XmlElement): string | undefined {
    for (const { name, value } of attributes) {
      if (!name.endsWith(":type")) continue;
      const key = this.namespaces.keyIn(scope, prefixOf(name));
      if ((key === "xsi" || key === "xmi") && localName(value)) return this.namespaces.canonical(scope, value);
    }
    return undefined;
  }

  private add(
    kind: NodeKind,
    parent: OpenNode | undefined,
    position: number,
    feature: OpenFeature,
    type: OpenClass,
    xml: XmlNode | undefined,
  ): OpenNode {
    const node: OpenNode = {
      kind,
      index: this.offset + this.nodes.length,
      parent,
      position,
      children: NONE,
      feature,
      tagIsType: false,
      type,
      slots: NONE,
      layout: false,
      xmiId: undefined,
      id: undefined,
      file: kind === "model" ? undefined : present(this.current),
      xml,
    };
    this.nodes.push(node);
    return node;
  }
}

function slot(feature: OpenFeature, text: string, attribute: XmlAttribute | undefined): OpenSlot {
  return { feature, text, attribute, values: undefined };
}
