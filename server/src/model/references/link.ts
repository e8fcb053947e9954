// Finds out which values are references, and gives each its target.
import { groupBy, obtain, present, words } from "../../base/collections";
import { isNameFeature } from "../keys";
import { isUnknown } from "../read/infer";
import { inferNames } from "../read/infer-names";
import type { Namespaces } from "../read/namespaces";
import { MutableNode, MutableSlot, type FileBeingRead } from "../read/nodes";
import type { MutableFeature } from "../read/schema";
import { featureOf, TEXT, type Value } from "../types";
import type { UriMap } from "./addresses";
import { linkJava } from "./java-types";
import { Neighbours } from "./neighbours";
import { Resolver } from "./resolver";
import { ScopedNames } from "./scoped-names";

const EXTERNAL = /^[^#<>"]+#[^#]+$/;
/** In a feature of references, a value like this is one too, even if it leads nowhere. A plain word is not. */
const isPlausible = (text: string): boolean => /^(?=.*[\d_#/-])[\p{L}\d\s_.:#/@%-]+$/u.test(text);
/** A word this long that equals an id does not do so by chance. */
const UNMISTAKABLE = 16;

/** For sets of files: the map of URIs, and the paths that any side has. */
export interface FileSet {
  readonly uris: UriMap;
  readonly paths: ReadonlySet<string>;
}

/** Resolves the references in the files of each side. With `learn`, it first finds out which features hold any. */
export function link(
  sides: readonly (readonly FileBeingRead[])[],
  namespaces: Namespaces,
  set: FileSet | undefined,
  learn: boolean,
): void {
  const resolvers = sides.flatMap((files) => {
    const isJava = ({ file }: FileBeingRead): boolean => file.document.syntax === "java";
    linkJava(files.filter(isJava));
    const own = files
      .filter((one) => !one.file.document.plain && !isJava(one))
      .map((file) => new Resolver(file, namespaces));
    const neighbours = set && new Neighbours(own, set.uris, set.paths);
    for (const resolver of own) resolver.neighbours = neighbours;
    return own;
  });
  const versions = groupBy(resolvers, ({ path }) => path);
  const tallies = new Map<MutableFeature, Tally>();
  /** The names of the features that have had several values. */
  const lists = new Set<string>();
  const settle = (slot: MutableSlot, values: readonly Value[] | undefined): void => {
    if (!values) return;
    slot.values = values;
    if (values.length > 1) lists.add(slot.feature.name);
  };
  const undeclared: { resolver: Resolver; node: MutableNode; slot: MutableSlot; values: Value[] | undefined }[] = [];

  const names = new ScopedNames();
  const naming: MutableSlot[] = [];
  const named = (node: MutableNode, slot: MutableSlot): Value[] | undefined =>
    featureOf(node, slot).rule.names && names.valuesOf(node, slot);

  for (const resolver of resolvers) {
    const siblings = present(versions.get(resolver.path));
    // What is skipped is the same in every version, so one search is enough.
    const isKnown = (id: string): boolean =>
      siblings.some(({ ids }, at) => (at === 0 || !ids.needsSearch(id)) && ids.find(id));
    for (const node of resolver.home.nodes) {
      if (node.skipsSlots || (node.kind !== "element" && node.kind !== "value")) continue;
      for (const slot of node.slots) {
        if (featureOf(node, slot).rule.names) naming.push(slot);
        const declared = declaredValues(resolver, node, slot);
        if (declared !== UNDECLARED) settle(slot, declared);
        else {
          const values = likelyValues(resolver, node, slot, isKnown);
          const tally = obtain(tallies, node.kind === "value" ? node.feature : slot.feature, () => ({
            total: 0,
            likely: 0,
            numeric: 0,
          }));
          tally.total++;
          if (values) tally.likely++;
          if (values && /^[\d\s/]+$/.test(slot.text)) tally.numeric++;
          undeclared.push({ resolver, node, slot, values });
        }
      }
    }
    resolver.home.references = {
      mayRepeatIds: resolver.ids.mayRepeat,
      find: (fragment) => resolver.find(fragment),
      ids: () => resolver.ids.all(),
      valuesOf(node, slot) {
        const declared = named(node, slot) ?? declaredValues(resolver, node, slot);
        return declared === UNDECLARED
          ? settledValues(resolver, node, slot, likelyValues(resolver, node, slot, isKnown))
          : declared;
      },
    };
  }

  if (learn) for (const [feature, tally] of tallies) feature.reference = isReference(tally);
  for (const { resolver, node, slot, values } of undeclared) settle(slot, settledValues(resolver, node, slot, values));
  for (const [schema, files] of learn ? groupBy(sides.flat(), (file) => file.schema) : [])
    if (isUnknown(schema, files)) inferNames(files);
  for (const { node, slot } of undeclared) if (featureOf(node, slot).hasGuessedNames) naming.push(slot);
  // The way to a scope may pass other references and other names, so each name is looked up when it is first needed.
  for (const slot of naming) slot.forgetValues();
  for (const slot of naming) settle(slot, slot.values);
  if (learn) inferMany(sides.flat(), lists);
}

const UNDECLARED = Symbol("undeclared");

/** The values of a slot, if its role or a rule says what they are. */
function declaredValues(
  resolver: Resolver,
  node: MutableNode,
  slot: MutableSlot,
): Value[] | undefined | typeof UNDECLARED {
  const { role } = slot.feature;
  if (role !== "plain")
    return role === "link" ? resolver.values(node, slot) : role === "pairs" ? pairsOf(slot.text) : undefined;
  const feature = node.kind === "value" ? node.feature : slot.feature;
  const { reference } = feature.rule;
  if (reference === false && !feature.many && !resolver.neighbours) return undefined;
  const isOpen = feature.role === "plain" && !isNameFeature(feature.name);
  const whole =
    isOpen || (feature.role === "plain" && resolver.hasDottedNames)
      ? resolver.neighbours?.wholeValue(resolver, node, slot.text)
      : undefined;
  if (whole) return [whole];
  if (reference) return resolver.values(node, slot);
  if (reference === undefined) return slot.text && isOpen ? UNDECLARED : undefined;
  // A list is only split where nothing but its words can differ.
  const items = feature.many && slot.feature.name !== TEXT ? words(slot.text) : undefined;
  return items?.join(" ") === slot.text ? items.map(plain) : undefined;
}

function likelyValues(
  resolver: Resolver,
  node: MutableNode,
  slot: MutableSlot,
  isKnown: (id: string) => boolean,
): Value[] | undefined {
  const read = resolver.mayRefer(slot.text, isKnown) ? resolver.values(node, slot) : undefined;
  return read?.every((value) => isLikely(value, isKnown)) ? read : undefined;
}

/** Once it is known whether the feature holds references. */
function settledValues(
  resolver: Resolver,
  node: MutableNode,
  slot: MutableSlot,
  likely: Value[] | undefined,
): Value[] | undefined {
  if (featureOf(node, slot).reference)
    return likely ?? (isPlausible(slot.text) ? resolver.values(node, slot) : undefined);
  return likely?.every(isUnmistakable) ? likely : undefined;
}

/** A reference holds many values if one of its name ever does. */
function inferMany(files: readonly FileBeingRead[], lists: ReadonlySet<string>): void {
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
