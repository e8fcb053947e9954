import { obtain } from "../base/collections";
import {
  lineageOf,
  readMetamodels,
  type MetaClass,
  type MetaElement,
  type MetaFeature,
  type Metamodels,
  type MetaPackage,
} from "../knowledge/metamodel";
import type { XmlDocument } from "../syntax/xml/tree";

/** One version of a metamodel, which may be in several files. */
export class MetamodelVersion {
  readonly metamodels: Metamodels;
  readonly classifiers: readonly MetaClass[];
  readonly packages: readonly MetaPackage[];
  private readonly byId: ReadonlyMap<string, MetaElement>;
  private readonly inherited = new Map<MetaClass, readonly MetaFeature[]>();

  constructor(readonly documents: readonly XmlDocument[]) {
    this.metamodels = readMetamodels(documents);
    this.classifiers = [...new Set([...this.metamodels.values()].flatMap((classes) => [...classes.values()]))];
    this.packages = [...new Set(this.classifiers.map((one) => one.package))];
    const all = this.classifiers.flatMap((one) => [one, ...one.features.values(), ...one.literals]);
    this.byId = new Map(all.map((element) => [element.id, element]));
  }

  get classes(): MetaClass[] {
    return this.classifiers.filter(({ kind }) => kind === "EClass");
  }

  element(id: string | null | undefined): MetaElement | undefined {
    return this.byId.get(id ?? "");
  }

  /** A class's own and inherited features. */
  featuresOf(type: MetaClass): readonly MetaFeature[] {
    return obtain(this.inherited, type, () => lineageOf(type).flatMap(({ features }) => [...features.values()]));
  }

  /** The classes whose instances are instances of a class. */
  concreteOf(type: MetaClass): MetaClass[] {
    return this.classes.filter((one) => !one.abstract && lineageOf(one).includes(type));
  }
}

export function isClassifier(element: MetaElement | undefined): element is MetaClass {
  return element !== undefined && "supertypes" in element;
}

export function isFeature(element: MetaElement | undefined): element is MetaFeature {
  return element !== undefined && "rule" in element;
}

/** Whether a file holds its values. */
export function isStored({ rule, kind }: MetaFeature): boolean {
  return !rule.derived && kind !== "container";
}
