// Turns the names of a metamodel into words, and tells what a person chose from what a tool made up.
import { short } from "../base/words";
import type { Feature, ModelNode } from "./types";

/** UUIDs, EMF's and Archi's ids, bpmn.io's `Task_0yjaznh`, Enterprise Architect's, Xcode's, and paths by position. */
const GENERATED =
  /[\da-fA-F]{8}[-_][\da-fA-F]{4}[-_][\da-fA-F]{4}|(?<![\w-])_[\w-]{22}(?![\w-])|\b(id-)?[\da-f]{16}|[A-Za-z]_[01][\da-z]{6}(\b|_)|\bEA(ID|PK)_\w{8}|\/@\w+\.\d|\/\/@\w|^(?=.*\d)(?=.*[a-f])[\da-f]{8}$|^(?=.+[\dA-Z]|\d)[^\W_]{3}-[^\W_]{2}-[^\W_]{3}$/;

export function looksGenerated(text: string): boolean {
  return GENERATED.test(text.slice(0, 200));
}

/** `callActivity` is "call activity", and so is `CALL-ACTIVITY`. Abbreviations keep their capitals. */
export function wordsOf(name: string): string {
  if (/^[A-Z\d]+(-[A-Z\d]+)+$/.test(name)) return name.toLowerCase().replaceAll("-", " ");
  return name
    .replace(/(\p{Ll}|\p{Lu}{2,})(?=\p{Lu}\p{Ll})|\p{Ll}(?=\p{Lu})/gu, "$& ")
    .replace(/(?<=^| )\p{Lu}(?=\p{Ll})/gu, (letter) => letter.toLowerCase());
}

/** Shortened, with the quotation or the bracket closed that the cut left open. */
export function clipped(caption: string): string {
  const shown = short(caption);
  if (shown === caption) return shown;
  const times = (sign: string): number => shown.split(sign).length - 1;
  return shown + '"'.repeat(times('"') % 2) + (times("(") > times(")") ? ")" : "");
}

export function capitalised(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function inSentence(words: string): string {
  return words.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());
}

export function withArticle(noun: string): string {
  return `${/^(?!us|uni)[aeiou]/i.test(noun) ? "an" : "a"} ${noun}`;
}

export function plural(noun: string): string {
  return /(s|x|ch|sh)$/.test(noun) ? `${noun}es` : `${noun.replace(/(?<=[^aeiou])y$/, "ie")}s`;
}

const kinds = new WeakMap<ModelNode["type"], string>();

/** The tool's word for an element's class, such as "Call activity". */
export function kindOf({ kind, file, type, feature }: ModelNode): string {
  if (kind === "file" || file?.document.plain) return "File";
  let words = kinds.get(type);
  if (words !== undefined) return words;
  words = wordsOf(type.name.replace(/^#/, ""));
  // Where nothing names the class, it goes by its feature: one of `ownedStates` is a state.
  if (feature.many && type.name === feature.local)
    words = words
      .replace(/^owned /, "")
      .replace(/children$/, "child")
      .replace(/ies$/, "y")
      .replace(/(?<=ss|x)es$|(?<=[^siu])s$/, "");
  kinds.set(type, (words = type.label === type.name ? capitalised(words) : type.label));
  return words;
}

/** The tool's word for a feature. Empty for one that is all there is to its element, as the text of a cell. */
export function wordFor({ rule, local, label }: Feature): string {
  return rule.label ?? (label.startsWith("xmlns") ? label : wordsOf(local.replace(/^#/, "")));
}

const ENTITIES: Readonly<Record<string, string>> = { nbsp: " ", lt: "<", gt: ">", amp: "&", quot: '"', "#39": "'" };

/** The text of a label that is written in HTML. The result is only ever shown as text. */
export function withoutMarkup(html: string): string {
  return html
    .replace(/<(br|hr|\/?div|\/p|\/li|\/tr|\/h\d)\b[^<>]*>/gi, "\n")
    .replace(/<[^<>]*>/g, "")
    .replace(/&(nbsp|lt|gt|amp|quot|#39);/g, (all, name: string) => ENTITIES[name] ?? all)
    .replace(/\n\s*\n/g, "\n")
    .trim();
}
