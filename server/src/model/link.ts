import type { UriMap } from "./addresses";
import { groupBy, obtain, present, words } from "./collections";
import { isNameFeature } from "./keys";
import type { Namespaces } from "./namespaces";
import { Neighbours } from "./neighbours";
import type { OpenFile, OpenNode, OpenSlot } from "./read";
import { Resolver } from "./resolver";
import type { OpenFeature } from "./schema";
import { featureOf, type Value } from "./types";

const EXTERNAL = /^[^#<>"]+#[^#]+$/;
/** In a feature of references, a value like this is one too, even if it leads nowhere. A plain word is not. */
const PLAUSIBLE = /^(?=.*[\d_#/-])[\p{L}\d\s_.:#/@%-]+$/u;
/** A word this long that equals an id does not do so by chance. */
const UNMISTAKABLE = 16;

/** For sets of files: the map of URIs, and the paths that any side has. */
export interface FileSet {
  readonly uris: UriMap;
  readonly paths: ReadonlySet<string>;
}

/** Resolves the references in the files of each side. With `learn`, it first finds out which features hold any. */
export function link(
  sides: readonly (readonly OpenFile[])[],
  namespaces: Namespaces,
  set: FileSet | undefined,
  learn: boolean,
): void {
  const resolvers = sides.flatMap((files) => {
    const own = files.flatMap((file) => {
      if (file.nodes[0]?.file?.document.plain) return [];
      const resolver = new Resolver(file.nodes, namespaces);
      file.find = (fragment) => resolver.find(fragment);
      return [resolver];
    });
    const neighbours = set && new Neighbours(own, set.uris, set.paths);
    for (const resolver of own) resolver.neighbours = neighbours;
    return own;
  });
  const versions = groupBy(resolvers, ({ path }) => path);
  const tallies = new Map<OpenFeature, Tally>();
  const undeclared: { resolver: Resolver; node: OpenNode; slot: OpenSlot; values: Value[] | undefined }[] = [];

  for (const resolver of resolvers) {
    const siblings = present(versions.get(resolver.path));
    const isKnown = (id: string): boolean => siblings.some(({ ids }) => ids.has(id));
    for (const node of resolver.nodes) {
      if (node.kind !== "element" && node.kind !== "value") continue;
      for (const slot of node.slots) {
        const { role } = slot.feature;
        const feature = node.kind === "value" ? node.feature : slot.feature;
        const declared = role === "link" || feature.rule.reference;
        const mayBeWhole = role === "plain" && feature.role === "plain" && !isNameFeature(feature.name);
        const whole = mayBeWhole ? resolver.neighbours?.wholeValue(resolver, node, slot.text) : undefined;
        if (whole) slot.values = [whole];
        else if (role === "pairs") slot.values = pairsOf(slot.text);
        else if (role !== "plain" && role !== "link") continue;
        else if (declared) slot.values = resolver.values(node, slot);
        else if (declared === false) {
          // A list is only split where nothing but its words can differ.
          const items = feature.many && slot.attribute ? words(slot.text) : undefined;
          if (items?.join(" ") === slot.text) slot.values = items.map(plain);
        } else if (slot.text && feature.role === "plain" && !isNameFeature(feature.name)) {
          const read = resolver.mayRefer(slot.text, isKnown) ? resolver.values(node, slot) : undefined;
          const values = read?.every((value) => isLikely(value, isKnown)) ? read : undefined;
          const tally = obtain(tallies, feature, () => ({ total: 0, likely: 0, numeric: 0 }));
          tally.total++;
          if (values) tally.likely++;
          if (values && /^[\d\s/]+$/.test(slot.text)) tally.numeric++;
          undeclared.push({ resolver, node, slot, values });
        }
      }
    }
  }

  if (learn) for (const [feature, tally] of tallies) feature.reference = isReference(tally);
  for (const { resolver, node, slot, values } of undeclared) {
    if (featureOf(node, slot).reference) {
      slot.values = values ?? (PLAUSIBLE.test(slot.text) ? resolver.values(node, slot) : undefined);
    } else if (values?.every(isUnmistakable)) slot.values = values;
  }
  if (learn) inferMany(sides.flat());
}

/** A reference holds many values if one of its name ever does. */
function inferMany(files: readonly OpenFile[]): void {
  const lists = new Set<string>();
  for (const { nodes } of files) {
    for (const { slots } of nodes) {
      for (const { values, feature } of slots) if (values && values.length > 1) lists.add(feature.name);
    }
  }
  for (const schema of new Set(files.map((file) => file.schema))) {
    for (const { features } of schema.classes.values()) {
      for (const feature of features.values()) {
        if (feature.reference && feature.rule.many === undefined && lists.has(feature.name)) feature.many = true;
      }
    }
  }
}

interface Tally {
  total: number;
  /** Values that could be references. */
  likely: number;
  /** Those of them that could as well be numbers. */
  numeric: number;
}

function isReference({ total, likely, numeric }: Tally): boolean {
  return numeric === likely ? likely === total : likely * 2 >= total;
}

function isLikely({ target, form, text }: Value, isKnown: (id: string) => boolean): boolean {
  if (target) return true;
  if (text.indexOf("#") > 0 && form) return true;
  if (form === "id") return isKnown(text.replace(/^#/, "")) || /^#[\da-f-]{30,40}$/.test(text);
  return form === "path" ? /^(#\/|\/\d*\/@)/.test(text) : EXTERNAL.test(text);
}

function isUnmistakable({ target, form, text }: Value): boolean {
  return target !== undefined && (form === "dotted" || /#|\/@/.test(text) || text.length >= UNMISTAKABLE);
}

function plain(text: string): Value {
  return { text, type: undefined, plain: text, target: undefined, form: undefined };
}

function pairsOf(text: string): Value[] {
  return (text.match(/\S+(\s+\S+)?/g) ?? []).map((pair) => plain(words(pair).join(" ")));
}
