// Java as a syntax tree, or else the place of its first mistake.
import type { SyntaxNode, Tree } from "@lezer/common";
import { failIn, type Fail } from "../../base/errors";
import type { Decoded } from "../encoding";
import type { Span } from "../span";
import { CONFLICT_MARKERS } from "../xml/parse";
import { javaGrammar } from "./libraries";
import { masked } from "./mask";
import { Tokens } from "./tokens";

/** The reader and the printer recurse. */
const MAX_NESTING = 200;

/** From the grammar's names to the classes of the model. */
export const TYPES: Readonly<Record<string, string>> = {
  ClassDeclaration: "Class",
  InterfaceDeclaration: "Interface",
  EnumDeclaration: "Enum",
  RecordDeclaration: "Record",
};

export const METHODS = new Set(["MethodDeclaration", "ConstructorDeclaration", "CompactConstructorDeclaration"]);

export interface ParsedSource extends Decoded {
  readonly name: string;
  readonly tokens: Tokens;
  readonly top: SyntaxNode;
  /** The bodies of methods that the tree has as empty blocks. */
  readonly unparsed: readonly Span[];
}

/** `unparsedIn` gives the bodies that the parser can pass over, since it has accepted the same text before. */
export function parseSource(
  name: string,
  { text, encoding }: Decoded,
  unparsedIn?: (tokens: Tokens) => readonly Span[],
): ParsedSource {
  const tokens = new Tokens(text);
  const unparsed = unparsedIn?.(tokens) ?? [];
  return { name, text, encoding, tokens, unparsed, top: parseTree(tokens, unparsed, failIn(name, text)) };
}

function parseTree(tokens: Tokens, unparsed: readonly Span[], fail: Fail): SyntaxNode {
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
  const tree = parser.parse(isModule ? source : masked(tokens, unparsed));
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
