// The tokens of a Java source, and one way to write any run of them, so that formatting is no difference.
import { lastAtOrBefore } from "../../base/collections";
import type { Span } from "../span";

/** A `>` is always a token of its own, since `>>` may close two lists of type arguments. */
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"""(?:[^\\"]+|\\[^]|"(?!""))*"""|"(?:[^\\"\n]+|\\.)*"|'(?:[^\\'\n]|\\.)*'|\.?\d(?:[eEpP][+-](?=\d)|[\w.])*|non-sealed\b|(?:[\p{L}\p{M}\p{N}\p{Sc}\p{Pc}]+|\\u+[\da-fA-F]{4})+|\.\.\.|->|::|\+\+|--|&&|\|\||(?:<<|[-+*/%&|^!=<])=|<<|\S/gu;

export interface Token extends Span {
  readonly text: string;
}

export class Tokens {
  readonly code: Token[] = [];
  readonly comments: Token[] = [];

  constructor(readonly source: string) {
    TOKEN.lastIndex = 0;
    for (let found = TOKEN.exec(source); found; found = TOKEN.exec(source)) {
      const text = found[0];
      const isComment = text[0] === "/" && (text[1] === "/" || text[1] === "*");
      (isComment ? this.comments : this.code).push({ text, start: found.index, end: TOKEN.lastIndex });
    }
  }

  codeIn(span: Span): Token[] {
    return within(this.code, span);
  }

  commentsIn(span: Span): Token[] {
    return within(this.comments, span);
  }

  hasCommentsIn({ start, end }: Span): boolean {
    return (this.comments[firstFrom(this.comments, start)]?.start ?? end) < end;
  }

  /** The first token of code that starts at or after an offset. */
  after(offset: number): Token | undefined {
    return this.code[firstFrom(this.code, offset)];
  }
}

function firstFrom(tokens: readonly Token[], offset: number): number {
  return lastAtOrBefore(tokens, offset - 1, startOf) + 1;
}

function startOf({ start }: Token): number {
  return start;
}

function within(tokens: readonly Token[], { start, end }: Span): Token[] {
  if (start >= end || tokens.length === 0) return [];
  const first = firstFrom(tokens, start);
  let last = first;
  while ((tokens[last]?.start ?? end) < end) last++;
  return tokens.slice(first, last);
}

export const WORD_END = /[\p{L}\p{M}\p{N}\p{Sc}\p{Pc}]$/u;
export const WORD_START = /^[\\\p{L}\p{M}\p{N}\p{Sc}\p{Pc}]/u;
const TIGHT_BEFORE = new Set([".", ",", ";", ")", "]", "[", "::", "..."]);
const TIGHT_AFTER = new Set([".", "(", "[", "!", "~", "@", "::"]);
const BEFORE_BRACKET = /^(if|for|while|switch|catch|try|synchronized|return|throw|case|assert|yield)$/;

/** With the usual spaces. `offsets` gets the place of each token in the text. */
export function spell(tokens: readonly Pick<Token, "text">[], offsets?: number[]): string {
  const [first] = tokens;
  if (tokens.length === 1 && first && !offsets && !first.text.startsWith('"""')) return first.text;
  let all = "";
  let openArguments = 0;
  let isTight = true;
  let followsValue = false;
  let last = "";
  tokens.forEach(({ text }, at) => {
    const opens = text === "<" && startsType(tokens, at + 1) && !/^\p{Ll}/u.test(last);
    const closes = text === ">" && openArguments > 0;
    const isStep = text === "++" || text === "--";
    const clings =
      TIGHT_BEFORE.has(text) ||
      (text === ":" && at === tokens.length - 1) ||
      opens ||
      closes ||
      (followsValue && (isStep || text === "(")) ||
      (last === ">" && (text === ">" || text === "="));
    if (!isTight && !clings) all += " ";
    offsets?.push(all.length);
    all += text.startsWith('"""') ? textBlock(text) : text;
    openArguments += Number(opens) - Number(closes);
    const isSign = !followsValue && /^[-+]/.test(text) && !text.endsWith("=") && text !== "->";
    isTight = TIGHT_AFTER.has(text) || opens || (isSign && !/^[-+]/.test(tokens[at + 1]?.text ?? ""));
    followsValue =
      closes ||
      (isStep && followsValue) ||
      /[)\]"']$/.test(text) ||
      (WORD_END.test(text) && !BEFORE_BRACKET.test(text));
    last = text;
  });
  return all;
}

/** Whether the tokens from an index on look like a type argument, which may start with its package. */
function startsType(tokens: readonly Pick<Token, "text">[], from: number): boolean {
  let at = from;
  while (/^\p{Ll}/u.test(tokens[at]?.text ?? "") && tokens[at + 1]?.text === ".") at += 2;
  return /^([\p{Lu}?>@]|(boolean|byte|char|short|int|long|float|double)$)/u.test(tokens[at]?.text ?? "");
}

/** Java drops the indentation that all its lines share, and the space at their ends. */
function textBlock(text: string): string {
  const [first = "", ...lines] = text.split(/\r\n?|\n/);
  const indent = sharedIndent(text);
  return [first, ...lines.map((line) => line.slice(indent))].map((line) => line.trimEnd()).join("\n");
}

/** The length of the least indentation in a text block, after its first line. */
export function sharedIndent(block: string): number {
  const [, ...lines] = block.split(/\r\n?|\n/);
  return lines.reduce((least, line) => Math.min(least, line.trim() ? line.search(/\S/) : least), Infinity);
}

/** Without the indentation of their lines. */
export function spellComments(comments: readonly Token[]): string {
  if (comments.length === 0) return "";
  return comments.map(({ text }) => text.replace(/\s*[\r\n]\s*/g, "\n").trimEnd()).join("\n");
}
