// Describes how a metamodel has changed, and what of that breaks its instances.
import { isDefined, present } from "../base/collections";
import { lineageOf, type MetaClass, type MetaElement, type MetaFeature } from "../knowledge/metamodel";
import { attributeValue } from "../syntax/xml/tree";
import type { Derived } from "./derive";
import { entryIn, Translation } from "./mapping";
import { isClassifier, isFeature, isStored } from "./metamodel-version";

export interface Evolution {
  readonly kind:
    | "renamed"
    | "moved"
    | "retyped"
    | "added"
    | "removed"
    | "multiplicity"
    | "containment"
    | "default"
    | "constraint"
    | "abstract"
    | "supertypes"
    | "namespace";
  readonly element: "package" | "class" | "feature" | "literal";
  /** Qualified names. */
  readonly old: string | undefined;
  readonly new: string | undefined;
  /** Whether an instance of the old metamodel may fail to load, or mean something else, under the new one. */
  readonly breaking: boolean;
  readonly doubtful?: true;
  readonly message: string;
}

const CONSTRAINTS = [
  ["unique", "may no longer hold a value twice", "may now hold a value twice"],
  ["eOpposite", "now has an opposite", "no longer has an opposite"],
  ["eKeys", "now has keys", "no longer has keys"],
] as const;

type Note = (kind: Evolution["kind"], breaking: boolean, text: string) => void;

/** What changed from one metamodel to the other, by a mapping between them. */
export function evolutionOf({ translation, doubtful }: Derived): Evolution[] {
  const { from, to } = translation;
  const changes: Evolution[] = [];
  const reached = new Set<MetaElement | undefined>();
  const about = (element: Evolution["element"], old: MetaElement | undefined, now: MetaElement | undefined): Note => {
    reached.add(now);
    const noun = isClassifier(old ?? now)
      ? { EEnum: "enumeration", EDataType: "data type" }[((old ?? now) as MetaClass).kind]
      : undefined;
    const title = `${(noun ?? element).replace(/^./, (letter) => letter.toUpperCase())} ${present(old ?? now).id}`;
    return (kind, breaking, text) =>
      void changes.push({
        kind,
        element,
        old: old?.id,
        new: now?.id,
        breaking,
        ...(kind === "renamed" && old && doubtful.has(old) && { doubtful: true }),
        message: `${title} ${text}`,
      });
  };

  for (const old of from.packages) {
    const now = to.packages.find(({ nsUri }) => nsUri === translation.uriOf(old.nsUri));
    const note = about("package", old, now);
    if (!now) note("removed", true, "removed");
    if (now && now.name !== old.name) note("renamed", false, `renamed to ${now.name}`);
    if (now && now.nsUri !== old.nsUri) note("namespace", true, `has the namespace ${now.nsUri}, not ${old.nsUri}`);
  }
  for (const old of from.classifiers) {
    const now = translation.classOf(old);
    classChanges(translation, old, now, about("class", old, now));
    for (const feature of old.features.values()) {
      const owners = [old, ...from.concreteOf(old)];
      const target = owners.map((owner) => translation.featureOf(owner, feature)).find(isDefined);
      if (now ?? target) featureChanges(translation, old, feature, target, about("feature", feature, target));
    }
    for (const literal of now ? old.literals : []) {
      const id = entryIn(translation.mapping.literals, literal.id);
      const target = id === undefined ? now?.literals.find(({ name }) => name === literal.name) : to.element(id);
      const note = about("literal", literal, target);
      if (!target) note("removed", true, "removed");
      else if (target.name !== literal.name)
        note("renamed", target.xmlName !== literal.xmlName, `renamed to ${target.name}`);
      else if (target.xmlName !== literal.xmlName) note("renamed", true, `is written ${target.xmlName}`);
    }
  }
  const wereThere = new Set(reached);
  for (const now of to.packages) if (!wereThere.has(now)) about("package", undefined, now)("added", false, "added");
  for (const now of to.classifiers) {
    const isInherited = to.classifiers.some((one) => wereThere.has(one) && lineageOf(one).includes(now));
    if (!wereThere.has(now)) about("class", undefined, now)("added", false, "added");
    for (const one of isInherited ? [...now.features.values(), ...now.literals] : []) {
      const isRequired = isFeature(one) && (one.rule.min ?? 0) > 0;
      if (!wereThere.has(one))
        about(isFeature(one) ? "feature" : "literal", undefined, one)(
          "added",
          isRequired,
          isRequired ? "added, and needs a value" : "added",
        );
    }
  }
  return changes;
}

function classChanges(translation: Translation, old: MetaClass, now: MetaClass | undefined, note: Note): void {
  const isWritten = old.kind === "EClass" && !old.abstract;
  if (!now) return note("removed", isWritten, "removed");
  if (now.name !== old.name) note("renamed", isWritten && now.xmlName !== old.xmlName, `renamed to ${now.name}`);
  else if (now.xmlName !== old.xmlName) note("renamed", isWritten, `is written ${now.xmlName}`);
  if (now.package.nsUri !== translation.uriOf(old.package.nsUri))
    note("moved", isWritten, `moved to ${now.package.id}`);
  if (now.abstract !== old.abstract)
    note("abstract", now.abstract, now.abstract ? "became abstract" : "is no longer abstract");
  const before = old.supertypes.map((one) => translation.classOf(one));
  if (before.length === now.supertypes.length && before.every((one) => one && now.supertypes.includes(one))) return;
  const isLost = (one: MetaClass | undefined): boolean => one !== undefined && !lineageOf(now).includes(one);
  const losesFeatures = translation.from
    .featuresOf(old)
    .some((one) => old.features.get(one.xmlName) !== one && isStored(one) && !translation.featureOf(old, one));
  note(
    "supertypes",
    before.some(isLost) || losesFeatures,
    `now extends ${now.supertypes.map(({ name }) => name).join(", ") || "nothing"}`,
  );
}

function featureChanges(
  translation: Translation,
  owner: MetaClass,
  old: MetaFeature,
  now: MetaFeature | undefined,
  say: Note,
): void {
  const note: Note = (kind, breaking, text) => say(kind, breaking && isStored(old), text);
  if (!now) return note("removed", true, "removed");
  if (now.name !== old.name) note("renamed", now.xmlName !== old.xmlName, `renamed to ${now.name}`);
  else if (now.xmlName !== old.xmlName) note("renamed", true, `is written ${now.xmlName}`);
  const home = now.id.slice(0, now.id.lastIndexOf("."));
  if (home !== translation.classOf(owner)?.id) {
    note(
      "moved",
      translation.from.concreteOf(owner).some((one) => translation.classOf(one) && !translation.featureOf(one, old)),
      `moved to ${home}`,
    );
  }
  if (now.kind !== old.kind)
    note(
      "containment",
      true,
      `is now ${now.kind === "attribute" ? "an" : "a"} ${now.kind}, not ${old.kind === "attribute" ? "an" : "a"} ${old.kind}`,
    );
  const type = translation.classOf(old.type);
  if (type ? type !== now.type : old.typeName !== now.typeName)
    note("retyped", !isWidened(old, type, now), `has the type ${now.typeName}, not ${old.typeName}`);
  const [before, after] = [boundsOf(old), boundsOf(now)];
  if (before.text !== after.text)
    note(
      "multiplicity",
      after.least > before.least || after.most < before.most,
      `has the multiplicity ${after.text}, not ${before.text}`,
    );
  const initial = old.rule.default === undefined ? undefined : translation.valueOf(old, now, old.rule.default);
  if (!sameDefault(initial, now.rule.default) && old.typeName === now.typeName)
    note("default", true, `has the default ${now.rule.default ?? "none"}, not ${old.rule.default ?? "none"}`);
  if (Boolean(old.rule.id) !== Boolean(now.rule.id))
    note("constraint", true, now.rule.id ? "became the id" : "is no longer the id");
  for (const [name, gained, lost] of CONSTRAINTS) {
    const [had, has] = [old, now].map(({ xml }) =>
      name === "unique" ? attributeValue(xml, name) !== "false" : attributeValue(xml, name) !== undefined,
    );
    if (had !== has) note("constraint", has === true, has ? gained : lost);
  }
  if (isStored(old) && !isStored(now) && now.kind === old.kind) note("removed", true, "is no longer stored");
}

export function sameDefault(a: string | undefined, b: string | undefined): boolean {
  return a === b || (Boolean(a) && Boolean(b) && Number(a) === Number(b));
}

function isWidened(old: MetaFeature, type: MetaClass | undefined, now: MetaFeature): boolean {
  if (old.kind === "attribute") {
    const size = ({ typeName }: MetaFeature): number =>
      ["EByte", "EShort", "EInt", "ELong", "EBigInteger", "EBigDecimal"].findIndex((name) => typeName.startsWith(name));
    return (
      now.typeName === "EString" ||
      (size(old) >= 0 && size(old) <= size(now)) ||
      (size(old) >= 0 && size(old) <= 2 && now.typeName.startsWith("EDouble"))
    );
  }
  // A child of the old type itself was written without its class, and would now be read as one of the new.
  const isImplied = old.kind === "containment" && old.type?.abstract === false;
  return (
    !isImplied &&
    (now.typeName === "EObject" || (type !== undefined && now.type !== undefined && lineageOf(type).includes(now.type)))
  );
}

function boundsOf({ xml, rule }: MetaFeature): { least: number; most: number; text: string } {
  const most = rule.max ?? (rule.many ? Infinity : 1);
  return {
    least: rule.min ?? 0,
    most,
    text: `${attributeValue(xml, "lowerBound") ?? 0}..${most === Infinity ? "*" : most}`,
  };
}
