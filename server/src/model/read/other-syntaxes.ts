// Turns the elements of JSON and Java into model nodes. They have no namespaces, and their syntax tells values from elements.
import { present } from "../../base/collections";
import { VALUE, type TreeElement } from "../../syntax/element";
import { IS_LIST, ITEMS } from "../../syntax/json/document";
import type { Notation, XmlElement } from "../../syntax/xml/tree";
import { MutableNode, MutableSlot } from "./nodes";
import type { SchemaClass } from "./schema";

export function nodeOfTree(xml: TreeElement, parent: MutableNode, position: number, index: number): MutableNode {
  const home = present(parent.home);
  const { schema } = home;
  const { attributes } = xml;
  const feature = parent.type.feature(xml.name);
  const implied =
    xml.className === undefined
      ? (feature.implied ??= schema.classNamed(feature.rule.type ?? feature.local))
      : schema.classNamed(xml.className);
  const first = attributes[0]?.name;
  const written = first === IS_LIST ? undefined : writtenClass(xml, implied);
  const type = written ? schema.subclassOf(implied, written) : implied;
  const kind = first === VALUE ? "value" : "element";
  const node = new MutableNode(kind, index, parent, position, feature, type, xml, home, "read");
  node.tagIsType = parent.kind === "file";
  node.layout = parent.layout || feature.layout || type.layout;
  node.madeSlots = attributes.map(({ name, value, notation }, at) => {
    const own = type.feature(name);
    if (own.role === "xmi-id") node.xmiId = value;
    if (name === "name" && value !== "") node.hasName = true;
    return notation ? new NotedSlot(own, value, node, at) : new MutableSlot(own, value, node, at);
  });
  return node;
}

class NotedSlot extends MutableSlot {
  get notation(): Notation | undefined {
    return this.attribute?.notation;
  }
}

/** The text that a class's `classBy` leads to. */
function writtenClass(xml: XmlElement, { classBy }: SchemaClass): string | undefined {
  if (classBy === undefined) return undefined;
  const steps = classBy.split(".");
  const last = steps.pop();
  let holder: XmlElement | undefined = xml;
  for (const step of steps)
    holder = holder?.children.find(
      (child): child is XmlElement => child.kind === "element" && [step, step + ITEMS].includes(child.name),
    );
  return holder?.attributes.find(({ name, notation }) => name === last && !notation)?.value;
}
