// A model as all later stages see it: nodes, their slots, and what is known of their features.
import { present } from "../base/collections";
import type { MetaClass, MetaFeature } from "../knowledge/metamodel";
import type { Aspect, Constraint, FeatureRule, Format, Uniqueness } from "../knowledge/rules";
import type { Span } from "../syntax/span";
import {
  attributeValue,
  type Notation,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
} from "../syntax/xml/tree";

/** The name of the slot that holds a node's text. */
export const TEXT = "#text";

/** What is known of an attribute or a kind of child, whether declared or inferred. */
export interface Feature {
  /** The same on every side, whatever prefix a file uses. */
  readonly name: string;
  /** Without its namespace. */
  readonly local: string;
  readonly label: string;
  /** `type` is xsi:type or xmi:type; `link` is href or xmi:idref; `pairs` is xsi:schemaLocation; `xmlns` is a declaration below the root. */
  readonly role: "xmi-id" | "id" | "type" | "link" | "pairs" | "xmlns" | "plain";
  readonly reference: boolean;
  readonly many: boolean;
  readonly ordered: boolean;
  readonly layout: boolean;
  /** Transient or derived: never a difference. */
  readonly derived: boolean;
  readonly default: string | undefined;
  /** Features that tell the children in this feature apart; a trailing `*` matches any ending. */
  readonly key: readonly string[] | undefined;
  /** Whether two siblings with one key would break the model. */
  readonly unique: boolean;
  /** Whether two additions with one key and one content are the same, even under different ids. */
  readonly unify: boolean;
  /** Whether the children in this feature only mean something under their own parent. */
  readonly fixed: boolean;
  /** Features with the same list share one order, as in a feature map. */
  readonly list: string;
  /** The feature that this one is another way to write, as eGenericType is of eType; else its own name. */
  readonly sameAs: string;
  readonly opposite: string | undefined;
  readonly acyclic: boolean;
  /** Whether the owner is the picture of the target, and comes and goes with it. */
  readonly depicts: boolean;
  /** The child that numbers the elements of this feature, and the scope in which numbers are unique. */
  readonly counter: { readonly feature: string; readonly scope: string } | undefined;
  /** The word before a child's name in a dotted name. */
  readonly segment: string | undefined;
  /** Whether a key must also differ from those that the owner inherits. */
  readonly inherited: boolean;
  /** For the cells of a table's row: the table's feature that holds one column for each of them. */
  readonly column: string | undefined;
  /** Whether a tool writes it by itself. Of two values ours stands, or with a pattern the higher of those that fit it. */
  readonly stamp: string | true | undefined;
  /** Whether it holds elements, so that a link in it stands for a child that is in a fragment. */
  readonly contains: boolean;
  /** Whether its `names` were inferred, so that a name which leads nowhere is only a warning. */
  readonly hasGuessedNames: boolean;
  /** What rules and metamodels declare of it. Checks go by this. */
  readonly rule: FeatureRule;
  readonly meta: MetaFeature | undefined;
}

/** The feature paths by which the user's rules tell that two elements of a class are the same. */
export interface Criteria {
  /** The most general class that gives any. Elements of one family can be the same though their classes differ. */
  readonly family: string;
  readonly equals: readonly string[];
  /** Looser ones, to be tried in turn on what is left. */
  readonly relax: readonly (readonly string[])[];
}

export interface ModelClass {
  readonly name: string;
  /** The key of its namespace; empty if it has none. */
  readonly namespace: string;
  /** What a sentence calls it. */
  readonly label: string;
  /** Templates for what a sentence calls one of its elements, such as `{source} → {target}`. The first that can be filled is. */
  readonly called: readonly string[];
  /** Paths to the elements that one of its own comes and goes with, as a figure does with what it shows. */
  readonly partOf: readonly string[];
  /** If its elements join the steps of a process: the paths to their source and target. */
  readonly flow: readonly [string, string] | undefined;
  /** Each is a word for some features that a modeller sets as one, and templates for their value. */
  readonly aspects: readonly (readonly [string, Aspect])[];
  /** Whether a metamodel lists all its features. */
  readonly complete: boolean;
  readonly abstract: boolean;
  /** Whether a metamodel lists the classes of its namespace, and this is not among them. */
  readonly unknown: boolean;
  /** Its own name, and those of its supertypes. */
  readonly lineage: readonly string[];
  readonly criteria: Criteria | undefined;
  readonly meta: MetaClass | undefined;
  /** The features that must have a value, each with the least number. */
  readonly required: ReadonlyMap<string, number>;
  /** The features that its elements have used so far. */
  readonly features: ReadonlyMap<string, Feature>;
  /** With `guards`, no merge may break it. */
  readonly checks: readonly { readonly rule: Constraint | Uniqueness; readonly guards: boolean }[];
  /** If its elements are rows: the features of their table that hold the columns. */
  readonly columns: readonly string[];
  /** Each is some features whose values are one value. */
  readonly wholes: readonly (readonly string[])[];
  /** Where the children of a feature stand in the declared order; -1 if that is not declared. */
  rankOf(feature: Feature): number;
  declares(feature: string): boolean;
  /** How the feature that the metamodel calls so is written. */
  xmlNameOf(name: string): string;
  defaultOf(feature: string): string | undefined;
  /** Whether it declares the feature, or one of its elements uses it. */
  allows(feature: string): boolean;
  /** Whether children of the first feature always stand before those of the second. */
  precedes(first: Feature, second: Feature): boolean;
}

/** One word of a reference or of a many-valued attribute. */
export interface Value {
  readonly text: string;
  /** The `prefix:Type` before a reference, as written. */
  readonly type: string | undefined;
  /** What the value is, if it has no target. The same on every side, whatever the prefix. */
  readonly plain: string;
  /** It may be a getter, so a value cannot be copied by spreading. */
  readonly target: ModelNode | undefined;
  /** Set for an id that no element read so far has. Its target is skipped or missing, and is searched for when it is asked for. */
  readonly targetIsSkipped?: true;
  /** How it names a target in a file that was read with it; undefined for anything else. */
  readonly form: "id" | "path" | "dotted" | "name" | "file" | undefined;
  /** For a `name`: each part of the text that names an element. The last one's is the target. */
  readonly parts?: readonly NamePart[];
  /** Whether it is a text whose parts each name an element on their own, rather than the steps to one. */
  readonly isText?: boolean;
}

export interface NamePart extends Span {
  readonly target: ModelNode;
  /** The feature of the target that holds the name. */
  readonly key: string;
}

/** An attribute, or the text of a node. */
export interface Slot {
  readonly feature: Feature;
  /** For a type, with the prefix replaced by its namespace's key. */
  readonly text: string;
  readonly attribute: XmlAttribute | undefined;
  readonly values: readonly Value[] | undefined;
  /** In JSON, for all but a string. `null` and `[]` have an empty text. */
  readonly notation?: Notation | undefined;
}

/**
 * - `model` holds the `file` nodes of one side.
 * - `value` is an XML element that only holds a value of its parent, such as `<name>A</name>` or `<type href="…"/>`.
 * - `note` is a comment, a processing instruction or a document type; `text` is a run of mixed content.
 */
export type NodeKind = "model" | "file" | "element" | "value" | "note" | "text";

export interface ModelNode {
  readonly kind: NodeKind;
  /** In document order, and unique among all sides that were read together. */
  readonly index: number;
  readonly parent: ModelNode | undefined;
  /** Its index among its parent's children. */
  readonly position: number;
  readonly children: readonly ModelNode[];
  /** Its children, less any that are skipped for having the same text in all versions. See skipping.ts. */
  readonly childrenThatMayDiffer: readonly ModelNode[];
  /** For model/ alone. Undefined if none of its children is skipped. */
  readonly skippedChildren: SkippedChildren | undefined;
  /** The number of indexes that it takes, with all that is below it. */
  readonly extent: number;
  /** The feature of its parent that holds it. */
  readonly feature: Feature;
  /** Whether its tag names its type, as in BPMN, rather than the feature, as in XMI. */
  readonly tagIsType: boolean;
  readonly type: ModelClass;
  readonly slots: readonly Slot[];
  /** Whether it is part of a diagram's geometry or style. */
  readonly layout: boolean;
  /** Whether it has a `name` attribute that is not empty. Asking makes no slot. */
  readonly hasName: boolean;
  readonly xmiId: string | undefined;
  /** The value of its id attribute. */
  readonly id: string | undefined;
  /** Whether it is in a subtree that is the same text in every version. Such a node is only made on demand. */
  readonly isSkipped: boolean;
  /** Whether its own slots are the same text in every version, and so are only linked on demand. A skipped node's are. */
  readonly skipsSlots: boolean;
  readonly file: ModelFile | undefined;
  readonly xml: XmlNode | undefined;
}

/** The skipped children of a node. Each has a rank, which is the same in every version. */
export interface SkippedChildren {
  /** By rank. Undefined within a skipped subtree, where rank and position are one. */
  readonly positions: readonly number[] | undefined;
  /** The number of all children, skipped or not. */
  readonly count: number;
  at(position: number): ModelNode;
  textAt(position: number): string;
  rankAt(position: number): number;
  withRank(rank: number): ModelNode;
  /** At least the children, skipped or not, that pass a test. */
  where(test: (tag: string, isLeaf: boolean) => boolean): readonly ModelNode[];
  /** The last child, skipped or not, that starts at or before an offset in the text. */
  around(offset: number): ModelNode | undefined;
}

export interface ModelFile {
  /** Within its side, with forward slashes. */
  readonly path: string;
  /** Whether it was read as one of a set, rather than alone. */
  readonly inSet: boolean;
  readonly document: XmlDocument;
  /** The formats that recognised it. */
  readonly formats: readonly Format[];
  /** For memo.ts alone. */
  readonly memo: Map<unknown, Map<ModelNode, unknown>>;
}

/** One side of a comparison: a set of files. */
export interface Model {
  readonly root: ModelNode;
  /** In document order. Asking for them reads every skipped subtree. */
  readonly nodes: readonly ModelNode[];
  /** The nodes that are not skipped: all that matching has to look at. */
  readonly mayDiffer: readonly ModelNode[];
  /** For model/ alone: those that have skipped subtrees or slots, in the same order on every side. */
  readonly ancestors: readonly ModelNode[];
  /** False where it is sure that no id occurs twice in a file. */
  mayRepeatIds(path: string): boolean;
  /** The element of a file that an id, a fragment path or a dotted name stands for. */
  find(path: string, fragment: string): ModelNode | undefined;
  /** Every id in a file, and perhaps other words. */
  idsIn(path: string): ReadonlySet<string>;
  /** The same model, with only some of its nodes listed. This reads nothing that is skipped. */
  withNodes(nodes: readonly ModelNode[]): Model;
}

/** In document order. */
export function descendants<Node extends { readonly children: readonly Node[] }>(root: Node): Node[] {
  const found: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    const { children } = node;
    for (let at = children.length - 1; at >= 0; at--) pending.push(children[at] as Node);
  }
  return found;
}

export function slotOf(node: ModelNode, name: string): Slot | undefined {
  const { slots } = node;
  for (let at = 0; at < slots.length; at++) if (slots[at]?.feature.name === name) return slots[at];
  return undefined;
}

/** The slot that holds what a `value`, `note` or `text` node says. */
export function contentOf(node: ModelNode): Slot | undefined {
  return node.slots.find(({ feature }) => feature.role === "link" || feature.name === TEXT);
}

/** The element that a node belongs to: itself, unless it is only a value or a note of its parent. */
export function ownerOf(node: ModelNode): ModelNode {
  return isPart(node) && node.parent ? node.parent : node;
}

export function isPart(node: ModelNode): boolean {
  return node.kind === "value" || node.kind === "note" || node.kind === "text";
}

/** The feature that a slot gives a value to: for a `value` node, that is a feature of its parent. */
export function featureOf(node: ModelNode, slot: Slot): Feature {
  return node.kind === "value" && slot === contentOf(node) ? node.feature : slot.feature;
}

export function identityOf(node: ModelNode): string | undefined {
  return node.xmiId ?? node.id;
}

/** The `xmi:XMI` element that only holds a file's roots. */
export function isWrapper(node: ModelNode): boolean {
  return node.parent?.kind === "file" && node.kind === "element" && node.type.name === "XMI";
}

export function isSetToDefault(slot: Slot): boolean {
  return slot.text === slot.feature.default;
}

export function fileOf(node: ModelNode): ModelNode {
  let file = node;
  while (file.kind !== "file" && file.parent) file = file.parent;
  return file;
}

export function isRoot({ kind, parent }: ModelNode): boolean {
  return kind === "element" && parent !== undefined && (parent.kind === "file" || isWrapper(parent));
}

/** For a link that stands in the place of a child, the root of the fragment that holds the child. */
export function fragmentOf(node: ModelNode): ModelNode | undefined {
  const target = node.kind === "value" && node.feature.contains ? contentOf(node)?.values?.[0]?.target : undefined;
  return target && target.file !== node.file && isRoot(target) ? target : undefined;
}

export function documentOf(node: ModelNode): XmlDocument {
  return present(node.file).document;
}

export function elementOf({ xml }: ModelNode): XmlElement {
  return present(xml?.kind === "element" ? xml : undefined);
}

export function isWithin(node: ModelNode | undefined, top: ModelNode): boolean {
  let step = node;
  while (step && step !== top) step = step.parent;
  return step === top;
}

export interface SourceFile {
  /** Files with the same path on different sides are versions of one file. */
  readonly path: string;
  readonly document: XmlDocument;
}

/** In XMI, the tag of a feature is in no namespace, even where the file has a default one. */
export function isXmiFeature({ name, scope }: Pick<XmlElement, "name" | "scope">, parent: ModelNode): boolean {
  if (!scope.get("") || parent.kind !== "element" || isWrapper(parent) || !/^[a-z][^:]*$/.test(name)) return false;
  return attributeValue(documentOf(parent).root, "xmi:version") !== undefined;
}
