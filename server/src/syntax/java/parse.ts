// Java as a syntax tree, or else the place of its first mistake.
import type { SyntaxNode, Tree } from "@lezer/common";
import type { Fail } from "../../base/errors";
import { CONFLICT_MARKERS } from "../xml/parse";
import { javaGrammar } from "./libraries";
import type { Token, Tokens } from "./tokens";

/** The reader and the printer recurse. */
const MAX_NESTING = 200;

export function parseTree(tokens: Tokens, fail: Fail): SyntaxNode {
  const { parser } = javaGrammar();
  const { source, code } = tokens;
  let depth = 0;
  for (const { text, start } of code) {
    depth += text === "{" ? 1 : text === "}" ? -1 : 0;
    if (depth > MAX_NESTING) fail(start, `blocks are nested more than ${MAX_NESTING} deep`);
  }
  const tree = parser.parse(/\bmodule\s+[\w.]+\s*\{/.test(source) ? source : masked(tokens));
  const mistake = firstMistake(tree);
  if (mistake === undefined) return tree.topNode;
  const marker = /^<{7,}(?: |$)/m.exec(source);
  if (marker) fail(marker.index, CONFLICT_MARKERS);
  const found = tokens.after(mistake);
  return fail(
    found?.start ?? source.length,
    found ? `Java allows no ${found.text.slice(0, 30)} here` : "the source ends too early",
  );
}

function firstMistake(tree: Tree): number | undefined {
  const cursor = tree.cursor();
  do if (cursor.type.isError) return cursor.from;
  while (cursor.next());
  return undefined;
}

/** Keywords in a module's declaration alone, which the grammar takes for keywords anywhere. */
const MODULE_WORDS = new Set("module open opens requires exports provides uses to with transitive".split(" "));

/**
 * The grammar lacks the patterns of Java 21. They lie within statements, whose text comes from the tokens, so the
 * parser gets a source of the same length without them.
 */
function masked({ source, code }: Tokens): string {
  let text = "";
  const put = (start: number, end: number, instead: string): void => {
    if (start >= text.length) text += source.slice(text.length, start) + instead.padEnd(end - start);
  };
  code.forEach((token, at) => {
    if (MODULE_WORDS.has(token.text)) put(token.start, token.end, "x");
    if (token.text === "case") {
      const last = code[endOfGroup(code, at + 1, ["->", ":", ";"]) - 1];
      if (last && last.end - token.end >= 2) put(token.end, last.end, " 0");
    }
    if (token.text !== "instanceof") return;
    let open = at + 1;
    while (/^[\p{L}\d_$.<>?]+$/u.test(code[open]?.text ?? "")) open++;
    const [first, last] = code[open]?.text === "(" ? [code[open], code[endOfGroup(code, open + 1, [])]] : [];
    if (first && last) put(first.start, last.end, "");
  });
  return text + source.slice(text.length);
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
