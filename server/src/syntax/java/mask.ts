// Hides from the grammar what it cannot read. None of that holds an element, and all text comes from the tokens.
import { present } from "../../base/collections";
import type { Span } from "../span";
import { WORD_START, type Token, type Tokens } from "./tokens";

/** A stretch of the source, and the shorter text that the parser gets in its place. */
interface Mask extends Span {
  readonly instead: string;
}

/** Keywords in a module's declaration alone, which the grammar takes for keywords anywhere. */
const MODULE_WORDS = new Set("module open opens requires exports provides uses to with transitive".split(" "));

/** A source of the same length, in which the blocks in `emptied` hold nothing. Those are in order. */
export function masked({ source, code }: Tokens, emptied: readonly Span[]): string {
  let text = "";
  // A mask may start after its token, and so after the masks of the next ones.
  const masks = emptied.map(({ start, end }): Mask => ({ start: start + 1, end: end - 1, instead: "" }));
  let next = 0;
  code.forEach(({ start }, at) => {
    while ((emptied[next]?.end ?? Infinity) <= start) next++;
    if (start < (emptied[next]?.start ?? Infinity)) masks.push(...masksAt(code, at));
  });
  for (const { start, end, instead } of masks.sort((a, b) => a.start - b.start))
    if (start >= text.length) text += source.slice(text.length, start) + instead.padEnd(end - start);
  return text + source.slice(text.length);
}

const NONE: readonly Mask[] = [];

function masksAt(code: readonly Token[], at: number): readonly Mask[] {
  const { text, start, end } = present(code[at]);
  const [before, after] = [code[at - 1]?.text ?? "", code[at + 1]?.text ?? ""];
  const upTo = (last: number, instead: string): Mask[] => [{ start, end: present(code[last]).end, instead }];
  switch (text) {
    // A long sum of strings overflows the parser's stack.
    case "+":
      return before.endsWith('"') && after.endsWith('"') ? upTo(at + 1, "") : NONE;
    case "<":
      return innerTypeArguments(code, at);
    case "case": {
      const last = endOfLabel(code, at + 1) - 1;
      return present(code[last]).end - end >= 2 ? upTo(last, "case 0") : NONE;
    }
    case "instanceof":
      return WORD_START.test(after) || after === "@" ? upTo(endOfPattern(code, at + 1) - 1, "== 0") : NONE;
    // The grammar allows no enum in an annotation type, so that is read as an interface.
    case "@":
      return after === "interface" ? upTo(at + 1, after) : NONE;
    case "default":
      return followsElement(code, at) ? upTo(endOfGroup(code, at + 1, [";"]) - 1, "") : NONE;
    // The parameter that stands for a method's receiver.
    case "this":
      return before !== "." && (after === "," || after === ")") ? upTo(at, "x".repeat(text.length)) : NONE;
    case ",":
      return before === "{" && (after === "}" || after === ";") ? upTo(at, "") : NONE;
    // DOS ended a file with this.
    case "\x1A":
      return at === code.length - 1 ? upTo(at, "") : NONE;
    default:
      if (text.startsWith('"""')) return upTo(at, `"${" ".repeat(text.length - 2)}"`);
      return MODULE_WORDS.has(text) || (text.includes("\\u") && !/^["']/.test(text))
        ? upTo(at, "x".repeat(text.length))
        : NONE;
  }
}

/** Whether `name()` stands before an index, and is no annotation. */
function followsElement(code: readonly Token[], at: number): boolean {
  return code[at - 1]?.text === ")" && code[at - 2]?.text === "(" && !/^[@.]$/.test(code[at - 4]?.text ?? "");
}

/** The lists within the list of type arguments that starts at an index. None if that `<` is an operator. */
function innerTypeArguments(code: readonly Token[], from: number): Mask[] {
  const inner: Mask[] = [];
  let [depth, opened] = [0, 0];
  for (let at = from; at < code.length; at++) {
    const { text, start, end } = present(code[at]);
    if (text === "<" && ++depth === 2) opened = start;
    if (text === ">" && --depth === 1) inner.push({ start: opened, end, instead: "" });
    if (depth === 0) return inner;
    if (!/^([\p{L}_$].*|[<>.,?&@[\]])$/u.test(text)) break;
  }
  return [];
}

/** The index after a type, with its components or its variable. */
function endOfPattern(code: readonly Token[], from: number): number {
  let [at, depth] = [from, 0];
  for (; at < code.length; at++) {
    const { text } = present(code[at]);
    if (text === "(") at = endOfGroup(code, at + 1, []);
    else if (text === "<") depth++;
    else if (text === ">" && depth > 0) depth--;
    else if (!WORD_START.test(text) && !(depth > 0 ? /^[.@[\],?&]$/ : /^[.@[\]]$/).test(text)) break;
    else if (text === "]" && code[at - 1]?.text !== "[") break;
  }
  return Math.min(at, code.length);
}

/** The index of the arrow or colon that ends a `case`, whose guard may have a `?` with a colon of its own. */
function endOfLabel(code: readonly Token[], from: number): number {
  const end = endOfGroup(code, from, ["->", ":", ";", "?"]);
  if (code[end]?.text !== "?") return end;
  const isWildcard = /^[<,]$/.test(code[end - 1]?.text ?? "");
  return endOfLabel(code, Math.min(code.length, (isWildcard ? end : endOfLabel(code, end + 1)) + 1));
}

/** The index of the first of some tokens outside any brackets, or of the bracket that closes the group. */
function endOfGroup(code: readonly Token[], from: number, ends: readonly string[]): number {
  let depth = 0;
  for (let at = from; at < code.length; at++) {
    const text = code[at]?.text ?? "";
    depth += text === "(" || text === "{" ? 1 : text === ")" || text === "}" ? -1 : 0;
    if (depth < 0 || (depth === 0 && ends.includes(text))) return at;
  }
  return code.length;
}
