// The classes and features of the files that are read together.
import { isDefined, obtain, type Mutable } from "../../base/collections";
import type { MetaClass, Metamodels } from "../../knowledge/metamodel";
import type { Format, Rules } from "../../knowledge/rules";
import { localName, prefixOf } from "../../syntax/xml/tree";
import type { UriMap } from "../references/addresses";
import type { Criteria, Feature, ModelClass } from "../types";
import { DeclaredClass, declaredClass } from "./declared-class";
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
  /** Whether its children are plain values. Undefined until one with text or with more has been seen. */
  holdsValues: boolean | undefined;
  /** The class of a child that does not name its own, once that has been needed. */
  implied: SchemaClass | undefined;
}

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
        const declared = declaredClass(this.formats, meta?.name ?? name, meta, isListed || packages.length > 0);
        return new SchemaClass(this, prefixOf(canonical), declared);
      })
    );
  }

  /** The class that an element of `implied` names by its `classBy`. */
  subclassOf(implied: SchemaClass, written: string): SchemaClass {
    return obtain(
      this.classes,
      `${implied.name}\0${written}`,
      () =>
        new SchemaClass(
          this,
          "",
          new DeclaredClass(this.formats, localName(written), undefined, false, implied.declared),
        ),
    );
  }

  /** The names, without a prefix, of the features that rules or metamodels declare to be ids. */
  get idNames(): string[] {
    const declared = [...(this.metamodels?.values() ?? [])]
      .flatMap((classes) => [...classes.values()])
      .flatMap(({ features }) => [...features]);
    return [...this.formats.flatMap(idNamesOf), ...declared.flatMap(([name, { rule }]) => (rule.id ? [name] : []))];
  }

  /** The class of a child that does not name its own. */
  classIn(owner: SchemaClass, feature: MutableFeature): SchemaClass {
    const declared = feature.meta?.kind === "containment" ? feature.meta.type : undefined;
    if (declared) return this.classNamed(`${this.namespaces.keyOf(declared.package.nsUri, "meta")}:${declared.name}`);
    const { type } = feature.rule;
    return this.classNamed(type === undefined ? feature.name : owner.namespace ? `${owner.namespace}:${type}` : type);
  }
}

const ruledIds = new WeakMap<Format, string[]>();

function idNamesOf(format: Format): string[] {
  return obtain(ruledIds, format, () =>
    Object.values(format.classes)
      .flatMap(({ features = {} }) => Object.entries(features))
      .flatMap(([names, { id }]) => (id ? names.split("|") : [])),
  );
}

/** A declared class, with the features that the files of one schema have shown. */
export class SchemaClass implements ModelClass {
  readonly name: string;
  readonly layout: boolean;
  readonly complete: boolean;
  readonly abstract: boolean;
  readonly unknown: boolean;
  readonly lineage: readonly string[];
  readonly checks: ModelClass["checks"];
  readonly columns: readonly string[];
  readonly required: ModelClass["required"];
  readonly label: string;
  readonly called: readonly string[];
  readonly partOf: readonly string[];
  readonly flow: ModelClass["flow"];
  readonly aspects: ModelClass["aspects"];
  readonly classBy: string | undefined;
  readonly criteria: Criteria | undefined;
  readonly wholes: ModelClass["wholes"];
  readonly meta: MetaClass | undefined;
  readonly features = new Map<string, MutableFeature>();

  constructor(
    private readonly schema: Schema,
    readonly namespace: string,
    readonly declared: DeclaredClass,
  ) {
    this.name = declared.name;
    this.layout = declared.layout;
    this.complete = declared.complete;
    this.abstract = declared.abstract;
    this.unknown = declared.unknown;
    this.lineage = declared.lineage;
    this.checks = declared.checks;
    this.columns = declared.columns;
    this.required = declared.required;
    this.label = declared.label;
    this.called = declared.called;
    this.partOf = declared.partOf;
    this.flow = declared.flow;
    this.aspects = declared.aspects;
    this.classBy = declared.classBy;
    this.criteria = declared.criteria;
    this.wholes = declared.wholes;
    this.meta = declared.meta;
  }

  feature(name: string): MutableFeature {
    let feature = this.features.get(name);
    if (!feature) this.features.set(name, (feature = { ...this.declared.feature(name) }));
    return feature;
  }

  declares(name: string): boolean {
    return this.declared.declares(name);
  }

  xmlNameOf(name: string): string {
    return this.declared.xmlNameOf(name);
  }

  defaultOf(name: string): string | undefined {
    return this.declared.feature(name).default;
  }

  allows(name: string): boolean {
    return this.features.has(name) || this.declares(name) || this.declared.hasInSequence(localName(name));
  }

  rankOf(feature: Feature): number {
    return this.declared.rankOf(feature);
  }

  precedes(first: Feature, second: Feature): boolean {
    if (this.rankOf(first) >= 0 && this.rankOf(second) >= 0) return this.rankOf(first) < this.rankOf(second);
    const { seenBefore } = this.schema;
    return seenBefore.get(first.name)?.has(second.name) === true && !seenBefore.get(second.name)?.has(first.name);
  }
}
