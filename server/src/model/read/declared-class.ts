// What rules and metamodels declare of a class and its features. It is the same for any file, and so is worked out once.
import { isDefined, joined, obtain, present } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import { lineageOf, type MetaClass, type MetaFeature } from "../../knowledge/metamodel";
import { PROFILES } from "../../knowledge/profiles";
import type { ClassRule, FeatureRule, Format } from "../../knowledge/rules";
import { IS_LIST, ITEMS, RESOURCE_ID } from "../../syntax/json/document";
import { sharedName } from "../../syntax/xml/names";
import { declaredPrefix, localName } from "../../syntax/xml/tree";
import type { Criteria, Feature, ModelClass } from "../types";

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

/** With room for what reading finds out, so that a copy has all its fields from the start. */
type DeclaredFeature = Feature & { readonly holdsValues: undefined; readonly implied: undefined };

const declared = new WeakMap<Format, Map<string, DeclaredClass>>();
const numbers = new WeakMap<Format, number>();
let count = 0;
const MAX_KEPT = 10_000;

/** A class of a metamodel is not kept, since that is read anew for each comparison. */
export function declaredClass(
  formats: readonly Format[],
  name: string,
  meta: MetaClass | undefined,
  isInKnownNamespace: boolean,
): DeclaredClass {
  const [first] = formats;
  if (meta !== undefined || !first) return new DeclaredClass(formats, name, meta, isInKnownNamespace);
  for (const format of formats) if (!numbers.has(format)) numbers.set(format, count++);
  if ((declared.get(first)?.size ?? MAX_KEPT) >= MAX_KEPT) declared.set(first, new Map());
  const key = `${formats.map((format) => numbers.get(format)).join()} ${isInKnownNamespace} ${name}`;
  return obtain(
    present(declared.get(first)),
    key,
    () => new DeclaredClass(formats, sharedName(name), meta, isInKnownNamespace),
  );
}

export class DeclaredClass {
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
  /** The most specific first. */
  private readonly rules: readonly ClassRule[];
  /** Their rules for features, each with its pattern. */
  private readonly featureRules: readonly (readonly [string, FeatureRule])[];
  /** Supertypes first, as EMF saves them. */
  private readonly metaFeatures = new Map<string, MetaFeature>();
  private readonly features = new Map<string, DeclaredFeature>();
  private readonly declared = new Map<string, boolean>();
  private readonly ranks = new Map<string, number>();
  private readonly sequence: readonly string[];

  constructor(
    private readonly formats: readonly Format[],
    readonly name: string,
    readonly meta: MetaClass | undefined,
    isInKnownNamespace: boolean,
    supertype?: DeclaredClass,
  ) {
    const lineage = meta ? lineageOf(meta) : [];
    for (const { features } of lineage) for (const entry of features) this.metaFeatures.set(...entry);
    const names = new Set([name, ...lineage.map((one) => one.name).reverse()]);
    if (supertype) names.add(supertype.name);
    for (const one of names)
      for (const format of formats) for (const supertype of ruleOf(format, one)?.extends ?? []) names.add(supertype);
    const named = formats.flatMap((format) => rulesFor(format, [...names]));
    this.rules = named.map(([, rule]) => rule);
    this.criteria = criteriaOf(named);
    this.wholes = this.rules.flatMap(({ wholes = [] }) => wholes);
    this.checks = formats.flatMap((format) =>
      rulesFor(format, [...names])
        .flatMap(([, { constraints = [], unique = [] }]) => [...constraints, ...unique])
        .map((rule) => ({ rule, guards: PROFILES.includes(format) })),
    );
    const own = formats.map((format) => ruleOf(format, name));
    this.label =
      formats.flatMap((format) => rulesFor(format, [name])).find(([, rule]) => rule.label)?.[1].label ?? name;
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

  /** Before inference has completed it. */
  feature(name: string): DeclaredFeature {
    return this.features.get(name) ?? obtain(this.features, name, () => this.create(name));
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

  /** A rule with a sequence comes from the format's schema, and so lists what the class can have. */
  hasInSequence(local: string): boolean {
    return this.rules.some(
      ({ sequence, features = {} }) =>
        sequence !== undefined && [...sequence, ...Object.keys(features)].some((one) => one.split("|").includes(local)),
    );
  }

  rankOf({ local }: Feature): number {
    return obtain(this.ranks, local, () => {
      const exact = this.sequence.findIndex((names) => names.split("|").includes(local));
      return exact < 0 ? this.sequence.indexOf("*") : exact;
    });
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

  private create(name: string): DeclaredFeature {
    const json = this.formats.some(({ syntax }) => syntax === "json") ? inJson(name, this.classBy) : undefined;
    const local = json?.local ?? sharedName(localName(name));
    const role = json ? json.role : declaredPrefix(name) === undefined ? ROLES.get(name) : "xmlns";
    const isSyntax = role !== undefined || (json ? name.startsWith("#") : /^(#|xmi:|xsi:)/.test(name));
    const meta = isSyntax ? undefined : this.metaFeatures.get(local);
    const rule = this.layered(name, local, isSyntax, json?.rule, meta);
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
      holdsValues: undefined,
      implied: undefined,
    };
  }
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
