// What a complex type says about its attributes and its children.
import { groupBy, present } from "../../base/collections";
import { attributeValue, type XmlElement } from "../../syntax/xml/tree";
import type { ClassRule, Constraint, FeatureRule } from "../rules";
import { kindOf, partsOf, type Definitions } from "./definitions";
import { MAX_DEPTH, valueRule } from "./values";

const PARTICLES = ["element", "any", "group", "sequence", "choice", "all"];

/** What a part of a content model allows. */
interface Content {
  /** In order. The tags of one rank may stand in any order. */
  readonly ranks: readonly (readonly string[])[];
  readonly counts: readonly {
    readonly tag: string;
    readonly min: number;
    readonly max: number;
    readonly declaration?: XmlElement;
  }[];
  /** For each choice that is made once: the tags of each of its branches. */
  readonly choices: readonly (readonly (readonly string[])[])[];
}

export function classRule(all: Definitions, type: XmlElement): ClassRule {
  const levels = levelsOf(all, type);
  const restated = levels.findLastIndex((level) => kindOf(level) === "restriction");
  const particles = levels.slice(Math.max(0, restated)).flatMap((level) => partsOf(level, ...PARTICLES));
  const { ranks, counts, choices } = inSequence(particles.map((particle) => contentOf(all, particle, 0)));
  const features = new Map(levels.flatMap((level) => attributesOf(all, level, 0)));
  for (const [tag, own] of groupBy(counts, ({ tag }) => tag)) {
    const total = (bound: "min" | "max"): number => own.reduce((sum, count) => sum + count[bound], 0);
    const { declaration } = present(own[0]);
    if (!declaration || features.has(tag)) continue;
    const value = kindOf(all.typeOf(declaration) ?? declaration) === "complexType" ? {} : valueRule(all, declaration);
    features.set(tag, {
      ...value,
      many: total("max") > 1,
      min: total("min"),
      ...(total("max") < Infinity && { max: total("max") }),
    });
  }
  const [simple] = partsOf(partsOf(type, "simpleContent")[0], "restriction", "extension");
  if (simple) features.set("#text", { ...valueRule(all, simple), id: undefined });
  const isOrdered = ranks.length > 1 && new Set(ranks.flat()).size === ranks.flat().length;
  return {
    features: Object.fromEntries(features),
    ...(isOrdered && { sequence: ranks.map((tags) => tags.join("|")) }),
    constraints: isOrdered || choices.length === 1 ? choices.flatMap(choiceConstraint) : [],
  };
}

/** The places where a type and those that it derives from declare anything, the most general first. */
function levelsOf(all: Definitions, type: XmlElement | undefined, depth = 0): XmlElement[] {
  if (!type || depth > MAX_DEPTH) return [];
  const [derivation] = partsOf(partsOf(type, "complexContent", "simpleContent")[0], "extension", "restriction");
  return derivation ? [...levelsOf(all, all.at(derivation, "base"), depth + 1), derivation] : [type];
}

function attributesOf(all: Definitions, holder: XmlElement | undefined, depth: number): [string, FeatureRule][] {
  return partsOf(depth < MAX_DEPTH ? holder : undefined, "attribute", "attributeGroup").flatMap(
    (use): [string, FeatureRule][] => {
      if (kindOf(use) === "attributeGroup") return attributesOf(all, all.at(use, "ref"), depth + 1);
      const declaration = all.at(use, "ref") ?? use;
      const name = attributeValue(declaration, "name");
      const given = (what: string): string | undefined =>
        attributeValue(use, what) ?? attributeValue(declaration, what);
      const rule = { ...valueRule(all, declaration), default: given("default") ?? given("fixed") };
      return name === undefined ? [] : [[name, { ...rule, ...(given("use") === "required" && { min: 1 }) }]];
    },
  );
}

function contentOf(all: Definitions, particle: XmlElement, depth: number): Content {
  const bound = (name: string): number =>
    Number((attributeValue(particle, name) ?? "1").replace("unbounded", "Infinity"));
  const [min, max] = [bound("minOccurs"), bound("maxOccurs")];
  if (max === 0 || depth > MAX_DEPTH) return inSequence([]);
  const once = onceOf(all, particle, depth);
  const counts = once.counts.map((count) => ({ ...count, min: count.min * min, max: count.max * max }));
  return max > 1 ? { ranks: [[...new Set(once.ranks.flat())]], counts, choices: [] } : { ...once, counts };
}

function onceOf(all: Definitions, particle: XmlElement, depth: number): Content {
  const kind = kindOf(particle);
  const named = all.at(particle, "ref");
  if (kind === "element" || kind === "any") {
    const declarations = named ? all.withSubstitutes(named) : attributeValue(particle, "name") ? [particle] : [];
    const counts = declarations.map((declaration) => ({
      tag: attributeValue(declaration, "name") ?? "",
      min: declarations.length > 1 ? 0 : 1,
      max: 1,
      declaration,
    }));
    return { ranks: [counts.length ? counts.map(({ tag }) => tag) : ["*"]], counts, choices: [] };
  }
  const inner = partsOf(named ?? particle, ...PARTICLES).map((one) => contentOf(all, one, depth + 1));
  const joined = inSequence(inner);
  if (kind === "all") return { ...joined, ranks: [joined.ranks.flat()] };
  if (kind !== "choice" || inner.length < 2) return joined;
  const counts = joined.counts.map((count) => ({ ...count, min: 0 }));
  return { ...joined, counts, choices: [...joined.choices, inner.map(({ ranks }) => ranks.flat())] };
}

function inSequence(parts: readonly Content[]): Content {
  return {
    ranks: parts.flatMap(({ ranks }) => ranks),
    counts: parts.flatMap(({ counts }) => counts),
    choices: parts.flatMap(({ choices }) => choices),
  };
}

function choiceConstraint(branches: readonly (readonly string[])[]): Constraint[] {
  const tags = [...new Set(branches.flat())];
  if (tags.some((tag) => /[.*]/.test(tag))) return [];
  // As a pattern, a tag such as `owner` is not taken for the step of that name.
  const without = (branch: readonly string[]): string => `${tags.filter((tag) => !branch.includes(tag)).join("|")}|`;
  return [
    {
      id: "schema-choice",
      holds: { or: branches.map((branch) => ({ feature: without(branch), atMost: 0 })) },
      message: `{} may have only one of ${branches.map((branch) => branch.join(" with ")).join(", ")}`,
      advice: "Keep one.",
    },
  ];
}
