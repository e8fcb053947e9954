import { groupBy, isDefined, only } from "../base/collections";
import type { MetaClass, MetaElement, MetaFeature } from "../knowledge/metamodel";
import type { Rules } from "../knowledge/rules";
import { textLikeness } from "../match/similarity";
import type { SourceFile } from "../model/types";
import { attributeValue } from "../syntax/xml/tree";
import { entryIn, sectionOf, Translation, type Mapping } from "./mapping";
import { MetamodelVersion } from "./metamodel-version";
import { proposalsOf } from "./proposals";

export interface Derived {
  readonly translation: Translation;
  /** What has no place in the new metamodel, though no mapping says so; each with what it could equally be. */
  readonly unmapped: ReadonlyMap<MetaElement, readonly MetaElement[]>;
  /** Renames for which little but their place speaks. */
  readonly doubtful: ReadonlySet<MetaElement>;
}

/** Two names must differ by this much in their likeness to a third, for one to be the likelier. */
const MARGIN = 0.05;
const ALIKE = 0.6;

/** Derives a mapping with the matcher. What `given` says stands, and helps to match the rest. */
export function deriveMapping(
  from: MetamodelVersion,
  to: MetamodelVersion,
  rules: Rules | undefined,
  given: Mapping = { version: 1 },
): Derived {
  const proposals = proposalsOf(from, to, rules, given);
  const mapping = {
    version: 1 as const,
    packages: { ...given.packages },
    classes: { ...given.classes },
    features: { ...given.features },
    literals: { ...given.literals },
  };
  const translation = new Translation(from, to, mapping);
  const unmapped = new Map<MetaElement, readonly MetaElement[]>();
  const doubtful = new Set<MetaElement>();

  /** Maps some elements to those that can stand in their place: by a rule, else by name, else by likeness. */
  const settle = <Element extends MetaElement>(
    olds: readonly Element[],
    news: readonly Element[],
    namesake: (old: Element) => Element | undefined,
    shapeOf: (element: Element, isOld: boolean) => string,
  ): void => {
    const found = new Map<Element, Element | undefined>();
    const proposed = (old: Element): Element | undefined => news.find(({ xml }) => xml === proposals.get(old.xml)?.xml);
    const open = olds.filter((old) => {
      const id = entryIn(given[sectionOf(old)], old.id);
      const sure =
        id !== undefined
          ? news.find((one) => one.id === id)
          : ((proposals.get(old.xml)?.isSure ? proposed(old) : undefined) ??
            (rules?.strict || proposals.isGoverned(old.xml) ? undefined : namesake(old)));
      if (sure ?? id !== undefined) found.set(old, sure);
      return !found.has(old);
    });
    const taken = new Set(found.values());
    const free = groupBy(news, (one) => (taken.has(one) ? undefined : shapeOf(one, false)));
    for (const [shape, group] of groupBy(open, (old) => shapeOf(old, true))) {
      const { pairs, rivals } = likeliest(group, free.get(shape) ?? []);
      for (const old of group) {
        const guess =
          pairs.get(old) ??
          (rivals.length > 0 && (rivals.length > 1 || group.length - pairs.size > 1)
            ? undefined
            : ((proposed(old) && rivals[0]) ?? proposed(old)));
        const isAlike = guess !== undefined && textLikeness(old.name, guess.name) >= ALIKE;
        const isGuessable =
          !rules?.strict && !proposals.isGoverned(old.xml) && guess && !proposals.isForbidden(old.xml, guess.xml);
        const now = isGuessable && !taken.has(guess) && (isAlike || proposed(old)) ? guess : undefined;
        found.set(old, now);
        taken.add(now);
        if (!now) unmapped.set(old, rivals);
        else if (!isAlike) doubtful.add(old);
      }
    }
    for (const [old, now] of found)
      if (now?.id !== old.id && entryIn(given[sectionOf(old)], old.id) === undefined)
        mapping[sectionOf(old)][old.id] = now?.id ?? null;
  };

  for (const old of from.packages) {
    const now =
      to.packages.find(({ nsUri }) => nsUri === old.nsUri) ??
      to.packages.find(({ xml }) => xml === proposals.get(old.xml)?.xml) ??
      only(to.packages.filter(({ name }) => name === old.name));
    if (now && now.nsUri !== old.nsUri) mapping.packages[old.nsUri] ??= now.nsUri;
  }
  const byName = groupBy(to.classifiers, ({ name, kind }) => `${kind} ${name}`);
  const namesakeOf = (old: MetaClass): MetaClass | undefined => {
    const all = byName.get(`${old.kind} ${old.name}`);
    return all?.find((one) => one.package.nsUri === translation.uriOf(old.package.nsUri)) ?? only(all);
  };
  settle(from.classifiers, to.classifiers, namesakeOf, (type, isOld) =>
    classShape(
      type,
      isOld ? from : to,
      (one) => byName.has(`${one.kind} ${one.name}`) && from.classifiers.some(({ name }) => name === one.name),
    ),
  );

  for (const owner of from.classifiers) {
    const type = translation.classOf(owner);
    const byOwnName =
      <Element extends MetaElement>(all: readonly Element[]) =>
      (old: Element) =>
        all.find(({ name }) => name === old.name);
    if (type)
      settle(owner.literals, type.literals, byOwnName(type.literals), ({ xml }) => attributeValue(xml, "value") ?? "");
    // A feature may have moved up or down, so it is looked for wherever the instances that had it can have it.
    const heirs = [type, ...from.concreteOf(owner).map((one) => translation.classOf(one))].filter(isDefined);
    const all = [...new Set(heirs.flatMap((one) => to.featuresOf(one)))];
    const inherited = new Set(
      [owner, ...from.concreteOf(owner)]
        .flatMap((one) => from.featuresOf(one))
        .filter((one) => owner.features.get(one.xmlName) !== one)
        .map(({ name }) => name),
    );
    const isChosen = (one: MetaFeature): boolean =>
      [...owner.features.values()].some(
        (old) => old.name === one.name || (proposals.get(old.xml)?.isSure && proposals.get(old.xml)?.xml === one.xml),
      );
    const shapeOf = (feature: MetaFeature, isOld: boolean): string =>
      `${feature.kind} ${feature.rule.many} ${(isOld ? translation.classOf(feature.type) : feature.type)?.id ?? feature.typeName}`;
    if (heirs.length)
      settle(
        [...owner.features.values()],
        all.filter((one) => !inherited.has(one.name) || isChosen(one)),
        byOwnName(all),
        shapeOf,
      );
  }
  return { translation, unmapped, doubtful };
}

/** A sentence for each doubtful rename that bears on some files. */
export function guessesIn({ translation, doubtful }: Derived, files: readonly SourceFile[]): string[] {
  return [...doubtful]
    .filter(({ xmlName }) => files.some(({ document }) => document.text.includes(xmlName)))
    .map(
      (old) =>
        `${old.id} is taken to be ${entryIn(translation.mapping[sectionOf(old)], old.id) ?? ""}; if it is not, add a distinct rule`,
    );
}

/** All but its name that could tell a class from another. Only names that both versions have count. */
function classShape(type: MetaClass, metamodel: MetamodelVersion, isStable: (other: MetaClass) => boolean): string {
  const names = (some: readonly MetaElement[]): string[] => some.map(({ name }) => name).sort();
  const uses = metamodel.classifiers
    .flatMap(({ features }) => [...features.values()])
    .filter((feature) => feature.type === type);
  const subclasses = metamodel.classifiers.filter((one) => one.supertypes.includes(type) && isStable(one));
  return JSON.stringify([
    type.kind,
    type.abstract,
    ...[type.supertypes.filter(isStable), [...type.features.values()], type.literals, uses, subclasses].map(names),
  ]);
}

/** Among elements that differ only in name, pairs those whose names leave no doubt. `rivals` are the new ones that are left. */
function likeliest<Element extends MetaElement>(
  olds: readonly Element[],
  news: readonly Element[],
): { pairs: Map<Element, Element>; rivals: Element[] } {
  const pairs = new Map<Element, Element>();
  let scored = olds
    .flatMap((old) => news.map((now) => ({ old, now, score: textLikeness(old.name, now.name) })))
    .sort((a, b) => b.score - a.score);
  for (const best of [...scored]) {
    const others = scored.filter((one) => one !== best && (one.old === best.old || one.now === best.now));
    if (!scored.includes(best) || best.score < ALIKE / 1.5 || others.some(({ score }) => score > best.score - MARGIN))
      continue;
    pairs.set(best.old, best.now);
    scored = scored.filter((one) => one !== best && !others.includes(one));
  }
  const taken = new Set(pairs.values());
  return { pairs, rivals: news.filter((one) => !taken.has(one)) };
}
