// Says what XML schemas say as the rules of a format.
import { append, isDefined, obtain, only, present } from "../../base/collections";
import { attributeValue, childElements, localName, type XmlDocument, type XmlElement } from "../../syntax/xml/tree";
import type { ClassRule, FeatureRule, Format, Uniqueness } from "../rules";
import { classRule } from "./content";
import { Definitions, kindOf, partsOf } from "./definitions";

export function formatOfSchemas(documents: readonly XmlDocument[]): Format {
  const all = new Definitions(documents);
  const declarations = documents.flatMap(({ root }) => declarationsIn(root));
  // A class goes by its tag, or by the name of its type where a file writes xsi:type.
  const types = new Map<string, (XmlElement | undefined)[]>();
  for (const one of declarations) append(types, nameOf(one), all.typeOf(one));
  for (const type of documents.flatMap(({ root }) => partsOf(root, "complexType")))
    if (!types.has(nameOf(type))) append(types, nameOf(type), type);
  const rules = new Map<XmlElement | undefined, ClassRule>();
  const ruleOf = (type: XmlElement | undefined): ClassRule =>
    obtain(rules, type, () => (type && kindOf(type) === "complexType" ? classRule(all, type) : {}));
  const classes = new Map([...types].map(([name, own]) => [name, common([...new Set(own)].map(ruleOf))]));
  addKeys(classes, declarations);
  return {
    name: documents.map(({ name }) => name).join(", "),
    namespaces: documents.map(({ root }) => attributeValue(root, "targetNamespace") ?? ""),
    roots: documents.flatMap(({ root }) => partsOf(root, "element").map(nameOf)),
    classes: Object.fromEntries(classes),
  };
}

function nameOf(xml: XmlElement): string {
  return attributeValue(xml, "name") ?? "";
}

function declarationsIn(xml: XmlElement): XmlElement[] {
  const inner = kindOf(xml) === "annotation" ? [] : childElements(xml).flatMap(declarationsIn);
  return kindOf(xml) === "element" && nameOf(xml) ? [xml, ...inner] : inner;
}

/** Where one tag has several types, only what they agree on holds. */
function common([first = {}, ...others]: readonly ClassRule[]): ClassRule {
  const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  if (others.every((other) => isSame(first, other))) return first;
  const shared = Object.entries(first.features ?? {}).filter(([name, rule]) =>
    others.every(({ features }) => isSame(features?.[name], rule)),
  );
  return { features: Object.fromEntries(shared) };
}

/** An `xs:key`, `xs:unique` or `xs:keyref`, with its XPaths as feature paths. */
interface Key {
  readonly xml: XmlElement;
  readonly scope: string;
  readonly selected: readonly string[];
  readonly fields: readonly string[];
}

function addKeys(classes: Map<string, ClassRule>, declarations: readonly XmlElement[]): void {
  const keys = declarations.flatMap((one) =>
    partsOf(one, "key", "unique", "keyref").flatMap((xml) => keyOf(xml, nameOf(one)) ?? []),
  );
  const extend = (name: string, feature: string, more: FeatureRule): void => {
    const rule = classes.get(name);
    classes.set(name, {
      ...rule,
      features: { ...rule?.features, [feature]: { ...rule?.features?.[feature], ...more } },
    });
  };
  for (const { xml, scope, selected, fields } of keys) {
    if (kindOf(xml) !== "keyref") {
      const rule = classes.get(scope);
      const message = `there is another with the ${fields.map((one) => `${one} {${one}}`).join(" and the ")}`;
      const unique = merged(selected).map((of): Uniqueness => ({
        id: "schema-key",
        of,
        key: [...fields],
        message,
        advice: "Change one of them.",
      }));
      classes.set(scope, { ...rule, unique: [...(rule?.unique ?? []), ...unique] });
      for (const path of selected) if (/^[^.(]+$/.test(path)) extend(scope, path, { key: [...fields] });
      continue;
    }
    const target = keys.find((one) => nameOf(one.xml) === localName(attributeValue(xml, "refer") ?? ""));
    const field = only(fields);
    if (!target || field === undefined || field.includes(".")) continue;
    const names = [
      { in: target.selected.map((path) => `above(${target.scope}).${path}`), key: [present(target.fields[0])] },
    ];
    for (const path of selected) extend(/[^.()]+(?=\)?$)/.exec(path)?.[0] ?? "", field, { names });
  }
}

/** Paths of one step become one pattern, so that their elements are told apart from each other too. */
function merged(paths: readonly string[]): readonly string[] {
  if (paths.every((path) => /^below\([^)]*\)$/.test(path)))
    return [`below(${paths.map((path) => path.slice(6, -1)).join("|")})`];
  return paths.every((path) => /^[^.(]+$/.test(path)) ? [paths.join("|")] : paths;
}

function keyOf(xml: XmlElement, scope: string): Key | undefined {
  const xpaths = (kind: string): string[] => partsOf(xml, kind).map((one) => attributeValue(one, "xpath") ?? "");
  const [selected, fields] = [
    xpaths("selector")
      .flatMap((one) => one.split("|"))
      .map(pathOf),
    xpaths("field").map(pathOf),
  ];
  const isKnown = selected.length > 0 && fields.length > 0;
  return isKnown && selected.every(isDefined) && fields.every(isDefined) ? { xml, scope, selected, fields } : undefined;
}

/** Undefined for what a feature path cannot say. */
function pathOf(xpath: string): string | undefined {
  const text = xpath.replace(/\s+|(child|attribute)::|@/g, "");
  const steps = text
    .replace(/^\.\/+/, "")
    .split("/")
    .map(localName);
  if (!steps.every((step) => /^([\p{L}\d_-]+|\*)$/u.test(step))) return undefined;
  return steps.map((step, at) => (at === 0 && text.startsWith(".//") ? `below(${step})` : step)).join(".");
}
