// Tells which formats a document is in.
import { obtain, present } from "../base/collections";
import { matches } from "../base/patterns";
import { childRows, nameAt } from "../syntax/xml/table";
import { localName, prefixOf, type XmlDocument, type XmlElement } from "../syntax/xml/tree";
import { PROFILES } from "./profiles";
import type { Format, Rules } from "./rules";
import { formatsInSyntax, START, startsAs, withIncluded } from "./syntax-formats";

/** The user's formats, then the built-in ones, that recognise a document by its roots. */
export function formatsOf(document: XmlDocument, rules: Rules | undefined, path = document.name): readonly Format[] {
  const { root, syntax, text } = document;
  const all = (): Format[] => [...(rules?.formats ?? []), ...PROFILES];
  if (syntax) return formatsInSyntax(all(), syntax, path, text);
  const kinds = rootKinds(document);
  if (known.rules !== rules || known.byKinds.size > MAX_KEPT) known = { rules, byKinds: new Map() };
  const byRoots = obtain(known.byKinds, [...kinds].join("\0"), () => {
    const fitting = all().filter((format) => hasRoot(format, kinds));
    return { fitting, formats: withIncluded(fitting, all()) };
  });
  if (!byRoots.fitting.some(({ starts }) => starts)) return byRoots.formats;
  const start = text.slice(root.start, root.start + START);
  return withIncluded(
    byRoots.fitting.filter((format) => !format.starts || startsAs(format, start)),
    all(),
  );
}

/** The files of a project are of a few kinds. */
let known: {
  readonly rules: Rules | undefined;
  readonly byKinds: Map<string, { fitting: readonly Format[]; formats: readonly Format[] }>;
} = { rules: undefined, byKinds: new Map() };
const MAX_KEPT = 1000;

const kindsByDocument = new WeakMap<XmlDocument, ReadonlyMap<string, string>>();

/** The namespace of each tag that a root has. */
export function rootKinds(document: XmlDocument): ReadonlyMap<string, string> {
  const { root, table } = document;
  const kindOf = ({ name, scope }: XmlElement): [string, string] => [name, scope.get(prefixOf(name)) ?? ""];
  if (!table || localName(root.name) !== "XMI") return new Map([kindOf(root)]);
  if (!kindsByDocument.has(document)) {
    // There may be thousands, with a few tags among them.
    const firsts = new Map(
      childRows(table, root.row)
        .toReversed()
        .map((row) => [nameAt(table, row), row]),
    );
    const roots = [...firsts.values()].map((row) => root.childAt(row)).filter((one) => one.kind === "element");
    kindsByDocument.set(document, new Map(roots.map(kindOf)));
  }
  return present(kindsByDocument.get(document));
}

export function hasRoot({ namespaces, roots }: Format, kinds: ReadonlyMap<string, string>): boolean {
  return [...kinds].some(
    ([name, uri]) =>
      (namespaces ?? roots) !== undefined &&
      (namespaces?.some((pattern) => matches(pattern, uri)) ?? true) &&
      (roots?.some((pattern) => matches(pattern, localName(name))) ?? true),
  );
}
