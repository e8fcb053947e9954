// In a format of which nothing is known, finds the features whose values are the names of one kind of element.
import { append, groupBy, obtain, only, present } from "../../base/collections";
import { findName, isNameFeature } from "../keys";
import { featureOf, isRoot, ownerOf } from "../types";
import type { FileBeingRead } from "./nodes";
import type { MutableFeature } from "./schema";

/** A feature needs this many values, and this many different ones, before they say anything. */
const MIN_USES = 3;
const MIN_NAMES = 2;
/** Real files have a few names that lead nowhere. */
const NAMED_SHARE = 0.8;

/** The elements under one tag, in all files. */
interface Kind {
  /** The feature that holds their names. */
  readonly key: string;
  readonly holders: Set<MutableFeature>;
  readonly names: Set<string>;
  /** Whether no file has two with one name. */
  isUnique: boolean;
}

/** Gives those features a scope, as a rule would. `files` are the versions of all files that have the schema. */
export function inferNames(files: readonly FileBeingRead[]): void {
  const kinds = kindsIn(files);
  const tagsByName = new Map<string, string[]>();
  for (const [tag, { names, isUnique }] of kinds) if (isUnique) for (const name of names) append(tagsByName, name, tag);
  if (tagsByName.size === 0) return;
  for (const [feature, texts] of candidatesIn(files)) {
    const named = texts.flatMap((text) => (tagsByName.get(text) ?? []).map((tag) => ({ tag, text })));
    const fitting = [...groupBy(named, ({ tag }) => tag)].filter(
      ([, uses]) =>
        uses.length >= Math.max(MIN_USES, texts.length * NAMED_SHARE) &&
        new Set(uses.map(({ text }) => text)).size >= MIN_NAMES,
    );
    const [tag] = only(fitting) ?? [];
    if (tag === undefined) continue;
    const { key, holders } = present(kinds.get(tag));
    feature.rule = { ...feature.rule, names: [{ in: [`root().below(${tag})`], key: [key] }] };
    feature.hasGuessedNames = true;
    for (const holder of holders) holder.unique = true;
  }
}

function kindsIn(files: readonly FileBeingRead[]): Map<string, Kind> {
  const kinds = new Map<string, Kind>();
  for (const { nodes } of files) {
    const seen = new Set<string>();
    for (const node of nodes) {
      const tag = node.feature.local;
      const name = node.kind === "element" && !isRoot(node) && !tag.includes(".") ? findName(node) : undefined;
      if (!name || !/\p{L}/u.test(name.slot.text)) continue;
      const key = featureOf(name.node, name.slot).local;
      const kind = obtain(kinds, tag, () => ({
        key,
        holders: new Set<MutableFeature>(),
        names: new Set<string>(),
        isUnique: true,
      }));
      if (key !== kind.key || seen.size === seen.add(`${tag} ${name.slot.text}`).size) kind.isUnique = false;
      kind.holders.add(node.feature);
      kind.names.add(name.slot.text);
    }
  }
  return kinds;
}

/** The values of each feature that is neither a name, an id nor a reference, less those that repeat their owner's name. */
function candidatesIn(files: readonly FileBeingRead[]): Map<MutableFeature, string[]> {
  const texts = new Map<MutableFeature, string[]>();
  for (const node of files.flatMap(({ nodes }) => nodes)) {
    if (node.skipsSlots || (node.kind !== "element" && node.kind !== "value")) continue;
    const ownName = findName(ownerOf(node))?.slot.text;
    for (const slot of node.slots) {
      const feature = node.kind === "value" ? node.feature : slot.feature;
      const isOpen = feature.role === "plain" && !feature.reference && !isNameFeature(feature.name);
      if (isOpen && slot.text !== "" && slot.text !== ownName) append(texts, feature, slot.text);
    }
  }
  return texts;
}
