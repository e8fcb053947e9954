// Reads JSON as elements. An object is an element, its plain members are attributes, and the rest are its children.
import { present } from "../../base/collections";
import { failIn, type Fail } from "../../base/errors";
import { TreeElement, VALUE } from "../element";
import type { Decoded } from "../encoding";
import type { Span } from "../span";
import type { Notation, XmlAttribute, XmlDocument } from "../xml/tree";
import { parseValues, type JsonNode } from "./parse";

/** Follows the key in the name of an array's items, so that one object and a list of one are told apart. */
export const ITEMS = "[]";
/** The key that stands for none, in an array that is the root or lies in another array. */
export const ITEM = "item";
/** Attributes that are not written: that an element is such an array, and its place in the outer one, as in `2 of 3`. */
export const [IS_LIST, PLACE] = ["#list", "#place"];
/** In EMF-JSON, the id that the file gives an object, as XMI does with xmi:id. */
export const RESOURCE_ID = "#id";

export class JsonElement extends TreeElement {
  constructor(
    name: string,
    readonly node: JsonNode,
    attributes: readonly XmlAttribute[],
    children: readonly JsonElement[],
    /** The properties of an object, by the names of their features. */
    readonly members: ReadonlyMap<string, JsonNode> = NO_MEMBERS,
    /** Whether it is an object of EMF-JSON, whose features are within its member `data`. */
    readonly hasEnvelope = false,
  ) {
    super(name, { start: node.offset, end: node.offset + node.length }, attributes, children);
  }
}

const NO_MEMBERS: ReadonlyMap<string, JsonNode> = new Map();

export function parseJsonText(name: string, { text, encoding }: Decoded): XmlDocument {
  const fail = failIn(name, text);
  const tree = parseValues(text, fail);
  if (!tree.children) fail(tree.offset, "a model in JSON is an object or an array");
  const isEmf = ["json", "ns", "content"].every((key) => memberOf(tree, key));
  const root = new Reader(text, isEmf, fail).container("document", tree);
  const document = { name, text, encoding, contentStart: 0, children: [root], root, entities: new Map() };
  return { ...document, syntax: "json", rootsIn: isEmf ? "content" : undefined };
}

export function keyOf(property: JsonNode): string {
  return present(property.children?.[0]).value as string;
}

export function valueOf(property: JsonNode): JsonNode {
  return present(property.children?.[1]);
}

export function memberOf({ type, children = [] }: JsonNode, key: string): JsonNode | undefined {
  return type === "object" ? children.find((property) => keyOf(property) === key) : undefined;
}

/** What to cut out of the text to remove an element, or its member of this name. */
export function spanWithComma({ node, members }: JsonElement, name = ""): Span {
  const entry = members.get(name) ?? (node.parent?.type === "property" ? node.parent : node);
  const siblings = entry.parent?.children ?? [];
  const [before, after] = [-1, 1].map((step) => siblings[siblings.indexOf(entry) + step]);
  const start = before ? before.offset + before.length : entry.offset;
  return { start, end: !before && after ? after.offset : entry.offset + entry.length };
}

/** A key that could be taken for one of our own names keeps its quotes. */
function nameOf(key: string): string {
  return /^(["#]|$)|\[\]$/.test(key) ? JSON.stringify(key) : key;
}

class Reader {
  constructor(
    private readonly text: string,
    private readonly isEmf: boolean,
    private readonly fail: Fail,
  ) {}

  container(name: string, node: JsonNode, place?: string): JsonElement {
    if (node.type === "object") return this.object(name, node);
    const unwritten = (own: string, value: string): XmlAttribute => attribute(own, node, value);
    const attributes = [unwritten(IS_LIST, "list"), ...(place ? [unwritten(PLACE, place)] : [])];
    return new JsonElement(name, node, attributes, this.items(ITEM, node));
  }

  private object(name: string, node: JsonNode): JsonElement {
    const properties = node.children ?? [];
    const hasEnvelope = this.isEmf && memberOf(node, "eClass") !== undefined;
    const members = new Map<string, JsonNode>();
    const add = (own: string, property: JsonNode): void => {
      if (members.has(own)) this.fail(property.offset, `the key ${JSON.stringify(keyOf(property))} is given twice`);
      members.set(own, property);
    };
    for (const property of properties) {
      const [key, value] = [keyOf(property), valueOf(property)];
      if (!hasEnvelope || key === "eClass") add(nameOf(key), property);
      else if (key !== "data" || value.type !== "object") add(`#${key}`, property);
      else for (const inner of value.children ?? []) add(nameOf(keyOf(inner)), inner);
    }
    const attributes: XmlAttribute[] = [];
    const children: JsonElement[] = [];
    for (const [own, property] of members) {
      const value = valueOf(property);
      const plain = this.plain(own, value, property);
      if (plain) attributes.push(plain);
      else if (value.type === "object") children.push(this.object(own, value));
      else for (const item of this.items(own, value)) children.push(item);
    }
    return new JsonElement(name, node, attributes, children, members, hasEnvelope);
  }

  private items(key: string, { children: items = [] }: JsonNode): JsonElement[] {
    const name = key + ITEMS;
    return items.map((item, at) => {
      const plain = item.type === "array" && !item.children?.length ? undefined : this.plain(VALUE, item, item);
      return plain
        ? new JsonElement(name, item, [plain], [])
        : this.container(name, item, `${at + 1} of ${items.length}`);
    });
  }

  /** Besides scalars, these are one value: `{"$ref": …}`, and an array of numbers, which is mostly a point or a colour. */
  private plain(name: string, node: JsonNode, holder: JsonNode): XmlAttribute | undefined {
    const { type, children = [] } = node;
    const written = (one: JsonNode): string => this.text.slice(one.offset, one.offset + one.length);
    if (type === "string") return attribute(name, node, node.value as string, undefined, holder);
    if (type === "null") return attribute(name, node, "", "null", holder);
    if (type === "array") {
      if (children.length === 0) return attribute(name, node, "", "[]", holder);
      const isTuple = children.every((item) => item.type === "number");
      return isTuple ? attribute(name, node, `[${children.map(written).join(", ")}]`, "bare", holder) : undefined;
    }
    if (type !== "object") return attribute(name, node, written(node), "bare", holder);
    const reference = children.length === 1 ? memberOf(node, "$ref") : undefined;
    const target = reference && valueOf(reference);
    return target?.type === "string" ? attribute(name, target, target.value as string, "$ref", holder) : undefined;
  }
}

/** As in XML, the value lies between `valueStart` and the last character, which is taken for a quote. */
function attribute(name: string, node: JsonNode, value: string, notation?: Notation, holder = node): XmlAttribute {
  const quotes = Number(node.type === "string");
  const end = node.offset + node.length + 1 - quotes;
  return { name, value, notation, start: holder.offset, valueStart: node.offset + quotes, end };
}
