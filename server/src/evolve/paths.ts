import { isDefined, present } from "../base/collections";
import { findValue } from "../model/keys";
import type { ModelNode, Value } from "../model/types";
import { Destinations } from "./destinations";
import { Translation } from "./mapping";

/** A reference whose fragment path has the new names and indexes. Everything else in it stays as written. */
export function migratedPath(translation: Translation, destinations: Destinations, { text, target }: Value): string {
  const cut = text.indexOf("#") + 1;
  const [start, root = "", ...segments] = text.slice(cut).split("/");
  if (start !== "" || !text.includes("/")) return text;
  let node = target;
  const steps = segments.toReversed().map((segment) => {
    const step = node;
    node = node?.parent;
    return step ? knownSegment(translation, destinations, segment, step) : guessedSegment(translation, segment);
  });
  const rank = node && root !== "" ? destinations.of(node)?.rank : undefined;
  return [text.slice(0, cut), rank ?? root, ...steps.reverse()].join("/");
}

/** A reference by an id attribute names its target by the attribute that is the id now, or else by its path. */
export function migratedId(translation: Translation, destinations: Destinations, { text, target }: Value): string {
  const [file, id] = [text.slice(0, text.indexOf("#") + 1), text.slice(text.indexOf("#") + 1)];
  const owner = target?.type.meta;
  const features = owner ? translation.from.featuresOf(owner) : [];
  if (!owner || id !== target.id || id === target.xmiId || !features.some(({ rule }) => rule.id)) return text;
  for (const old of features) {
    const [now, written] = [translation.featureOf(owner, old), findValue(target, old.xmlName)?.slot.text];
    const value = now?.rule.id && written ? translation.valueOf(old, now, written) : undefined;
    if (value !== undefined && (value === id || /^[^\s#/]+$/.test(value))) return file + value;
  }
  const steps: string[] = [];
  let node = target;
  for (
    let destination = destinations.of(node);
    destination?.feature;
    destination = destinations.of((node = present(node.parent)))
  )
    steps.unshift(`/@${destination.feature.name}${destination.feature.rule.many ? `.${destination.rank}` : ""}`);
  const root = destinations.of(node);
  return root ? `${file}/${root.rank || ""}${steps.join("")}` : text;
}

function knownSegment(translation: Translation, destinations: Destinations, segment: string, node: ModelNode): string {
  const { feature, rank } = destinations.of(node) ?? {};
  const [, name, predicates] = /^@([^.[]+)(?:\.\d+|\[(.*)\])?$/s.exec(segment) ?? [];
  const owner = node.type.meta;
  if (!feature || name === undefined) return segment;
  const now = name === node.feature.meta?.name ? feature.name : feature.xmlName;
  const byIndex = feature.rule.many ? `@${now}.${rank}` : `@${now}`;
  if (predicates === undefined || !owner) return byIndex;
  const keys = [...predicates.matchAll(/([^=,]+)(='[^']*'|="[^"]*"|=null)/g)].map(([, key = "", value = ""]) => {
    const old = translation.from.featuresOf(owner).find((one) => one.name === key);
    const [heir, written] = [old && translation.featureOf(owner, old), old && findValue(node, old.xmlName)?.slot.text];
    const isKept = !old || (heir && (written === undefined || translation.valueOf(old, heir, written) === written));
    return isKept ? (heir?.name ?? key) + value : undefined;
  });
  // EMF takes an index in the place of keys, whatever has become of them.
  if (!keys.every(isDefined)) return byIndex;
  const renamed = keys.join();
  return `@${now}[${renamed}]`;
}

/** Of a target that is not at hand only the feature's name is known, which is enough where all of that name agree. */
function guessedSegment(translation: Translation, segment: string): string {
  const [, name, rest = ""] = /^@([^.[]+)(.*)$/s.exec(segment) ?? [];
  const destinations = translation.from.classes.flatMap((owner) =>
    [...owner.features.values()].flatMap((old) =>
      old.name === name && old.kind === "containment" ? (translation.featureOf(owner, old) ?? []) : [],
    ),
  );
  const [first] = destinations;
  if (!first || destinations.some((one) => one.name !== first.name)) return segment;
  return `@${first.name}${rest === "" && first.rule.many ? ".0" : rest === ".0" && !first.rule.many ? "" : rest}`;
}
