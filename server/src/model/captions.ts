// What sentences call an element. Unlike a label in names.ts, a caption identifies nothing, and is never a generated id.
import { short } from "../base/words";
import { follow, type Found } from "./feature-paths";
import { findName, keyOf } from "./keys";
import { contentOf, identityOf, isPart, isWrapper, slotOf, TEXT, type ModelNode, type Slot, type Value } from "./types";

/** UUIDs, EMF's and Archi's ids, bpmn.io's `Task_0yjaznh`, Enterprise Architect's, and paths by position. */
const GENERATED =
  /[0-9a-f]{8}[-_][0-9a-f]{4}[-_][0-9a-f]{4}|(?<![\w-])_[\w-]{22}(?![\w-])|\b(id-)?[0-9a-f]{16}|\b\w+_[01][0-9a-z]{6}(\b|_)|\bEA(ID|PK)_\w{8}|\/\/@\w|^(?=.*\d)[0-9a-f]{8}$/i;

export function looksGenerated(text: string): boolean {
  return GENERATED.test(text);
}

/** How far captions are made of other elements' captions. It ends the circles that rules may hold. */
const MAX_DEPTH = 4;

/** By its class's `called`, else its name, its key, what it refers to, a chosen id or its text. Empty if nothing tells. */
export function captionOf(node: ModelNode, depth = 0): string {
  if (node.kind === "file" || node.file?.document.plain) return node.file?.path ?? "";
  if (isPart(node)) return spokenValue(contentOf(node), depth);
  if (depth > MAX_DEPTH) return "";
  for (const template of node.type.called) {
    const text = filled(template, node, depth);
    if (text !== undefined) return text;
  }
  return (
    chosen(findName(node)?.slot.text) ||
    keyOf(node)
      .map(({ slot }) => chosen(spokenValue(slot, depth)))
      .join(" ")
      .trim() ||
    (depth < 2 ? endsOf(node, depth) : "") ||
    chosen(identityOf(node)) ||
    chosen(slotOf(node, TEXT)?.text)
  );
}

function chosen(text = ""): string {
  return looksGenerated(text.slice(0, 200)) ? "" : oneLine(text);
}

function oneLine(text: string): string {
  return text.slice(0, 400).replace(/\s+/g, " ").trim();
}

/** An element that only refers to one or two named ones is told by them. */
function endsOf(node: ModelNode, depth: number): string {
  const targets = node.slots.flatMap(({ values }) => (values?.length === 1 && values[0]?.target) || []);
  if (targets.length === 0 || targets.length > 2 || !targets.every((target) => findName(target))) return "";
  return (targets.length === 1 ? "→ " : "") + targets.map((target) => mention(target, depth + 1)).join(" → ");
}

/** Undefined if a `{path}` in it leads to nothing that can be told. */
export function filled(template: string, node: ModelNode, depth = 0): string | undefined {
  let isWhole = true as boolean;
  const text = template.replace(/\{([^{}\s]*)\}/g, (_, path: string) => {
    const told = (one: Found): string =>
      typeof one === "string" ? chosen(one) : one === node ? captionOf(one, depth + 1) : mention(one, depth + 1);
    const words = isWhole
      ? follow(node, path || undefined)
          .slice(0, 20)
          .map(told)
          .filter(Boolean)
      : [];
    if (words.length === 0) isWhole = false;
    return short(words.join(", "));
  });
  return isWhole ? text : undefined;
}

/** An element within a sentence: its caption, or else what it is and where. */
export function mention(node: ModelNode, depth = 0): string {
  const caption = short(captionOf(node, depth));
  const kind = inSentence(kindOf(node));
  if (caption)
    return /^[\d→]/.test(caption) && node.kind === "element" && !node.hasName ? `${kind} ${caption}` : caption;
  const owner = depth < MAX_DEPTH && toldOwnerOf(node, depth + 1);
  return owner ? `${kind} of ${mention(owner, depth + 1)}` : kind;
}

/** The nearest element around it that has a caption. */
function toldOwnerOf(node: ModelNode, depth: number): ModelNode | undefined {
  for (let owner = node.parent; owner?.kind === "element" && !isWrapper(owner); owner = owner.parent)
    if (captionOf(owner, depth)) return owner;
  return undefined;
}

/** The tool's word for an element's class, such as "Call activity". */
export function kindOf(node: ModelNode): string {
  if (node.kind === "file" || node.file?.document.plain) return "File";
  const { label, name } = node.type;
  if (label !== name) return label;
  const words = wordsOf(name.replace(/^#/, ""));
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** `callActivity` is "call activity". Abbreviations keep their capitals. */
export function wordsOf(name: string): string {
  return name
    .replace(/(\p{Ll}|\p{Lu}{2,})(?=\p{Lu}\p{Ll})|\p{Ll}(?=\p{Lu})/gu, "$& ")
    .replace(/(?<=^| )\p{Lu}(?=\p{Ll})/gu, (letter) => letter.toLowerCase());
}

export function inSentence(words: string): string {
  return words.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());
}

/** Such as "Class Customer". An element without a caption is told by its owner, unless the sentence names that anyway. */
export function titleOf(node: ModelNode, byOwner = true): string {
  if (node.kind === "file" || isWrapper(node)) return placeName(node);
  const caption = short(captionOf(node));
  if (caption) return `${kindOf(node)} ${caption}`;
  const owner = byOwner && toldOwnerOf(node, 0);
  return owner ? `${kindOf(node)} of ${mention(owner)}` : kindOf(node);
}

export function placeName(node: ModelNode | undefined): string {
  if (!node || node.kind === "file" || isWrapper(node))
    return node?.file?.inSet ? `file ${node.file.path}` : "the file";
  return node.kind === "model" ? "the model" : (captionOf(node) ? "" : "the ") + mention(node);
}

/** A slot's value, with references told by their targets. */
export function spokenValue(slot: Slot | undefined, depth = 0): string {
  return saidAsEmpty(slot) ?? slot?.values?.map((value) => spokenItem(value, depth)).join(", ") ?? slot?.text ?? "";
}

function saidAsEmpty(slot: Slot | undefined): string | undefined {
  return slot?.notation === "null" || slot?.notation === "[]" ? slot.notation : undefined;
}

export function spokenItem({ target, text, form }: Value, depth = 0): string {
  return !target || form === "dotted" || form === "name" ? text : mention(target, depth + 1);
}
