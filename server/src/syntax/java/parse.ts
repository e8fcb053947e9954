// Java as a syntax tree, or else the place of its first mistake.
import type { SyntaxNode, Tree } from "@lezer/common";
import { present } from "../../base/collections";
import { failIn, type Fail } from "../../base/errors";
import type { Decoded } from "../encoding";
import type { Span } from "../span";
import { CONFLICT_MARKERS } from "../xml/parse";
import { javaGrammar } from "./libraries";
import { Tokens, type Token } from "./tokens";

/** The reader and the printer recurse. */
const MAX_NESTING = 200;

/** From the grammar's names to the classes of the model. */
export const TYPES: Readonly<Record<string, string>> = {
  ClassDeclaration: "Class",
  InterfaceDeclaration: "Interface",
  EnumDeclaration: "Enum",
  RecordDeclaration: "Record",
  AnnotationTypeDeclaration: "AnnotationType",
};

export const METHODS = new Set(["MethodDeclaration", "ConstructorDeclaration", "CompactConstructorDeclaration"]);

export interface ParsedSource extends Decoded {
  readonly name: string;
  readonly tokens: Tokens;
  readonly top: SyntaxNode;
}

export function parseSource(name: string, { text, encoding }: Decoded): ParsedSource {
  const tokens = new Tokens(text);
  return { name, text, encoding, tokens, top: parseTree(tokens, failIn(name, text)) };
}

function parseTree(tokens: Tokens, fail: Fail): SyntaxNode {
  const { parser } = javaGrammar();
  const { source, code } = tokens;
  let depth = 0;
  for (const { text, start } of code) {
    depth += text === "{" ? 1 : text === "}" ? -1 : 0;
    if (depth > MAX_NESTING) fail(start, `blocks are nested more than ${MAX_NESTING} deep`);
  }
  const head = code
    .slice(
      0,
      code.findIndex(({ text }) => text === "{"),
    )
    .map(({ text }) => text);
  const isModule =
    head.some((text, at) => text === "module" && head[at - 1] !== ".") &&
    !head.some((text) => /^(class|interface|enum|record)$/.test(text));
  const tree = parser.parse(isModule ? source : masked(tokens));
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
 * The grammar lacks the patterns of Java 21, and fails on some nested type arguments and on long sums of strings.
 * None of these holds an element, and all text comes from the tokens, so the parser gets a source without them.
 */
function masked({ source, code }: Tokens): string {
  let text = "";
  const put = (start: number, end: number, instead: string): void => {
    if (start >= text.length) text += source.slice(text.length, start) + instead.padEnd(end - start);
  };
  code.forEach((token, at) => {
    if (MODULE_WORDS.has(token.text)) put(token.start, token.end, "x".repeat(token.text.length));
    const [before, after] = [code[at - 1], code[at + 1]];
    if (token.text === "+" && before?.text.endsWith('"') && after?.text.endsWith('"')) put(token.start, after.end, "");
    if (token.text === "<" && token.start >= text.length)
      for (const { start, end } of innerTypeArguments(code, at)) put(start, end, "");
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

/** The lists within the list of type arguments that starts at an index. None if that `<` is an operator. */
function innerTypeArguments(code: readonly Token[], from: number): Span[] {
  const inner: Span[] = [];
  let [depth, opened] = [0, 0];
  for (let at = from; at < code.length; at++) {
    const { text, start, end } = present(code[at]);
    if (text === "<" && ++depth === 2) opened = start;
    if (text === ">" && --depth === 1) inner.push({ start: opened, end });
    if (depth === 0) return inner;
    if (!/^([\p{L}_$].*|[<>.,?&@[\]])$/u.test(text)) break;
  }
  return [];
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
