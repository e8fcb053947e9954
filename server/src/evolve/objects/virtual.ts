// The classes that several versions of a metamodel share, for the API's `openVersions`.
import { obtain, present } from "../../base/collections";
import type { MetaClass, MetaElement, MetaFeature } from "../../knowledge/metamodel";
import { entryIn, Translation } from "../mapping";
import { MetamodelVersion } from "../metamodel-version";

/** A class as one version has it, under the names that all versions share. */
export interface VirtualClass {
  readonly name: string;
  readonly version: VirtualVersion;
  readonly meta: MetaClass;
  readonly features: ReadonlyMap<string, MetaFeature>;
}

export interface VirtualVersion {
  /** `v1`, `v2` and so on. */
  readonly name: string;
  readonly metamodel: MetamodelVersion;
  readonly classes: ReadonlyMap<string, VirtualClass>;
  /** The shared name of each of its classifiers and literals. */
  readonly names: ReadonlyMap<MetaElement, string>;
}

/** Each part has the name that it has in the newest version that has it. `steps` lead from each version to the next. */
export function virtualVersions(
  metamodelVersions: readonly MetamodelVersion[],
  steps: readonly Translation[],
): VirtualVersion[] {
  const versions: VirtualVersion[] = [];
  const classNames = new Set<string>();
  const featureNames = new Map<string, Set<string>>();
  for (const [at, metamodel] of [...metamodelVersions.entries()].reverse()) {
    const [step, next] = [steps[at], versions[0]];
    const names = new Map<MetaElement, string>();
    const classes = new Map<string, VirtualClass>();
    const version = { name: `v${at + 1}`, metamodel, classes, names };
    // What is not the same as its namesake in a newer version says which version it is from.
    const fresh = (name: string, taken: Set<string>): string => {
      const free = taken.has(name) ? fresh(`${name}_${version.name}`, taken) : name;
      taken.add(free);
      return free;
    };
    const claimed = new Set<string>();
    const isNamesake = (one: MetaClass): boolean => step?.classOf(one)?.name === one.name;
    for (const meta of metamodel.classifiers.toSorted((a, b) => Number(isNamesake(b)) - Number(isNamesake(a)))) {
      const heir = step?.classOf(meta);
      const shared = heir && next?.names.get(heir);
      names.set(meta, shared !== undefined && !claimed.has(shared) ? shared : fresh(meta.name, classNames));
      claimed.add(present(names.get(meta)));
      for (const literal of meta.literals) {
        const id = entryIn(step?.mapping.literals, literal.id);
        const same = heir?.literals.find((one) => (id === undefined ? one.name === literal.name : one.id === id));
        names.set(literal, (same && next?.names.get(same)) ?? literal.name);
      }
    }
    for (const meta of metamodel.classes) {
      const name = present(names.get(meta));
      const features = new Map<string, MetaFeature>();
      for (const feature of metamodel.featuresOf(meta).filter((one) => !one.rule.derived || one.kind === "container")) {
        const heir = step?.featureOf(meta, feature);
        const [shared] =
          [...(next?.classes.get(name)?.features ?? [])].find(
            ([, one]) => one === heir && shapeOf(one) === shapeOf(feature),
          ) ?? [];
        features.set(
          shared !== undefined && !features.has(shared)
            ? shared
            : fresh(
                feature.name,
                obtain(featureNames, name, () => new Set<string>()),
              ),
          feature,
        );
      }
      classes.set(name, { name, version, meta, features });
    }
    versions.unshift(version);
  }
  return versions;
}

export function valueKindOf({ kind, rule }: MetaFeature): "object" | "literal" | "boolean" | "number" | "string" {
  if (kind !== "attribute") return "object";
  return rule.literals ? "literal" : rule.datatype === "boolean" ? "boolean" : rule.datatype ? "number" : "string";
}

/** A feature is only shared where a program can treat its values alike. */
function shapeOf(feature: MetaFeature): string {
  return `${feature.kind} ${valueKindOf(feature)} ${feature.rule.many}`;
}
