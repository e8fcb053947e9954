// What a simple type says about a value.
import { attributeValue, type XmlElement } from "../../syntax/xml/tree";
import type { FeatureRule } from "../rules";
import { builtInAt, kindOf, partsOf, type Definitions } from "./definitions";

const BUILT_IN: readonly (readonly [RegExp, FeatureRule])[] = [
  [/^ID$/, { id: true }],
  [/^IDREF$/, { reference: true }],
  [/^IDREFS$/, { reference: true, many: true }],
  [/^boolean$/, { literals: ["true", "false", "1", "0"] }],
  [/^(\w*[iI]nteger|(unsigned)?([iI]nt|[lL]ong|[sS]hort|[bB]yte))$/, { datatype: "integer" }],
  [/^(decimal|float|double)$/, { datatype: "number" }],
];
/** It ends the circle of a type that derives from itself. */
export const MAX_DEPTH = 40;

/** For the declaration of an attribute or an element, or for the derivation of a type. */
export function valueRule(all: Definitions, xml: XmlElement, depth = 0): FeatureRule {
  const attribute = /^(restriction|extension)$/.test(kindOf(xml)) ? "base" : "type";
  const literals = partsOf(xml, "enumeration").map((one) => attributeValue(one, "value") ?? "");
  const type = partsOf(xml, "simpleType", "complexType")[0] ?? all.at(xml, attribute);
  const [derivation] = partsOf(partsOf(type, "simpleContent")[0] ?? type, "restriction", "extension");
  const inherited =
    derivation && depth < MAX_DEPTH
      ? valueRule(all, derivation, depth + 1)
      : BUILT_IN.find(([pattern]) => pattern.test(builtInAt(xml, attribute) ?? ""))?.[1];
  // A number has many spellings, so a list of numbers cannot be held against the text.
  return { ...inherited, ...(literals.length > 0 && !inherited?.datatype && { literals }) };
}
