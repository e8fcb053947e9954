// Finds the methods and constructors that every version of a source has alike, so that they need no statements.
import type { SyntaxNode } from "@lezer/common";
import { groupBy, present } from "../../base/collections";
import type { Span } from "../span";
import { METHODS, parseSource, TYPES, type ParsedSource } from "./parse";
import { partsOf, spanOf } from "./statements";
import { spellComments, type Tokens } from "./tokens";

/** Each costs a search of the whole source. */
const MAX_MISSES = 200;

/**
 * For each version, the offsets of those members. They have the same tokens and comments, stand in the same type,
 * and their names mean the same. `normal` gives a name without the prefix or suffix of a customised copy.
 */
export function unchangedMembers(versions: readonly ParsedSource[], normal: (name: string) => string): Set<number>[] {
  const found = versions.map(() => new Set<number>());
  const unsure = namesImportedApart(versions, normal);
  if (!unsure) return found;
  const members = versions.flatMap(({ top, tokens }, version) =>
    membersIn(top, "", tokens, normal).map(({ node, owner }) => {
      const words = tokens.codeIn(spanOf(node)).map(({ text }) => text);
      const isSure = unsure.size === 0 || !words.some((word) => unsure.has(word));
      return { version, node, key: isSure ? `${owner} ${words.join(" ")}${commentsOf(node, tokens)}` : undefined };
    }),
  );
  for (const alike of groupBy(members, ({ key }) => key).values()) {
    if (alike.length === versions.length && alike.every(({ version }, at) => version === at))
      for (const { version, node } of alike) present(found[version]).add(node.from);
  }
  return found;
}

/** The bodies of the methods of a parsed version that another version has too, in the same order and letter for letter. */
export function bodiesKnownFrom({ top, tokens: known }: ParsedSource, tokens: Tokens): Span[] {
  const bodies: Span[] = [];
  let misses = 0;
  for (const { node } of membersIn(top, "", known, (name) => name).sort((a, b) => a.node.from - b.node.from)) {
    const text = known.source.slice(node.from, node.to);
    const at = misses < MAX_MISSES ? tokens.source.indexOf(text, bodies.at(-1)?.end) : -1;
    const start = at + present(node.lastChild).from - node.from;
    // The text may also stand in a comment or a literal.
    const opening = at < 0 ? undefined : tokens.after(start);
    if (opening?.start === start && opening.text === "{") bodies.push({ start, end: at + text.length });
    if (at < 0) misses++;
  }
  return bodies;
}

/** The same source with all in its tree that is not within the unchanged members. */
export function parsedBesides(source: ParsedSource, unchanged: ReadonlySet<number>): ParsedSource {
  if (source.unparsed.length === 0) return source;
  const members = membersIn(source.top, "", source.tokens, (name) => name);
  const bodies = new Set(members.flatMap(({ node }) => (unchanged.has(node.from) ? present(node.lastChild).from : [])));
  const needless = source.unparsed.filter(({ start }) => bodies.has(start));
  return needless.length === source.unparsed.length ? source : parseSource(source.name, source, () => needless);
}

/** The simple names that some version imports or declares otherwise. Undefined if any name may mean something else. */
function namesImportedApart(
  versions: readonly ParsedSource[],
  normal: (name: string) => string,
): Set<string> | undefined {
  const headers = versions.map(({ top, tokens }) => {
    const nameIn = (node: SyntaxNode): string =>
      tokens
        .codeIn({ start: present(node.getChild("package") ?? node.getChild("import")).to, end: node.to - 1 })
        .map(({ text }) => text)
        .join("");
    return new Set([
      ...top.getChildren("PackageDeclaration").map((node) => `package ${normal(nameIn(node))}.*`),
      ...top.getChildren("ImportDeclaration").map(nameIn),
    ]);
  });
  const apart = headers.flatMap((own) => [...own].filter((name) => headers.some((other) => !other.has(name))));
  const names = new Set(apart.map((name) => name.slice(name.lastIndexOf(".") + 1)));
  return names.has("*") ? undefined : names;
}

function membersIn(
  holder: SyntaxNode,
  owner: string,
  tokens: Tokens,
  normal: (name: string) => string,
): { readonly node: SyntaxNode; readonly owner: string }[] {
  const parts = partsOf(holder).flatMap((part) => (part.name === "EnumBodyDeclarations" ? partsOf(part) : part));
  const types = groupBy(parts, (part) => {
    const name = TYPES[part.name] && part.getChild("Definition");
    return name ? normal(tokens.source.slice(name.from, name.to)) : undefined;
  });
  return [
    ...parts.filter(({ name }) => METHODS.has(name)).map((node) => ({ node, owner })),
    // Of a type and its customised copy in one file, only matching can tell which is which.
    ...[...types].flatMap(([name, [type, namesake]]) =>
      type && !namesake ? membersIn(present(type.lastChild), `${owner}.${name}`, tokens, normal) : [],
    ),
  ];
}

/** Each with the number of tokens before it. */
function commentsOf(node: SyntaxNode, tokens: Tokens): string {
  return tokens
    .commentsIn(spanOf(node))
    .map((one) => `\0${tokens.codeIn({ start: node.from, end: one.start }).length}${spellComments([one])}`)
    .join("");
}
