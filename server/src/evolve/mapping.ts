import * as z from "zod/mini";
import { lazily, present } from "../base/collections";
import type { MetaClass, MetaElement, MetaFeature } from "../knowledge/metamodel";
import { readJson } from "../syntax/json/read";
import { isClassifier, isFeature, MetamodelVersion } from "./metamodel-version";
import { canHoldText } from "./values";

const targets = (): z.ZodMiniOptional<
  z.ZodMiniRecord<z.ZodMiniString<string>, z.ZodMiniNullable<z.ZodMiniString<string>>>
> => z.optional(z.record(z.string(), z.nullable(z.string())));

const mappingSchema = lazily(() =>
  z.strictObject({
    version: z.literal(1),
    packages: z.optional(z.record(z.string(), z.string())),
    classes: targets(),
    features: targets(),
    literals: targets(),
  }),
);

/**
 * What each part of one metamodel is in another: packages by nsURI, and the rest by qualified name.
 * Null says that it has no place there. What is not listed keeps its name.
 */
export type Mapping = Readonly<z.infer<ReturnType<typeof mappingSchema>>>;

export const SECTIONS = ["classes", "features", "literals"] as const;

export function sectionOf(element: MetaElement): (typeof SECTIONS)[number] {
  return isClassifier(element) ? "classes" : isFeature(element) ? "features" : "literals";
}

export function parseMapping(file: string, text: string, from: MetamodelVersion, to: MetamodelVersion): Mapping {
  const { value: mapping, mistakes, at } = readJson(file, text, mappingSchema());
  if (!mapping) throw present(mistakes[0]);
  for (const [old, now] of Object.entries(mapping.packages ?? {})) {
    if (!from.metamodels.has(old)) throw at(["packages", old], "the old metamodel has no package with this nsURI");
    if (!to.metamodels.has(now)) throw at(["packages", old], `the new metamodel has no package with the nsURI ${now}`);
  }
  for (const section of SECTIONS) {
    const isIn = (metamodel: MetamodelVersion, id: string): boolean => {
      const owner = metamodel.element(id.slice(0, id.lastIndexOf(".")));
      const element =
        metamodel.element(id) ??
        (isClassifier(owner)
          ? metamodel.featuresOf(owner).find(({ name }) => id === `${owner.id}.${name}`)
          : undefined);
      return element !== undefined && sectionOf(element) === section;
    };
    for (const [old, now] of Object.entries(mapping[section] ?? {})) {
      if (!isIn(from, old)) throw at([section, old], `this is not among the old metamodel's ${section}`);
      if (now !== null && !isIn(to, now))
        throw at([section, old], `${now} is not among the new metamodel's ${section}`);
    }
  }
  return mapping;
}

/** Answers, by a mapping, what a part of the old metamodel is in the new one. */
export class Translation {
  constructor(
    readonly from: MetamodelVersion,
    readonly to: MetamodelVersion,
    readonly mapping: Mapping,
  ) {}

  uriOf(uri: string): string {
    return entryIn(this.mapping.packages, uri) ?? uri;
  }

  classOf(old: MetaClass | undefined): MetaClass | undefined {
    const id = old && entryIn(this.mapping.classes, old.id);
    const now =
      old && id === undefined
        ? this.to.metamodels.get(this.uriOf(old.package.nsUri))?.get(old.name)
        : this.to.element(id);
    return isClassifier(now) ? now : undefined;
  }

  /** What an instance of `owner` has in the place of a feature. A mapping may say so for that class alone. */
  featureOf(owner: MetaClass, old: MetaFeature): MetaFeature | undefined {
    const type = this.classOf(owner);
    const own = entryIn(this.mapping.features, `${owner.id}.${old.name}`);
    const id = own === undefined ? entryIn(this.mapping.features, old.id) : own;
    const features = type && id !== null ? this.to.featuresOf(type) : [];
    const name = id ? id.slice(id.lastIndexOf(".") + 1) : old.name;
    return features.find((one) => one.name === name);
  }

  /** The text that stands for the same value. Undefined if the new feature cannot hold it. */
  valueOf(old: MetaFeature, now: MetaFeature, text: string): string | undefined {
    const literal = old.type?.literals.find(({ xmlName }) => xmlName === text);
    const id = literal && entryIn(this.mapping.literals, literal.id);
    if (id === null) return undefined;
    const name = id ? this.to.element(id)?.name : literal?.name;
    const value = now.type?.literals.find((one) => one.name === name)?.xmlName ?? text;
    // What the old metamodel did not take either is not the migration's doing.
    return canHoldText(now, value) || !canHoldText(old, text) ? value : undefined;
  }
}

export function entryIn<Value>(record: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}
