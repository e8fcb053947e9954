// Works out lists, ids and keys where nothing declares them.
import { joined, obtain, present } from "../../base/collections";
import { localName } from "../../syntax/xml/tree";
import { ID_NAMES } from "../id-names";
import { findName, keyOf, keyText } from "../keys";
import { contentOf, identityOf, isWrapper, slotOf, TEXT, type Slot } from "../types";
import type { FileBeingRead, MutableNode } from "./nodes";
import type { MutableFeature, Schema, SchemaClass } from "./schema";

/** The share of an attribute's values that must be unique for it to be an id: real files have some duplicates. */
const UNIQUE_SHARE = 0.9;
/** The list that children share where their order runs across features. */
const SHARED_LIST = "#children";

/** Completes, from the files themselves, what no rule or metamodel says about their structure. */
export function infer(schema: Schema, files: readonly FileBeingRead[]): void {
  const nodes = joined(files.map((file) => file.nodes));
  inferValues(nodes);
  const hasIdName = ({ features }: SchemaClass): boolean => [...ID_NAMES].some((name) => features.has(name));
  if ([...schema.classes.values()].some(hasIdName)) inferIds(files);
  nodes.forEach(applyInferred);
  const parents = nodes.filter((node) => node.childrenThatMayDiffer.length > 0);
  inferLists(schema, parents);
  inferUniqueKeys(parents);
  if (isUnknown(schema, files)) inferFixed(files);
}

/** Whether nothing tells what the files mean: no format, no metamodel, and not the conventions of XMI. */
export function isUnknown({ formats, classes }: Schema, files: readonly FileBeingRead[]): boolean {
  const isXmi = ({ file: { document } }: FileBeingRead): boolean =>
    document.root.attributes.some(({ name }) => /^xmi[:.]|^xmlns:xmi$/.test(name));
  return formats.length === 0 && !files.some(isXmi) && ![...classes.values()].some(({ meta }) => meta);
}

/** A child without an id belongs to its parent, unless it has a name that tells it from all others in its file. */
function inferFixed(files: readonly FileBeingRead[]): void {
  const movable = new Map<MutableFeature, boolean>();
  for (const { nodes } of files) {
    const seen = new Set<string>();
    for (const node of nodes) {
      if (node.kind !== "element" || identityOf(node) !== undefined) continue;
      const name = findName(node)?.slot.text;
      const isTold = name !== undefined && seen.size < seen.add(`${node.feature.name} ${name}`).size;
      movable.set(node.feature, isTold && movable.get(node.feature) !== false);
    }
  }
  for (const [feature, isMovable] of movable) feature.fixed = !isMovable;
}

/** Gives a node its kind and id, by what is known of its features. */
export function applyInferred(node: MutableNode): void {
  if (!node.madeSlots) return;
  const content = node.kind === "element" ? bareContent(node) : undefined;
  if (
    content === "link" ||
    (content && node.feature.holdsValues) ||
    (content === "text" && (node.feature.rule.reference === true || node.feature.holdsValues === undefined))
  )
    node.kind = "value";
  node.id ??= node.madeSlots.find(isId)?.text;
  if (node.kind === "value" && node.feature.role === "id" && node.parent) node.parent.id = contentOf(node)?.text;
}

function isId({ feature, text }: Slot): boolean {
  return feature.role === "id" && text !== "";
}

/** What an element below the root holds, if that is no more than one text or one link. */
function bareContent({ xml, slots, parent, extent }: MutableNode): "link" | "text" | "nothing" | undefined {
  if (extent > 1 || xml?.kind !== "element" || parent?.kind === "file") return undefined;
  let content: "link" | "text" | "nothing" = "nothing";
  for (const { feature } of slots) {
    if (feature.role === "type" || feature.role === "xmlns") continue;
    if (content !== "nothing" || (feature.role !== "link" && feature.name !== TEXT)) return undefined;
    content = feature.role === "link" ? "link" : "text";
  }
  return content;
}

/** A feature holds values if some of its children have text, or a rule says so, and none has more. */
function inferValues(nodes: readonly MutableNode[]): void {
  const withMore = new Set<MutableFeature>();
  nodes.forEach((node) => {
    if (node.skipsSlots || withMore.has(node.feature)) return;
    const content = node.kind === "element" ? bareContent(node) : undefined;
    const { rule, meta } = node.feature;
    const isDeclaredValue = !meta && rule.reference === false && rule.many === false && rule.type === undefined;
    if (content === "text" || (content === "nothing" && isDeclaredValue)) node.feature.holdsValues = true;
    else if (!content) withMore.add(node.feature);
  });
  for (const feature of withMore) feature.holdsValues = false;
}

function inferLists(schema: Schema, nodes: readonly MutableNode[]): void {
  const repeated = new Set<MutableFeature | string>();
  const interleaved = new Set<MutableFeature>();
  const held = new Map<MutableFeature, MutableNode>();
  const containments = new Set<string>();
  for (const parent of nodes) {
    const seen: MutableFeature[] = [];
    const isMixed = parent.childrenThatMayDiffer.some(({ kind }) => kind === "text");
    for (const child of parent.childrenThatMayDiffer) {
      const { feature } = child;
      held.set(feature, child);
      if (child.kind === "note") continue;
      if (child.kind === "element" && !containments.has(feature.name) && !slotOf(child, "href"))
        containments.add(feature.name);
      const at = seen.lastIndexOf(feature);
      if (isMixed) interleaved.add(feature);
      if (at >= 0) repeated.add(feature).add(feature.name);
      if (at >= 0 && at === seen.length - 1) continue;
      for (let place = Math.max(0, seen.length - MAX_REMEMBERED); place < seen.length; place++)
        obtain(schema.seenBefore, present(seen[place]).name, () => new Set<string>()).add(feature.name);
      if (at >= 0) for (const between of seen.splice(at, 1).concat(seen.slice(at))) interleaved.add(between);
      seen.push(feature);
    }
  }
  for (const [feature, sample] of held) {
    const { rule, meta, name } = feature;
    const isRoot = sample.parent !== undefined && isWrapper(sample.parent);
    // Two children that we wrongly think compete for one place cost a conflict; the other error breaks a model.
    // A plural alone may be one thing, such as `bounds`, so the child must also have something to tell it from others.
    const isOneOfMany = identityOf(sample) !== undefined || findName(sample) !== undefined;
    const soundsMany =
      sample.kind === "element" && !sample.tagIsType && isOneOfMany && /[^su]s(_|$)|^children$/.test(localName(name));
    // A link whose tag is its target's type, as in XMI 1.x, learns nothing from that tag elsewhere.
    const isRepeated = repeated.has(sample.kind === "value" && sample.tagIsType ? feature : name);
    feature.many =
      rule.many ??
      (name.startsWith("#") ||
        isRoot ||
        (rule.key !== undefined && keyOf(sample).length > 0) ||
        isRepeated ||
        soundsMany ||
        isInWrapper(sample));
    feature.contains ||= !rule.reference && containments.has(name);
    if (isRoot) feature.ordered = rule.ordered ?? false;
    const isFree = !meta && rule.list === undefined && sample.kind !== "note";
    if (isFree && (sample.tagIsType || interleaved.has(feature))) feature.list = SHARED_LIST;
  }
}

/** Whether its parent holds nothing but it, and is its plural: `<dependency>` in `<dependencies>`, or `<ref bean="…">` in `<beans>`. */
function isInWrapper({ kind, parent, feature, slots }: MutableNode): boolean {
  if (kind !== "element" || parent?.kind !== "element" || parent.slots.length > 0) return false;
  const plural = parent.feature.local.toLowerCase();
  const singulars = [feature.local, ...(slots.length === 1 ? slots.map((slot) => slot.feature.local) : [])];
  return singulars.some((word) => word.length > 2 && plural.endsWith(`${word.toLowerCase().replace(/y$/, "ie")}s`));
}

const MAX_REMEMBERED = 64;

function inferIds(files: readonly FileBeingRead[]): void {
  const tallies = new Map<MutableFeature, { total: number; good: number }>();
  for (const { nodes } of files) {
    const seen = new Set<string>();
    for (const node of nodes) {
      for (const { feature, text } of node.madeSlots ?? []) {
        if (feature.rule.id !== undefined || !ID_NAMES.has(feature.name)) continue;
        const tally = obtain(tallies, feature, () => ({ total: 0, good: 0 }));
        tally.total++;
        if (!seen.has(`${feature.name} ${text}`) && /^[^\s(),]+$/.test(text)) tally.good++;
        seen.add(`${feature.name} ${text}`);
      }
    }
  }
  const ids = [...tallies].flatMap(([feature, { total, good }]) => (good >= total * UNIQUE_SHARE ? [feature] : []));
  // Beside an id, an `identifier` is a label.
  const hasOthers = ids.some(({ name }) => name !== "identifier");
  for (const feature of ids) if (feature.name !== "identifier" || !hasOthers) feature.role = "id";
}

/** Without ids, names that never repeat among siblings are taken to be keys. */
function inferUniqueKeys(nodes: readonly MutableNode[]): void {
  const verdicts = new Map<MutableFeature, boolean>();
  for (const { childrenThatMayDiffer } of nodes) {
    let seen: Map<MutableFeature, Set<string>> | undefined;
    for (const child of childrenThatMayDiffer) {
      const { feature } = child;
      if (child.kind !== "element" || feature.rule.unique !== undefined || verdicts.get(feature) === false) continue;
      if (identityOf(child) !== undefined) {
        verdicts.set(feature, false);
        continue;
      }
      if (childrenThatMayDiffer.length === 1 && verdicts.has(feature)) continue;
      const key = keyText(child, () => "");
      if (key === undefined) continue;
      const keys = obtain((seen ??= new Map<MutableFeature, Set<string>>()), feature, () => new Set<string>());
      verdicts.set(feature, keys.size < keys.add(key).size);
    }
  }
  for (const [feature, unique] of verdicts) feature.unique = unique;
}
