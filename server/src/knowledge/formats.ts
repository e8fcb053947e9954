// Tells which formats a document is in.
import { matches } from "../base/patterns";
import { childElements, localName, prefixOf, type XmlDocument } from "../syntax/xml/tree";
import { PROFILES } from "./profiles";
import type { Format, Rules } from "./rules";
import { formatsInSyntax, START, startsAs, withIncluded } from "./syntax-formats";

/** The user's formats, then the built-in ones, that recognise a document by its roots. */
export function formatsOf(document: XmlDocument, rules: Rules | undefined, path = document.name): readonly Format[] {
  const { root, syntax, text } = document;
  const all = (): Format[] => [...(rules?.formats ?? []), ...PROFILES];
  if (syntax) return formatsInSyntax(all(), syntax, path, text);
  const kinds = rootKinds(document);
  const key = [...kinds].join("\0");
  if (last?.key !== key || last.rules !== rules) {
    const fitting = all().filter((format) => hasRoot(format, kinds));
    last = { key, rules, fitting, formats: withIncluded(fitting, all()) };
  }
  if (!last.fitting.some(({ starts }) => starts)) return last.formats;
  const start = text.slice(root.start, root.start + START);
  return withIncluded(
    last.fitting.filter((format) => !format.starts || startsAs(format, start)),
    all(),
  );
}

/** The files of a folder are mostly of one kind. */
let last: { key: string; rules: Rules | undefined; fitting: readonly Format[]; formats: readonly Format[] } | undefined;

/** The namespace of each tag that a root has. */
export function rootKinds({ root }: XmlDocument): Map<string, string> {
  const roots = localName(root.name) === "XMI" ? childElements(root) : [root];
  return new Map(roots.toReversed().map(({ name, scope }) => [name, scope.get(prefixOf(name)) ?? ""]));
}

export function hasRoot({ namespaces, roots }: Format, kinds: ReadonlyMap<string, string>): boolean {
  return [...kinds].some(
    ([name, uri]) =>
      (namespaces ?? roots) !== undefined &&
      (namespaces?.some((pattern) => matches(pattern, uri)) ?? true) &&
      (roots?.some((pattern) => matches(pattern, localName(name))) ?? true),
  );
}
