import { InputError, positionAt } from "../xml/error";
import { attributeValue, childElements, localName, type XmlDocument, type XmlElement } from "../xml/tree";
import { baseName } from "./addresses";
import { isDefined, words } from "./collections";
import type { FeatureRule } from "./rules";

export interface MetaFeature {
  readonly rule: FeatureRule;
  /** The class of the children in a containment. */
  readonly type: MetaClass | undefined;
}

export interface MetaClass {
  readonly name: string;
  readonly nsUri: string;
  readonly abstract: boolean;
  readonly supertypes: readonly MetaClass[];
  /** By the name that they have in XML, in the order declared. */
  readonly features: ReadonlyMap<string, MetaFeature>;
  /** False if a supertype is in a file that is not at hand. */
  readonly complete: boolean;
}

/** Classes by nsURI, then by the name that they have in XML. */
export type Metamodels = ReadonlyMap<string, ReadonlyMap<string, MetaClass>>;

interface Classifier {
  readonly xml: XmlElement;
  readonly document: XmlDocument;
  readonly built: MetaClass & { supertypes: MetaClass[]; features: Map<string, MetaFeature>; complete: boolean };
}

const METADATA = "http:///org/eclipse/emf/ecore/util/ExtendedMetaData";
const DATATYPES: readonly (readonly [RegExp, FeatureRule["datatype"], string?])[] = [
  [/^(EBoolean|boolean)(Object)?$/, "boolean", "false"],
  [/^(EInt|ELong|EShort|EByte|int|long|short|byte)(Object|egerObject)?$/, "integer", "0"],
  [/^(EFloat|EDouble|float|double)(Object)?$/, "number", "0.0"],
  [/^EBigInteger$/, "integer"],
  [/^EBigDecimal$/, "number"],
];

/** What values a type of Ecore's own, or a Java primitive, takes; and its default, which only a primitive has. */
export function primitiveOf(name: string): Pick<FeatureRule, "datatype" | "default"> {
  const [, datatype, initial] = DATATYPES.find(([pattern]) => pattern.test(name)) ?? [];
  return { datatype, default: name.endsWith("Object") ? undefined : initial };
}

export function packagesOf({ root }: XmlDocument): XmlElement[] {
  return [root, ...childElements(root)].filter(({ name }) => localName(name) === "EPackage");
}

/** Reads .ecore files, which may refer to each other by file name or by nsURI. */
export function readMetamodels(documents: readonly XmlDocument[]): Metamodels {
  const byAddress = new Map<string, Classifier>();
  const classifiers: Classifier[] = [];
  const metamodels = new Map<string, Map<string, MetaClass>>();

  const addPackage = (document: XmlDocument, xml: XmlElement, addresses: readonly string[]): void => {
    const nsUri = attributeValue(xml, "nsURI") ?? "";
    const places = [...addresses, `${nsUri}#/`];
    const classes = new Map<string, MetaClass>();
    if (!metamodels.has(nsUri)) metamodels.set(nsUri, classes);
    for (const child of childElements(xml)) {
      const name = attributeValue(child, "name") ?? "";
      const inner = places.map((place) => `${place}/${name}`);
      if (child.name === "eSubpackages") addPackage(document, child, inner);
      if (child.name !== "eClassifiers") continue;
      const abstract = isTrue(child, "abstract") || isTrue(child, "interface");
      const built = { name, nsUri, abstract, supertypes: [], features: new Map<string, MetaFeature>(), complete: true };
      const classifier = { xml: child, document, built };
      classifiers.push(classifier);
      for (const address of inner) byAddress.set(address, classifier);
      classes.set(name, built).set(metadata(child, "name") ?? name, built);
    }
  };

  for (const document of documents) {
    const packages = packagesOf(document);
    if (packages.length === 0) {
      const position = positionAt(document.text, document.root.start);
      throw new InputError(document.name, "this is not a metamodel: its root is not an EPackage", position);
    }
    packages.forEach((xml, index) => {
      const roots = index === 0 ? ["#/", "#/0"] : [`#/${index}`];
      const addresses = roots.flatMap((root) => [document.name + root, baseName(document.name) + root]);
      addPackage(document, xml, addresses);
    });
  }

  for (const classifier of classifiers) {
    define(classifier, (reference) => {
      const [file = "", fragment] = reference.includes("#") ? reference.split("#") : ["", reference];
      const at = (place: string): Classifier | undefined => byAddress.get(`${place}#${fragment ?? ""}`);
      return file ? (at(file) ?? at(baseName(file))) : at(classifier.document.name);
    });
  }
  return metamodels;
}

type Resolve = (reference: string) => Classifier | undefined;

function define({ xml, built }: Classifier, resolve: Resolve): void {
  for (const reference of typeReferences(xml, "eSuperTypes", "eGenericSuperTypes")) {
    const supertype = resolve(reference);
    if (supertype) built.supertypes.push(supertype.built);
    else if (/Ecore(\.ecore)?#\/\/EModelElement$/.test(reference))
      built.features.set("eAnnotations", { rule: { many: true }, type: undefined });
    else if (!reference.endsWith("/EObject")) built.complete = false;
  }
  // A wildcard admits features that no class lists.
  if (
    childElements(xml, "eStructuralFeatures").some(
      (feature) => metadata(feature, "wildcards") ?? metadata(feature, "kind") === "simple",
    )
  )
    built.complete = false;
  for (const feature of childElements(xml, "eStructuralFeatures")) {
    const [typeName = ""] = typeReferences(feature, "eType", "eGenericType");
    const type = resolve(typeName);
    const rule = ruleOf(feature, typeName, type, resolve);
    built.features.set(xmlName(feature), { rule, type: isTrue(feature, "containment") ? type?.built : undefined });
  }
}

function ruleOf(xml: XmlElement, typeName: string, type: Classifier | undefined, resolve: Resolve): FeatureRule {
  const isReference = kindOf(xml) === "EReference";
  const upperBound = Number(attributeValue(xml, "upperBound") ?? 1);
  const many = upperBound > 1 || upperBound < 0;
  // The members of a feature map are derived from it, yet they are what the file holds.
  const group = metadata(xml, "group")?.replace(/^.*#/, "");
  const isMember = group !== undefined || metadata(xml, "kind") === "element";
  const namesOf = (feature: string): string[] => references(xml, feature).map((path) => featureName(path, resolve));
  const key = namesOf("eKeys");
  const literals = type
    ? childElements(type.xml, "eLiterals").map(
        (one) => attributeValue(one, "literal") ?? attributeValue(one, "name") ?? "",
      )
    : [];
  const primitive = primitiveOf((type && attributeValue(type.xml, "instanceClassName")) ?? baseName(typeName));
  const initial = attributeValue(xml, "defaultValueLiteral") ?? literals[0] ?? primitive.default;
  const derived = isTrue(xml, "transient") || isTrue(xml, "derived");
  // What has a default, is computed or is the element's container need not be written to have a value.
  const isImplied =
    derived ||
    (!isReference && initial !== undefined) ||
    typeName.endsWith("EFeatureMapEntry") ||
    isContainer(xml, resolve);
  return {
    reference: isReference && !isTrue(xml, "containment"),
    many,
    ordered: attributeValue(xml, "ordered") !== "false",
    derived: !isMember && derived,
    id: isTrue(xml, "iD"),
    opposite: namesOf("eOpposite")[0],
    list: group,
    ...(key.length > 0 && { key, unique: true }),
    default: isReference || many || isTrue(xml, "unsettable") ? undefined : initial,
    type: isReference ? type?.built.name : undefined,
    datatype: primitive.datatype,
    literals: literals.length ? literals : undefined,
    min: isImplied ? undefined : Number(attributeValue(xml, "lowerBound") ?? 0),
    max: upperBound > 0 ? upperBound : undefined,
  };
}

function isContainer(xml: XmlElement, resolve: Resolve): boolean {
  return references(xml, "eOpposite").some((path) => isTrue(featureAt(path, resolve) ?? xml, "containment"));
}

/** The feature that a reference such as `#//Book/title` points at. */
function featureAt(reference: string, resolve: Resolve): XmlElement | undefined {
  const name = baseName(reference);
  const owner = resolve(reference.slice(0, -name.length - 1))?.xml;
  return owner && childElements(owner).find((child) => attributeValue(child, "name") === name);
}

function featureName(reference: string, resolve: Resolve): string {
  const feature = featureAt(reference, resolve);
  return feature ? xmlName(feature) : baseName(reference);
}

function xmlName(feature: XmlElement): string {
  return metadata(feature, "name") ?? attributeValue(feature, "name") ?? "";
}

function references(xml: XmlElement, feature: string): string[] {
  const inline = words(attributeValue(xml, feature) ?? "").filter((word) => word.includes("/"));
  const linked = childElements(xml, feature).map((child) => attributeValue(child, "href"));
  return [...inline, ...linked.filter(isDefined)];
}

function typeReferences(xml: XmlElement, plain: string, generic: string): string[] {
  return [...references(xml, plain), ...childElements(xml, generic).flatMap((type) => references(type, "eClassifier"))];
}

function metadata(xml: XmlElement, key: string): string | undefined {
  const annotation = childElements(xml, "eAnnotations").find((child) => attributeValue(child, "source") === METADATA);
  const detail = annotation && childElements(annotation).find((child) => attributeValue(child, "key") === key);
  return detail && attributeValue(detail, "value");
}

function kindOf(xml: XmlElement): string {
  return localName(xml.attributes.find(({ name }) => name.endsWith(":type"))?.value ?? "");
}

function isTrue(xml: XmlElement, name: string): boolean {
  return attributeValue(xml, name) === "true";
}
