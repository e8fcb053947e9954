// The named parts of a set of XML schemas. Names go without their namespace, as they do in rules.
import { append } from "../../base/collections";
import {
  attributeValue,
  childElements,
  localName,
  prefixOf,
  type XmlDocument,
  type XmlElement,
} from "../../syntax/xml/tree";

const XSD = "http://www.w3.org/2001/XMLSchema";

export function isXmlSchema({ root }: XmlDocument): boolean {
  return localName(root.name) === "schema" && root.scope.get(prefixOf(root.name)) === XSD;
}

export function kindOf({ name }: XmlElement): string {
  return localName(name);
}

export function partsOf(xml: XmlElement | undefined, ...kinds: string[]): XmlElement[] {
  return xml ? childElements(xml).filter((child) => kinds.includes(kindOf(child))) : [];
}

/** The name of one of XML Schema's own types, if that is what an attribute refers to. */
export function builtInAt(xml: XmlElement, attribute: string): string | undefined {
  const name = attributeValue(xml, attribute);
  return name !== undefined && xml.scope.get(prefixOf(name)) === XSD ? localName(name) : undefined;
}

export class Definitions {
  private readonly named = new Map<string, XmlElement>();
  private readonly substitutes = new Map<string, XmlElement[]>();

  constructor(documents: readonly XmlDocument[]) {
    for (const xml of documents.flatMap(({ root }) => childElements(root))) {
      const key = `${kindOf(xml).replace(/^(simple|complex)Type$/, "type")} ${attributeValue(xml, "name") ?? ""}`;
      if (!this.named.has(key)) this.named.set(key, xml);
      const head = attributeValue(xml, "substitutionGroup");
      if (head !== undefined) append(this.substitutes, localName(head), xml);
    }
  }

  /** The definition that an attribute refers to. */
  at(xml: XmlElement, attribute: "ref" | "type" | "base"): XmlElement | undefined {
    const name = builtInAt(xml, attribute) === undefined ? attributeValue(xml, attribute) : undefined;
    return name === undefined
      ? undefined
      : this.named.get(`${attribute === "ref" ? kindOf(xml) : "type"} ${localName(name)}`);
  }

  /** Of an element or an attribute. Undefined for a built-in type. */
  typeOf(declaration: XmlElement): XmlElement | undefined {
    return partsOf(declaration, "complexType", "simpleType")[0] ?? this.at(declaration, "type");
  }

  /** A global element, and all that may stand in its place. */
  withSubstitutes(head: XmlElement): XmlElement[] {
    const all = new Set([head]);
    for (const one of all)
      for (const other of this.substitutes.get(attributeValue(one, "name") ?? "") ?? []) all.add(other);
    return [...all];
  }
}
