import type { ModelNode, Value } from "../model/types";
import { Fates } from "./fates";
import { Translation } from "./mapping";

/** A reference whose fragment path has the new names and indexes. Everything else in it stays as written. */
export function migratedPath(translation: Translation, fates: Fates, { text, target }: Value): string {
  const cut = text.indexOf("#") + 1;
  const [start, root = "", ...segments] = text.slice(cut).split("/");
  if (start !== "" || !text.includes("/")) return text;
  let node = target;
  const steps = segments.toReversed().map((segment) => {
    const step = node;
    node = node?.parent;
    return step ? knownSegment(translation, fates, segment, step) : guessedSegment(translation, segment);
  });
  const rank = node && root !== "" ? fates.of(node)?.rank : undefined;
  return [text.slice(0, cut), rank ?? root, ...steps.reverse()].join("/");
}

function knownSegment(translation: Translation, fates: Fates, segment: string, node: ModelNode): string {
  const { feature, rank } = fates.of(node) ?? {};
  const [, name, predicates] = /^@([^.[]+)(?:\.\d+|\[(.*)\])?$/s.exec(segment) ?? [];
  const owner = node.type.meta;
  if (!feature || name === undefined) return segment;
  const now = name === node.feature.meta?.name ? feature.name : feature.xmlName;
  if (predicates === undefined || !owner) return feature.rule.many ? `@${now}.${rank}` : `@${now}`;
  const renamed = predicates.replace(/([^=,]+)(='[^']*'|="[^"]*"|=null)/g, (_, key: string, value: string) => {
    const old = translation.from.featuresOf(owner).find((one) => one.name === key);
    return ((old && translation.featureOf(owner, old))?.name ?? key) + value;
  });
  return `@${now}[${renamed}]`;
}

/** Of a target that is not at hand only the feature's name is known, which is enough where all of that name agree. */
function guessedSegment(translation: Translation, segment: string): string {
  const [, name, rest = ""] = /^@([^.[]+)(.*)$/s.exec(segment) ?? [];
  const fates = translation.from.classes.flatMap((owner) =>
    [...owner.features.values()].flatMap((old) =>
      old.name === name && old.kind === "containment" ? (translation.featureOf(owner, old) ?? []) : [],
    ),
  );
  const [first] = fates;
  if (!first || fates.some((one) => one.name !== first.name)) return segment;
  return `@${first.name}${rest === "" && first.rule.many ? ".0" : rest === ".0" && !first.rule.many ? "" : rest}`;
}
