// What sentences call an element. Unlike a label in names.ts, a caption identifies nothing, and is never a generated id.
import { follow, reach, type Found } from "./feature-paths";
import { findName, keyOf } from "./keys";
import { perNode } from "./memo";
import { outsideTarget } from "./outside";
import {
  contentOf,
  featureOf,
  identityOf,
  isPart,
  isWrapper,
  slotOf,
  TEXT,
  type ModelNode,
  type Slot,
  type Value,
} from "./types";
import { clipped, inSentence, kindOf, looksGenerated, withArticle, withoutMarkup, wordsOf } from "./wording";

/** How far captions are made of other elements' captions. It ends the circles that rules may hold. */
const MAX_DEPTH = 5;

/** By its class's `called`, else its name, its key, what it refers to, a chosen id or its text. Empty if nothing tells. */
export function captionOf(node: ModelNode, depth = 0): string {
  return depth === 0 ? ownCaption(node) : captionAt(node, depth);
}

/** A report tells most elements several times. */
const ownCaption = perNode((node) => captionAt(node, 0));

function captionAt(node: ModelNode, depth: number): string {
  if (node.kind === "file" || node.file?.document.plain) return node.file?.path ?? "";
  if (isPart(node)) return spokenValue(node, contentOf(node), depth);
  if (depth > MAX_DEPTH) return "";
  return (
    firstFilled(node.type.called, node, depth) ??
    (chosen(findName(node)?.slot.text) ||
      keyOf(node)
        .map((held) => chosen(spokenValue(held.node, held.slot, depth)))
        .join(" ")
        .trim() ||
      (depth < 2 && node.parent?.kind !== "file" ? endsOf(node, depth) : "") ||
      kindShownBy(node) ||
      chosen(identityOf(node)) ||
      chosen(slotOf(node, TEXT)?.text))
  );
}

function chosen(text = ""): string {
  return looksGenerated(text) ? "" : text.slice(0, 400).replace(/\s+/g, " ").trim();
}

/** Where the file of what a figure shows is not at hand, the link to it still says what kind of element that is. */
function kindShownBy(node: ModelNode): string {
  const links = node.type.partOf.flatMap((path) => reach(node, path)).filter((one) => one.node.kind === "value");
  const type = links[0]?.node.slots.find(({ feature }) => feature.role === "type")?.text;
  return type ? `of ${withArticle(wordsOf(type.replace(/.*:/, "")))}` : "";
}

/** An element that only refers to one or two named ones is told by them. */
function endsOf(node: ModelNode, depth: number): string {
  const targets = node.slots.flatMap(({ values }) => (values?.length === 1 && values[0]?.target) || []);
  if (targets.length === 0 || targets.length > 2 || !targets.every((target) => findName(target))) return "";
  return (targets.length === 1 ? "→ " : "") + targets.map((target) => mention(target, depth + 1)).join(" → ");
}

/** The first template in which every `{path}` leads to something that can be told. */
export function firstFilled(templates: readonly string[], node: ModelNode, depth = 0): string | undefined {
  for (const template of templates) {
    const text = filled(template, node, depth);
    if (text !== undefined) return text;
  }
  return undefined;
}

function filled(template: string, node: ModelNode, depth: number): string | undefined {
  let isWhole = true as boolean;
  const text = template.replace(/\{([^{}\s]+)\}/g, (_, path: string) => {
    const { words, markup } = node.type.features.get(path)?.rule ?? {};
    const told = (one: Found): string =>
      typeof one === "string"
        ? (wordIn(words, one) ?? chosen(markup ? withoutMarkup(one) : linkInWords(one)))
        : one === node || isNil(one)
          ? ""
          : mention(one, depth + 1);
    const all = isWhole ? follow(node, path, { outside: outsideTarget }).slice(0, 20).map(told).filter(Boolean) : [];
    if (all.length === 0) isWhole = false;
    return clipped(all.join(", "));
  });
  return isWhole ? text : undefined;
}

function isNil({ slots }: ModelNode): boolean {
  return slots.some(({ feature }) => feature.local === "nil");
}

/** An element within a sentence: its caption, or else what it is and where. */
export function mention(node: ModelNode, depth = 0): string {
  const caption = clipped(captionOf(node, depth));
  if (caption && (node.hasName || node.kind !== "element" || !needsKind(caption))) return caption;
  const kind = inSentence(kindOf(node));
  if (caption) return `${kind} ${caption}`;
  const owner = depth < MAX_DEPTH && toldOwnerOf(node, depth + 1);
  return owner ? `${kind} of ${mention(owner, depth + 1)}` : kind;
}

/** Such as "3 (Gold)" or "after Pay", which mean nothing alone. */
function needsKind(caption: string): boolean {
  return /^(\d|→|(after|before|of|on|in|to|for|from) )/.test(caption);
}

/** The nearest element around it that has a caption. */
function toldOwnerOf(node: ModelNode, depth: number): ModelNode | undefined {
  for (let owner = node.parent; owner?.kind === "element" && !isWrapper(owner); owner = owner.parent)
    if (captionOf(owner, depth)) return owner;
  return undefined;
}

/**
 * Such as "Class Customer". An element that has no caption, or one that only holds within its owner, is told with its
 * owner, unless the sentence names that anyway.
 */
export function titleOf(node: ModelNode, byOwner = true): string {
  if (node.kind === "file" || isWrapper(node)) return placeName(node);
  const caption = clipped(captionOf(node));
  const title = caption ? `${kindOf(node)} ${caption}` : kindOf(node);
  const owner = byOwner && (!caption || isMember(node, caption)) && toldOwnerOf(node, 0);
  return owner && !(node.feature.rule.byPlace && captionOf(owner) === caption)
    ? `${title} of ${mention(owner)}`
    : title;
}

/** An attribute of a class is, but not a class of a package at the root. */
function isMember({ feature, parent, type }: ModelNode, caption: string): boolean {
  const isKeyed = feature.key !== undefined && !feature.counter && type.partOf.length === 0;
  return (isKeyed || feature.fixed) && parent?.parent?.kind === "element" && !/ of |^(on|in) /.test(caption);
}

export function placeName(node: ModelNode | undefined): string {
  if (!node || node.kind === "file" || isWrapper(node))
    return node?.file?.inSet ? `file ${node.file.path}` : "the file";
  return node.kind === "model" ? "the model" : (captionOf(node) ? "" : "the ") + mention(node);
}

/** A slot's value, with references told by their targets. */
export function spokenValue(holder: ModelNode, slot: Slot | undefined, depth = 0): string {
  if (!slot) return "";
  if (slot.notation === "null" || slot.notation === "[]") return slot.notation;
  const { text, values } = slot;
  if (values) return values.map((value) => spokenItem(holder, slot, value, depth)).join(", ");
  const target = text.length < 500 ? outsideTarget(holder, slot) : undefined;
  return target ? mention(target, depth + 1) : (wordIn(featureOf(holder, slot).rule.words, text) ?? text);
}

export function spokenItem(holder: ModelNode, slot: Slot, value: Value, depth = 0): string {
  const { text, form, type } = value;
  if (form === "dotted" || form === "name") return text;
  const target = value.target ?? outsideTarget(holder, value);
  if (target) return mention(target, depth + 1);
  if (!featureOf(holder, slot).reference && slot.feature.role !== "link") return text;
  const words = linkInWords(text);
  const isId = !/^[^#]*$|#\//.test(text);
  if (!looksGenerated(words)) return isId ? text.replace(/^\w+:\w+ /, "") : words;
  const kind = wordsOf(
    (type ?? holder.slots.find(({ feature }) => feature.role === "type")?.text ?? "").replace(/.*:/, ""),
  );
  const file = /([^/]+)#/.exec(text)?.[1] ?? "";
  return `${holder.kind === "value" || type ? kind || "element" : "element"} ${file && !looksGenerated(file) ? `in ${file}` : "that is not at hand"}`;
}

function wordIn(words: Readonly<Record<string, string>> | undefined, text: string): string | undefined {
  return words && Object.hasOwn(words, text) ? words[text] : undefined;
}

/** Of a link by names, such as `types.ecore#//Money` or `….odesign#//@layers[name='Main']`, the last name. */
function linkInWords(text: string): string {
  const fragment = /^(?:\w+:\w+ )?[^\s#]*\.\w+#(.+)$|^(?:\w+:\w+ )?\w+:\/\S+?#(.+)$|^#?(\/\/\w[\w/]*)$/.exec(
    text.slice(0, 1000),
  );
  const path = fragment?.[1] ?? fragment?.[2] ?? fragment?.[3];
  if (!path) return text;
  const selected = [...path.matchAll(/\[\w+='([^']*)'\]/g)].at(-1)?.[1];
  if (selected) return selected.replaceAll("%20", " ");
  return path.includes("@")
    ? text
    : path
        .replace(/^\/+(\d+\/)?/, "")
        .split("/")
        .slice(-2)
        .join(".") || text;
}
