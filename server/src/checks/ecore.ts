import { groupBy, isDefined, obtain } from "../base/collections";
import { baseName } from "../base/paths";
import { primitiveOf } from "../knowledge/metamodel";
import type { Format } from "../knowledge/rules";
import { contentOf, slotOf, type Model, type ModelNode, type Value } from "../model/types";
import { localName } from "../syntax/xml/tree";
import { misfit } from "./conformance";
import { faultAt, nameOf, type CheckId, type Fault, type Surroundings } from "./fault";
import { Hierarchy } from "./hierarchy";
import { referencesIn } from "./references";

const ECORE = "http://www.eclipse.org/emf/2002/Ecore#//";
const DATA_TYPES = new Set(
  `EBigDecimal EBigInteger EBoolean EBooleanObject EByte EByteArray EByteObject EChar ECharacterObject EDate EDiagnosticChain
   EDouble EDoubleObject EEList EEnumerator EFeatureMap EFeatureMapEntry EFloat EFloatObject EInt EIntegerObject
   EInvocationTargetException EJavaClass EJavaObject ELong ELongObject EMap EResource EResourceSet EShort EShortObject EString
   ETreeIterator`.split(/\s+/),
);
const NOT_SERIALIZABLE = /^E(DiagnosticChain|EList|Enumerator|FeatureMap|Invocation|Map|Resource|TreeIterator)/;
// A pattern with all letters takes a millisecond to compile, so ASCII is tried first.
const isIdentifier = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name) || /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name);
const isPrefix = (name: string): boolean =>
  /^[A-Za-z_][\w.-]*$/.test(name) || /^([\p{L}_][\p{L}\p{N}_.-]*)?$/u.test(name);

/**
 * The main constraints that EMF validates on a metamodel, besides those that hold for any model.
 * What they read of other elements is listed in partial/routes.ts.
 */
export function* ecoreFaults(model: Model, surroundings: Surroundings): Iterable<Fault> {
  const formatOf = ({ file }: ModelNode): Format | undefined => file?.formats.find(({ name }) => name === "Ecore");
  const files = new Set(model.root.children.filter(formatOf).map(({ file }) => file));
  const classes = model.root.children.map(formatOf).find(isDefined)?.classes;
  if (!classes) return;
  const nodes = model.nodes.filter(({ file }) => files.has(file));
  const checker = new EcoreChecker(surroundings);
  // An annotation may hold anything.
  let annotationEnd = 0;
  for (const node of nodes) {
    if (node.type.name === "EAnnotation") annotationEnd = Math.max(annotationEnd, node.index + node.extent);
    const isChecked = node.index >= annotationEnd && node.kind === "element" && !node.type.abstract;
    if (isChecked && !slotOf(node, "href")) checker.check(node);
  }
  yield* checker.faults;
  const nameIn = ({ text }: Value): string => text.slice(ECORE.length).split("/")[0] ?? "";
  const verdicts = new Map<string, boolean>();
  const isMissing = (value: Value): boolean =>
    verdicts.get(value.text) ??
    obtain(verdicts, value.text, () => !DATA_TYPES.has(nameIn(value)) && !Object.hasOwn(classes, nameIn(value)));
  for (const reference of referencesIn(
    { nodes },
    (_node, _slot, value) => value.text.startsWith(ECORE) && isMissing(value),
  )) {
    const { value } = reference;
    const fault = faultAt(
      "dangling-reference",
      reference,
      value.text,
      `Ecore has no type ${nameIn(value)}`,
      "Correct its name.",
    );
    yield { ...fault, about: undefined };
  }
}

const NONE: readonly never[] = [];
const text = (node: ModelNode, feature: string): string | undefined => slotOf(node, feature)?.text;
const isSet = (node: ModelNode, feature: string): boolean => text(node, feature)?.toLowerCase() === "true";
const childrenIn = (node: ModelNode, feature: string): readonly ModelNode[] =>
  node.extent === 1 ? NONE : node.children.filter((child) => child.feature.name === feature);
const bound = (node: ModelNode, feature: "lowerBound" | "upperBound"): number =>
  Number(text(node, feature) ?? (feature === "lowerBound" ? 0 : 1));
const isMany = (node: ModelNode): boolean => bound(node, "upperBound") > 1 || bound(node, "upperBound") === -1;

class EcoreChecker {
  readonly faults: Fault[] = [];
  private readonly hierarchy: Hierarchy;

  constructor(private readonly surroundings: Surroundings) {
    this.hierarchy = new Hierarchy(surroundings);
  }

  check(node: ModelNode): void {
    const { lineage, name } = node.type;
    if (lineage.includes("ENamedElement") && !isIdentifier(text(node, "name") ?? "")) {
      this.report(node, "name", "has no valid name", "Name it with letters, digits and _, starting with a letter.");
    }
    if (lineage.includes("ETypedElement")) this.typed(node);
    if (name === "EPackage") this.package(node);
    if (name === "EClass") this.class(node);
    if (name === "EReference") this.reference(node);
    if (name === "EDataType" && (text(node, "instanceClassName") ?? text(node, "instanceTypeName")) === undefined) {
      this.report(node, "instanceClassName", "has no Java type", "Set instanceClassName.");
    }
    if (name === "EEnum") {
      const literals = childrenIn(node, "eLiterals");
      for (const [first, second] of groupBy(literals, (one) => text(one, "literal") ?? text(one, "name")).values()) {
        if (first && second && nameOf(first) !== nameOf(second))
          this.report(second, "literal", `has the literal of ${nameOf(first)}`, "Give it another.");
      }
    }
    if (node.children.length < 2) return;
    for (const feature of ["eClassifiers", "eStructuralFeatures", "eLiterals"]) {
      for (const [first, second] of groupBy(childrenIn(node, feature), (one) =>
        text(one, "name")?.replaceAll("_", "").toLowerCase(),
      ).values()) {
        if (!first || !second || nameOf(first) === nameOf(second)) continue;
        this.report(
          second,
          "name",
          `differs from ${nameOf(first)} only in case or underscores`,
          "Rename one, since generated code would clash.",
          "similar-name",
        );
      }
    }
  }

  private package(node: ModelNode): void {
    if (!/^\S+$/.test(text(node, "nsURI") ?? ""))
      this.report(node, "nsURI", "has no valid nsURI", "Give it a URI without spaces.");
    if (!isPrefix(text(node, "nsPrefix") ?? " "))
      this.report(node, "nsPrefix", "has no valid nsPrefix", "Give it an XML name.");
    const packages = [node];
    if (node.parent?.type.name !== "EPackage")
      for (const one of packages) packages.push(...childrenIn(one, "eSubpackages"));
    for (const [first, second] of groupBy(packages, (one) => text(one, "nsURI")).values()) {
      if (first && second) this.report(second, "nsURI", `has the nsURI of ${nameOf(first)}`, "Give it its own.");
    }
  }

  private class(node: ModelNode): void {
    if (isSet(node, "interface") && !isSet(node, "abstract"))
      this.report(node, "interface", "is an interface, but not abstract", 'Set abstract="true".');
    const ids = [...this.hierarchy.lineage(node)].flatMap((one) =>
      childrenIn(one, "eStructuralFeatures").filter((member) => isSet(member, "iD")),
    );
    if (ids.length > 1)
      this.report(node, "iD", `has ${ids.length} id attributes: ${ids.map(nameOf).join(", ")}`, "Keep one.");
    const signatureOf = (operation: ModelNode): string =>
      [
        nameOf(operation),
        ...childrenIn(operation, "eParameters").map((one) => (isMany(one) ? "*" : this.typeOf(one)?.value.text)),
      ].join();
    for (const [, second] of groupBy(childrenIn(node, "eOperations"), signatureOf).values()) {
      if (second)
        this.report(
          second,
          "name",
          "has the signature of another operation",
          "Rename it, or change its parameters.",
          "duplicate-name",
        );
    }
  }

  private typed(node: ModelNode): void {
    const lower = bound(node, "lowerBound");
    const upper = bound(node, "upperBound");
    if (lower < 0) this.report(node, "lowerBound", "has a negative lower bound", "Give 0 or more.");
    if (upper === 0 || upper < -2)
      this.report(node, "upperBound", `has the upper bound ${upper}`, "Give 1 or more, or -1 for any number.");
    else if (upper > 0 && lower > upper)
      this.report(node, "lowerBound", "has a lower bound above its upper bound", "Change one of them.");

    const written = this.typeOf(node);
    if (!written && childrenIn(node, "eGenericType").length === 0) {
      if (node.type.name !== "EOperation") this.report(node, "eType", "has no type", "Set eType.");
      else if (upper !== 1)
        this.report(node, "upperBound", "has an upper bound, but no type", "Set eType, or remove the bound.");
    }
    if (!written) return;
    const type = this.target(written);
    const builtIn = written.value.text.startsWith(ECORE) ? baseName(written.value.text) : undefined;
    // A reference into another file names its target's class, unless the feature implies it.
    const kind =
      type?.type.name ??
      (builtIn && DATA_TYPES.has(builtIn) ? "EDataType" : written.value.type && localName(written.value.type));
    const isClass = kind ? kind === "EClass" : undefined;
    if (node.type.name === "EAttribute" && isClass)
      this.report(
        node,
        "eType",
        "is an attribute, but its type is a class",
        "Use a data type, or make it a reference.",
        "wrong-target-type",
      );
    if (node.type.name === "EReference" && isClass === false)
      this.report(
        node,
        "eType",
        "is a reference, but its type is no class",
        "Use a class, or make it an attribute.",
        "wrong-target-type",
      );

    const literal = text(node, "defaultValueLiteral");
    if (literal === undefined) return;
    const literals =
      type?.type.name === "EEnum"
        ? childrenIn(type, "eLiterals").map((one) => text(one, "literal") ?? nameOf(one))
        : undefined;
    const takesNone = node.type.name === "EReference" || NOT_SERIALIZABLE.test(builtIn ?? "");
    const wanted = takesNone ? "none" : misfit({ literals, datatype: primitiveOf(builtIn ?? "").datatype }, literal);
    // EMF falls back to an enumeration's first literal, and only warns.
    const check = literals ? "unknown-default" : "bad-value";
    if (wanted)
      this.report(node, "defaultValueLiteral", `cannot have the default "${literal}"`, `Give ${wanted}.`, check);
  }

  private reference(node: ModelNode): void {
    const isContainment = isSet(node, "containment");
    const [link] = this.linksIn(node, "eOpposite");
    const opposite = link && this.target(link);
    const type = this.classOf(node);
    if ((isContainment || link) && isMany(node) && text(node, "unique") === "false") {
      this.report(node, "unique", "is a containment or has an opposite, but is not unique", 'Remove unique="false".');
    }
    for (const key of this.linksIn(node, "eKeys")
      .map((one) => this.target(one))
      .filter(isDefined)) {
      if (type && key.parent && this.lacks(type, key.parent))
        this.report(
          node,
          "eKeys",
          `has the key ${nameOf(key)}, which ${nameOf(type)} lacks`,
          "Use one of its attributes.",
        );
    }
    if (opposite?.type.name !== "EReference") return;
    const mismatch = (problem: string, advice: string): void =>
      this.report(node, "eOpposite", problem, advice, "opposite-mismatch");
    if (opposite === node) mismatch("is its own opposite", "Remove eOpposite.");
    else if (this.linksIn(opposite, "eOpposite").length === 0)
      mismatch(`has the opposite ${nameOf(opposite)}, which has none`, "Set eOpposite there too.");
    else if (type && opposite.parent && this.lacks(type, opposite.parent))
      mismatch(`has an opposite that ${nameOf(type)} lacks`, "Use a reference of that class.");
    else if (isContainment && isSet(opposite, "containment"))
      mismatch("and its opposite are both containments", "Keep one.");
    if (isSet(opposite, "containment") && !isContainment && bound(node, "upperBound") !== 1) {
      this.report(node, "upperBound", "leads to a container, of which there is only one", "Set the upper bound to 1.");
    }
    if (
      isSet(node, "transient") &&
      !isSet(opposite, "transient") &&
      !isSet(opposite, "containment") &&
      text(opposite, "resolveProxies") !== "false"
    ) {
      this.report(node, "transient", "is transient, but its opposite is not", "Make both transient, or neither.");
    }
  }

  /** Only sure where the whole hierarchy is at hand. */
  private lacks(type: ModelNode, owner: ModelNode): boolean {
    const lineage = this.hierarchy.lineage(type);
    const isWhole = [...lineage].every((one) => this.linksIn(one, "eSuperTypes").every((link) => this.target(link)));
    return isWhole && !lineage.has(owner);
  }

  private classOf(node: ModelNode): ModelNode | undefined {
    const written = this.typeOf(node);
    const type = written && this.target(written);
    return type?.type.name === "EClass" ? type : undefined;
  }

  private typeOf(node: ModelNode): Link | undefined {
    return (
      this.linksIn(node, "eType")[0] ??
      childrenIn(node, "eGenericType").flatMap((one) => this.linksIn(one, "eClassifier"))[0]
    );
  }

  private linksIn(node: ModelNode, feature: string): Link[] {
    const links = (slotOf(node, feature)?.values ?? []).map((value) => ({ holder: node, value }));
    for (const holder of childrenIn(node, feature))
      for (const value of contentOf(holder)?.values ?? []) links.push({ holder, value });
    return links;
  }

  private target({ holder, value }: Link): ModelNode | undefined {
    return value.target ?? this.surroundings.nodeOf(holder, value);
  }

  private report(
    node: ModelNode,
    feature: string,
    problem: string,
    advice: string,
    check: CheckId = "ecore-constraint",
  ): void {
    this.faults.push(
      faultAt(check, { node, slot: slotOf(node, feature) }, feature, `${nameOf(node)} ${problem}`, advice),
    );
  }
}

interface Link {
  readonly holder: ModelNode;
  readonly value: Value;
}
