// Tells which formats a document is in.
import { matches } from "../base/patterns";
import { childElements, localName, prefixOf, type XmlDocument } from "../syntax/xml/tree";
import { PROFILES } from "./profiles";
import type { Format, Rules } from "./rules";
import { formatsInSyntax } from "./syntax-formats";

/** The user's formats, then the built-in ones, that recognise a document by its roots. */
export function formatsOf(document: XmlDocument, rules: Rules | undefined, path = document.name): readonly Format[] {
  const { root, syntax, text } = document;
  if (syntax) return formatsInSyntax([...(rules?.formats ?? []), ...PROFILES], syntax, path, text);
  const roots = localName(root.name) === "XMI" ? childElements(root) : [root];
  const kinds = new Map<string, string>();
  let key = "";
  for (const { name, scope } of roots) {
    if (kinds.has(name)) continue;
    const uri = scope.get(prefixOf(name)) ?? "";
    kinds.set(name, uri);
    key += `${name}\0${uri}\0`;
  }
  if (last?.key !== key || last.rules !== rules) last = { key, rules, formats: recognise(kinds, rules) };
  return last.formats;
}

/** The files of a folder are mostly of one kind. */
let last: { key: string; rules: Rules | undefined; formats: readonly Format[] } | undefined;

function recognise(kinds: ReadonlyMap<string, string>, rules: Rules | undefined): Format[] {
  const all = [...(rules?.formats ?? []), ...PROFILES];
  const recognised = all.filter(({ namespaces, roots: names }) =>
    [...kinds].some(
      ([name, uri]) =>
        (namespaces ?? names) !== undefined &&
        (namespaces?.some((pattern) => matches(pattern, uri)) ?? true) &&
        (names?.some((pattern) => matches(pattern, localName(name))) ?? true),
    ),
  );
  const included = recognised.flatMap(({ includes }) => all.filter(({ name }) => includes?.includes(name)));
  return [...new Set([...recognised, ...included])];
}
