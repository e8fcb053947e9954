// Gathers what rules and metamodels say about each class and feature.
import { isDefined, joined, obtain, type Mutable } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import { lineageOf, type MetaClass, type MetaFeature, type Metamodels } from "../../knowledge/metamodel";
import { PROFILES } from "../../knowledge/profiles";
import type { ClassRule, FeatureRule, Format, Rules } from "../../knowledge/rules";
import { IS_LIST, ITEMS, RESOURCE_ID } from "../../syntax/json/document";
import { sharedName } from "../../syntax/xml/names";
import { declaredPrefix, localName, prefixOf } from "../../syntax/xml/tree";
import type { UriMap } from "../references/addresses";
import type { Criteria, Feature, ModelClass } from "../types";
import type { Namespaces } from "./namespaces";

/** What is known before any model is read. Each source wins over the next, and inference fills the rest. */
export interface Knowledge {
  readonly rules?: Rules;
  readonly metamodels?: Metamodels;
  /** Given for sets of files, in which references are followed from file to file. */
  readonly uris?: UriMap | undefined;
}

/** A feature while its model is being read: inference completes what `rule` leaves open. */
export interface MutableFeature extends Mutable<Feature> {
  /** Whether its children are plain values. */
  holdsValues: boolean;
  /** The class of a child that does not name its own, once that has been needed. */
  implied: SchemaClass | undefined;
}

const ROLES: ReadonlyMap<string, Feature["role"]> = new Map([
  ["xmi:id", "xmi-id"],
  ["xmi.id", "xmi-id"],
  ["xsi:type", "type"],
  ["xmi:type", "type"],
  ["href", "link"],
  ["xmi:idref", "link"],
  ["xmi.idref", "link"],
  ["xsi:schemaLocation", "pairs"],
]);

/** The classes of all files that have one path, on every side. */
export class Schema {
  readonly classes = new Map<string, SchemaClass>();
  /** For each feature, those before whose children its own were seen, under any class. */
  readonly seenBefore = new Map<string, Set<string>>();

  constructor(
    readonly formats: readonly Format[],
    private readonly metamodels: Metamodels | undefined,
    private readonly namespaces: Namespaces,
  ) {}

  classNamed(canonical: string): SchemaClass {
    return (
      this.classes.get(canonical) ??
      obtain(this.classes, canonical, () => {
        const uris = this.namespaces.urisOf(prefixOf(canonical));
        const packages = uris.map((uri) => this.metamodels?.get(uri)).filter(isDefined);
        const name = localName(canonical);
        // A metamodel made from an XML schema declares the type of a root element in its document root.
        const meta = packages
          .map((classes) => classes.get(name) ?? classes.get("DocumentRoot")?.features.get(name)?.type)
          .find(isDefined);
        // A format that lists a class's every feature lists every class.
        const isListed = this.formats.some(
          ({ namespaces, classes }) =>
            uris.some((uri) => namespaces?.includes(uri)) && Object.values(classes).every(({ complete }) => complete),
        );
        return new SchemaClass(this, meta?.name ?? name, prefixOf(canonical), meta, isListed || packages.length > 0);
      })
    );
  }

  /** The class that an element of `implied` names by its `classBy`. */
  subclassOf(implied: SchemaClass, written: string): SchemaClass {
    return obtain(
      this.classes,
      `${implied.name}\0${written}`,
      () => new SchemaClass(this, localName(written), "", undefined, false, implied),
    );
  }

  /** The names, without a prefix, of the features that rules or metamodels declare to be ids. */
  get idNames(): string[] {
    const ruled = this.formats
      .flatMap(({ classes }) => Object.values(classes))
      .flatMap(({ features = {} }) => Object.entries(features));
    const declared = [...(this.metamodels?.values() ?? [])]
      .flatMap((classes) => [...classes.values()])
      .flatMap(({ features }) => [...features]);
    return [
      ...ruled.flatMap(([names, { id }]) => (id ? names.split("|") : [])),
      ...declared.flatMap(([name, { rule }]) => (rule.id ? [name] : [])),
    ];
  }

  /** The class of a child that does not name its own. */
  classIn(owner: SchemaClass, feature: MutableFeature): SchemaClass {
    const declared = feature.meta?.kind === "containment" ? feature.meta.type : undefined;
    if (declared) return this.classNamed(`${this.namespaces.keyOf(declared.package.nsUri, "meta")}:${declared.name}`);
    const { type } = feature.rule;
    return this.classNamed(type === undefined ? feature.name : owner.namespace ? `${owner.namespace}:${type}` : type);
  }
}

export class SchemaClass implements ModelClass {
  readonly label: string;
  readonly called: readonly string[];
  readonly partOf: readonly string[];
  readonly flow: ModelClass["flow"];
  readonly aspects: ModelClass["aspects"];
  readonly classBy: string | undefined;
  readonly layout: boolean;
  readonly complete: boolean;
  readonly abstract: boolean;
  readonly unknown: boolean;
  readonly lineage: readonly string[];
  readonly criteria: Criteria | undefined;
  readonly checks: ModelClass["checks"];
  readonly wholes: ModelClass["wholes"];
  readonly columns: readonly string[];
  readonly required = new Map<string, number>();
  readonly features = new Map<string, MutableFeature>();
  /** The most specific first. */
  private readonly rules: readonly ClassRule[];
  /** Their rules for features, each with its pattern. */
  private readonly featureRules: readonly (readonly [string, FeatureRule])[];
  /** Supertypes first, as EMF saves them. */
  private readonly metaFeatures = new Map<string, MetaFeature>();
  private readonly declared = new Map<string, boolean>();
  private readonly ranks = new Map<string, number>();
  /** Features that a rule has asked about, and that no element has. */
  private readonly unused = new Map<string, Feature>();
  private readonly featureRulesByName: Map<string, FeatureRule>;
  private readonly sequence: readonly string[];

  constructor(
    private readonly schema: Schema,
    readonly name: string,
    readonly namespace: string,
    readonly meta: MetaClass | undefined,
    isInKnownNamespace: boolean,
    supertype?: SchemaClass,
  ) {
    const lineage = meta ? lineageOf(meta) : [];
    for (const { features } of lineage) for (const entry of features) this.metaFeatures.set(...entry);
    const names = new Set([name, ...lineage.map((one) => one.name).reverse()]);
    if (supertype) names.add(supertype.name);
    for (const one of names)
      for (const format of schema.formats)
        for (const supertype of ruleOf(format, one)?.extends ?? []) names.add(supertype);
    const named = schema.formats.flatMap((format) => rulesFor(format, [...names]));
    this.rules = named.map(([, rule]) => rule);
    this.criteria = criteriaOf(named);
    this.wholes = this.rules.flatMap(({ wholes = [] }) => wholes);
    this.checks = schema.formats.flatMap((format) =>
      rulesFor(format, [...names])
        .flatMap(([, { constraints = [], unique = [] }]) => [...constraints, ...unique])
        .map((rule) => ({ rule, guards: PROFILES.includes(format) })),
    );
    const own = schema.formats.map((format) => ruleOf(format, name));
    this.label =
      schema.formats.flatMap((format) => rulesFor(format, [name])).find(([, rule]) => rule.label)?.[1].label ?? name;
    this.classBy = supertype?.classBy ?? this.rules.find((rule) => rule.classBy)?.classBy;
    this.called = this.rules.flatMap(({ called = [] }) => called);
    this.partOf = this.rules.flatMap(({ partOf = [] }) => partOf);
    this.flow = this.rules.find((rule) => rule.flow)?.flow;
    this.aspects = this.rules.flatMap(({ aspects = {} }) => Object.entries(aspects));
    this.layout = this.rules.find((rule) => rule.layout !== undefined)?.layout ?? false;
    this.complete = own.some((rule) => rule?.complete) || (meta !== undefined && lineage.every((c) => c.complete));
    this.abstract = meta?.abstract ?? own.some((rule) => rule?.abstract);
    this.unknown = isInKnownNamespace && !meta && !own.some(isDefined);
    this.lineage = [...new Set([...names, ...this.rules.flatMap((rule) => rule.extends ?? [])])];
    this.featureRules = joined(this.rules.map(({ features = {} }) => Object.entries(features)));
    this.featureRulesByName = meta || supertype ? new Map<string, FeatureRule>() : sharedRules(schema.formats, name);
    this.columns = [...new Set(this.featureRules.flatMap(([, { column }]) => column ?? []))];
    for (const [key, { rule }] of this.metaFeatures) if (rule.min) this.required.set(key, rule.min);
    // Each name of a pattern is required. One with a wildcard stands for the features that the metamodel declares.
    for (const [pattern, { min }] of this.featureRules.toReversed()) {
      if (!min) continue;
      const declared = [...this.metaFeatures.keys()].filter((key) => matchesAny(pattern, key));
      for (const key of [...pattern.split("|").filter((one) => !one.includes("*")), ...declared])
        this.required.set(key, min);
    }
    const outsideMaps = [...this.metaFeatures].filter(([, { rule }]) => rule.list === undefined).map(([key]) => key);
    this.sequence = this.rules.find((rule) => rule.sequence)?.sequence ?? outsideMaps;
  }

  feature(name: string): MutableFeature {
    let feature = this.features.get(name);
    if (!feature) this.features.set(name, (feature = this.create(name)));
    return feature;
  }

  declares(name: string): boolean {
    let isDeclared = this.declared.get(name);
    if (isDeclared === undefined) this.declared.set(name, (isDeclared = this.lists(localName(name))));
    return isDeclared;
  }

  private lists(local: string): boolean {
    if (this.metaFeatures.size > 0) return this.metaFeatures.has(local);
    return this.complete && this.featureRules.some(([pattern]) => matchesAny(pattern, local));
  }

  xmlNameOf(name: string): string {
    return [...this.metaFeatures.values()].find((feature) => feature.name === name)?.xmlName ?? name;
  }

  defaultOf(name: string): string | undefined {
    return (this.features.get(name) ?? obtain(this.unused, name, () => this.create(name))).default;
  }

  allows(name: string): boolean {
    const local = localName(name);
    // A rule with a sequence comes from the format's schema, and so lists what the class can have.
    const isListed = ({ sequence, features = {} }: ClassRule): boolean =>
      sequence !== undefined && [...sequence, ...Object.keys(features)].some((one) => one.split("|").includes(local));
    return this.features.has(name) || this.declares(name) || this.rules.some(isListed);
  }

  rankOf({ local }: Feature): number {
    return obtain(this.ranks, local, () => {
      const exact = this.sequence.findIndex((names) => names.split("|").includes(local));
      return exact < 0 ? this.sequence.indexOf("*") : exact;
    });
  }

  precedes(first: Feature, second: Feature): boolean {
    if (this.rankOf(first) >= 0 && this.rankOf(second) >= 0) return this.rankOf(first) < this.rankOf(second);
    const { seenBefore } = this.schema;
    return seenBefore.get(first.name)?.has(second.name) === true && !seenBefore.get(second.name)?.has(first.name);
  }

  private layered(
    name: string,
    local: string,
    isSyntax: boolean,
    ofSyntax?: FeatureRule,
    meta?: MetaFeature,
  ): FeatureRule {
    const fitting = this.featureRules.filter(
      (entry) => (!isSyntax || entry[0] === name) && matchesAny(entry[0], local),
    );
    // A bare `*` is only a format's fallback, so a metamodel knows better.
    const layers = [
      ofSyntax ?? {},
      ...fitting.flatMap(([pattern, rule]) => (pattern === "*" ? [] : [rule])),
      meta?.rule ?? {},
      ...fitting.flatMap(([pattern, rule]) => (pattern === "*" ? [rule] : [])),
    ];
    return Object.fromEntries(
      joined(layers.reverse().map((layer) => Object.entries(layer))).filter((entry) => entry[1] !== undefined),
    );
  }

  private create(name: string): MutableFeature {
    const json = this.schema.formats.some(({ syntax }) => syntax === "json") ? inJson(name, this.classBy) : undefined;
    const local = json?.local ?? sharedName(localName(name));
    const role = json ? json.role : declaredPrefix(name) === undefined ? ROLES.get(name) : "xmlns";
    const isSyntax = role !== undefined || (json ? name.startsWith("#") : /^(#|xmi:|xsi:)/.test(name));
    const meta = isSyntax ? undefined : this.metaFeatures.get(local);
    const rule = obtain(this.featureRulesByName, name, () => this.layered(name, local, isSyntax, json?.rule, meta));
    return {
      name,
      local,
      label: (json?.local ?? name).replace(/^(#|default(~\d+)?:)/, ""),
      role: role ?? (rule.id ? "id" : "plain"),
      reference: rule.reference ?? false,
      many: rule.many ?? role === "pairs",
      ordered: rule.ordered ?? role !== "pairs",
      layout: rule.layout ?? false,
      derived: rule.derived ?? false,
      default: rule.default,
      key: rule.key,
      unique: rule.unique ?? false,
      unify: rule.unify ?? false,
      fixed: rule.fixed ?? false,
      list: rule.list ?? name,
      sameAs: rule.sameAs ?? name,
      opposite: rule.opposite,
      acyclic: rule.acyclic ?? false,
      depicts: rule.depicts ?? false,
      counter: rule.counter,
      segment: rule.segment,
      inherited: rule.inherited ?? false,
      column: rule.column,
      stamp: rule.stamp,
      contains: meta?.kind === "containment",
      hasGuessedNames: false,
      rule,
      meta,
      holdsValues: false,
      implied: undefined,
    };
  }
}

const rulesByClass = new Map<string, Map<string, FeatureRule>>();

/** `check` reads each file with a schema of its own. What built-in profiles say of a feature is worked out once for all. */
function sharedRules(formats: readonly Format[], className: string): Map<string, FeatureRule> {
  if (!formats.every((format) => PROFILES.includes(format))) return new Map();
  return obtain(
    rulesByClass,
    `${formats.map(({ name }) => name).join()} ${className}`,
    () => new Map<string, FeatureRule>(),
  );
}

/** JSON says by itself what is a list. A key's list, object and plain value are three ways to write one feature. */
function inJson(name: string, classBy?: string): { local: string; role?: Feature["role"]; rule: FeatureRule } {
  const many = name.endsWith(ITEMS);
  const local = many ? name.slice(0, -ITEMS.length) : name;
  const role = name === RESOURCE_ID ? "xmi-id" : name === IS_LIST || name === classBy ? "type" : undefined;
  return { local, role, rule: { many, sameAs: local } };
}

function ruleOf({ classes }: Format, name: string): ClassRule | undefined {
  return Object.hasOwn(classes, name) ? classes[name] : undefined;
}

/** The rules for a class, each with its name: its own, its supertypes', then those whose name is a pattern. */
function rulesFor(format: Format, lineage: readonly string[]): [string, ClassRule][] {
  const patterns = Object.keys(format.classes).filter(
    (pattern) => /[*|]/.test(pattern) && matchesAny(pattern, lineage[0] ?? ""),
  );
  return [...lineage, ...patterns].flatMap((name): [string, ClassRule][] => {
    const rule = ruleOf(format, name);
    return rule ? [[name, rule]] : [];
  });
}

/** From the most general class down, each drops what it excepts and adds its own. */
function criteriaOf(rules: readonly (readonly [string, ClassRule])[]): Criteria | undefined {
  const family = rules.findLast(([, { equals, relax }]) => equals ?? relax)?.[0];
  if (family === undefined) return undefined;
  const equals = new Set<string>();
  for (const [, rule] of rules.toReversed()) {
    for (const path of rule.except ?? []) equals.delete(path);
    for (const path of rule.equals ?? []) equals.add(path);
  }
  const relax = rules.flatMap(([, { relax: own = [] }]) =>
    own.length && own.every((step) => typeof step === "string") ? [own] : own.map((step) => [step].flat()),
  );
  return { family, equals: [...equals].sort(), relax };
}
