// Reads .ecore files as classes and features.
import { isDefined, words } from "../base/collections";
import { InputError, positionAt } from "../base/errors";
import { baseName, folderOf, normalizePath } from "../base/paths";
import { attributeValue, childElements, localName, type XmlDocument, type XmlElement } from "../syntax/xml/tree";
import type { FeatureRule, Format } from "./rules";
import { isXmlSchema } from "./xsd/definitions";
import { formatOfSchemas } from "./xsd/format";

/** A part of a metamodel. Its id is its qualified name, such as `shop.Order.buyer`. */
export interface MetaElement {
  readonly id: string;
  readonly name: string;
  /** What an instance calls it. */
  readonly xmlName: string;
  readonly xml: XmlElement;
}

export interface MetaPackage extends MetaElement {
  readonly nsUri: string;
  readonly prefix: string;
  readonly document: XmlDocument;
}

export interface MetaFeature extends MetaElement {
  readonly rule: FeatureRule;
  readonly kind: "attribute" | "reference" | "containment" | "container";
  /** Its class, enumeration or data type, if that is at hand. */
  readonly type: MetaClass | undefined;
  readonly typeName: string;
}

/** A class, an enumeration or a data type. */
export interface MetaClass extends MetaElement {
  readonly kind: string;
  readonly package: MetaPackage;
  readonly abstract: boolean;
  readonly supertypes: readonly MetaClass[];
  /** Its own, by the name that they have in XML, in the order declared. */
  readonly features: ReadonlyMap<string, MetaFeature>;
  readonly literals: readonly MetaElement[];
  /** False if a supertype is in a file that is not at hand. */
  readonly complete: boolean;
}

/** Classes by nsURI, then by the name that they have in XML. */
export interface Metamodels extends ReadonlyMap<string, ReadonlyMap<string, MetaClass>> {
  /** What the XML schemas among them say. */
  readonly ofSchemas?: Format | undefined;
}

interface Classifier {
  readonly xml: XmlElement;
  readonly document: XmlDocument;
  readonly built: MetaClass & { supertypes: MetaClass[]; features: Map<string, MetaFeature>; complete: boolean };
}

const METADATA = "http:///org/eclipse/emf/ecore/util/ExtendedMetaData";
const ANNOTATIONS = {
  name: "eAnnotations",
  xmlName: "eAnnotations",
  rule: { many: true },
  kind: "containment",
  type: undefined,
  typeName: "EAnnotation",
} as const;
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

export function packagesOf({ root, table }: XmlDocument): XmlElement[] {
  if (!table?.names.some((name) => localName(name) === "EPackage")) return [];
  return [root, ...childElements(root)].filter(({ name }) => localName(name) === "EPackage");
}

export function isMetamodel(document: XmlDocument): boolean {
  return isXmlSchema(document) || packagesOf(document).length > 0;
}

export function readMetamodels(documents: readonly XmlDocument[]): Metamodels {
  const schemas = documents.filter(isXmlSchema);
  const classes = readPackages(documents.filter((one) => !isXmlSchema(one)));
  return schemas.length ? Object.assign(classes, { ofSchemas: formatOfSchemas(schemas) }) : classes;
}

/** The .ecore files may refer to each other by file name or by nsURI. */
function readPackages(documents: readonly XmlDocument[]): Metamodels {
  const byAddress = new Map<string, Classifier>();
  const classifiers: Classifier[] = [];
  const metamodels = new Map<string, Map<string, MetaClass>>();

  const addPackage = (
    document: XmlDocument,
    xml: XmlElement,
    addresses: readonly string[],
    outer?: MetaPackage,
  ): void => {
    const nsUri = attributeValue(xml, "nsURI") ?? "";
    const own: MetaPackage = {
      ...elementIn(outer, xml),
      nsUri,
      prefix: attributeValue(xml, "nsPrefix") ?? "",
      document,
    };
    const places = [...addresses, `${nsUri}#/`];
    const classes = new Map<string, MetaClass>();
    if (!metamodels.has(nsUri)) metamodels.set(nsUri, classes);
    for (const child of childElements(xml)) {
      const element = elementIn(own, child);
      const inner = places.map((place) => `${place}/${element.name}`);
      if (child.name === "eSubpackages") addPackage(document, child, inner, own);
      if (child.name !== "eClassifiers") continue;
      const built = {
        ...element,
        kind: kindOf(child),
        package: own,
        abstract: isTrue(child, "abstract") || isTrue(child, "interface"),
        supertypes: [],
        features: new Map<string, MetaFeature>(),
        literals: childElements(child, "eLiterals").map((literal) => elementIn(element, literal)),
        complete: true,
      };
      const classifier = { xml: child, document, built };
      classifiers.push(classifier);
      for (const address of inner) byAddress.set(address, classifier);
      classes.set(built.name, built).set(built.xmlName, built);
    }
  };

  for (const document of documents) {
    const packages = packagesOf(document);
    if (packages.length === 0) {
      const position = positionAt(document.text, document.root.start);
      throw new InputError(
        document.name,
        "this is not a metamodel: its root is not an EPackage or an XML schema",
        position,
      );
    }
    packages.forEach((xml, index) => {
      const roots = index === 0 ? ["#/", "#/0"] : [`#/${index}`];
      const addresses = roots.flatMap((root) => [addressOf(document) + root, baseName(document.name) + root]);
      addPackage(document, xml, addresses);
    });
  }

  for (const classifier of classifiers) {
    define(classifier, (reference) => {
      const [file = "", fragment] = reference.includes("#") ? reference.split("#") : ["", reference];
      const at = (place: string): Classifier | undefined => byAddress.get(`${place}#${fragment ?? ""}`);
      const own = addressOf(classifier.document);
      // Two versions of a metamodel may have the same file names, so the nearest file is tried first.
      const near = (path: string): Classifier | undefined => at(normalizePath(`${folderOf(own)}/${path}`));
      return file ? (near(file) ?? near(baseName(file)) ?? at(file) ?? at(baseName(file))) : at(own);
    });
  }
  return metamodels;
}

function addressOf({ name }: XmlDocument): string {
  return normalizePath(name.replaceAll("\\", "/"));
}

function elementIn(owner: MetaElement | undefined, xml: XmlElement): MetaElement {
  const name = attributeValue(xml, "name") ?? "";
  return {
    id: owner ? `${owner.id}.${name}` : name,
    name,
    xmlName: attributeValue(xml, "literal") ?? xmlName(xml),
    xml,
  };
}

/** Supertypes first, as EMF saves them. */
export function lineageOf(meta: MetaClass, seen = new Set<MetaClass>()): MetaClass[] {
  if (seen.has(meta)) return [];
  seen.add(meta);
  return [...meta.supertypes.flatMap((supertype) => lineageOf(supertype, seen)), meta];
}

type Resolve = (reference: string) => Classifier | undefined;

function define({ xml, built }: Classifier, resolve: Resolve): void {
  for (const reference of typeReferences(xml, "eSuperTypes", "eGenericSuperTypes")) {
    const supertype = resolve(reference);
    if (supertype) built.supertypes.push(supertype.built);
    else if (/Ecore(\.ecore)?#\/\/EModelElement$/.test(reference))
      built.features.set("eAnnotations", { ...ANNOTATIONS, id: `${built.id}.eAnnotations`, xml });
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
    const link = isTrue(feature, "containment")
      ? "containment"
      : isContainer(feature, resolve)
        ? "container"
        : "reference";
    const kind = kindOf(feature) === "EReference" ? link : "attribute";
    built.features.set(xmlName(feature), {
      ...elementIn(built, feature),
      rule,
      kind,
      type: type?.built,
      typeName: baseName(typeName),
    });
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
  const literals = type?.built.literals.map((literal) => literal.xmlName) ?? [];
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
