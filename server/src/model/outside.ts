// Elements in files that are not being compared, which sentences need for their names alone.
import type { XmlDocument } from "../syntax/xml/tree";
import { linksByName } from "./references/resolver";
import type { ModelNode, Value } from "./types";

/** From a link such as `shop.uml#_a1` to its element, as that version of the file would find it. */
export type Lookup = (link: string, isByName: boolean) => ModelNode | undefined;

const lookups = new WeakMap<XmlDocument, Lookup>();

export function setLookup(document: XmlDocument, lookup: Lookup): void {
  lookups.set(document, lookup);
}

export function outsideTarget({ file }: ModelNode, { text }: Pick<Value, "text">): ModelNode | undefined {
  return file && text.lastIndexOf("#") > 0 ? lookups.get(file.document)?.(text, linksByName(file)) : undefined;
}
