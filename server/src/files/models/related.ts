// Finds, by a scan for links, the files of a set on which a change of some can have any bearing.
import { append, groupBy } from "../../base/collections";
import { baseName, foldedPath, unescapeUri } from "../../base/paths";
import { formatsOf } from "../../knowledge/formats";
import type { Rules } from "../../knowledge/rules";
import { scopesOf } from "../../model/references/uses";
import type { SourceFile } from "../../model/types";
import type { XmlDocument } from "../../syntax/xml/tree";

const OWN_NAMESPACE = /\s(?:nsURI|targetNamespace)\s*=\s*["']([^"']*)/g;
/** The tag of a file's first root lies within this many characters. */
const HEAD = 20_000;

/**
 * The changed paths, the files that lead to those by links, and all that these lead to. `files` may have several
 * versions of a path. A link counts for every file of that name, wherever it is.
 */
export function relatedPaths(
  files: readonly SourceFile[],
  changed: readonly string[],
  rules: Rules | undefined,
): Set<string> {
  const documents = new Map(files.map(({ path, document }) => [document, path]));
  const byName = new Map<string, string[]>();
  for (const [document, path] of documents) for (const name of namesOf(document, path)) append(byName, name, path);
  for (const path of changed) append(byName, nameIn(path), path);
  const links = [...documents].flatMap(([document, from]) =>
    [...linksIn(document.text)].flatMap((name) => (byName.get(name) ?? []).map((to) => ({ from, to }))),
  );
  const unsure = [...documents].flatMap(([document, path]) =>
    refersWithoutLinks(document, path, rules) ? [path] : [],
  );
  const related = new Set([...changed, ...unsure]);
  const [users, targets] = [groupBy(links, ({ to }) => to), groupBy(links, ({ from }) => from)];
  for (const path of related) for (const { from } of users.get(path) ?? []) related.add(from);
  for (const path of related) for (const { to } of targets.get(path) ?? []) related.add(to);
  return related;
}

function nameIn(link: string): string {
  return foldedPath(unescapeUri(baseName(link)));
}

/** Other files may also name it by its namespace. */
function namesOf({ root, text }: XmlDocument, path: string): string[] {
  const uris = Array.from(text.slice(root.start, root.start + HEAD).matchAll(OWN_NAMESPACE), ([, uri = ""]) => uri);
  // A link is only read back to the last space.
  return [path, ...uris].map(nameIn).flatMap((name) => [...new Set([name, name.replace(/^.*[\s!']/, "")])]);
}

function linksIn(text: string): Set<string> {
  const links = new Set<string>();
  let last = "#";
  for (let end = text.indexOf("#"); end >= 0; end = text.indexOf("#", end + 1)) {
    if (last !== "" && text.endsWith(last, end) && isBoundary(text, end - last.length)) continue;
    let start = end;
    while (end - start < 500 && !isBoundary(text, start)) start--;
    links.add((last = text.slice(start, end)));
  }
  return new Set(Array.from(links, nameIn));
}

/** Whether a space, a quote, a slash or a tag's end stands before an offset. */
function isBoundary(text: string, offset: number): boolean {
  const code = text.charCodeAt(offset - 1);
  return !(code > 0x22) || code === 0x27 || code === 0x2f || code === 0x3e;
}

/** By names across files, by its folder, by a URI that the rules map, or in a spelling that the scan cannot read. */
function refersWithoutLinks(document: XmlDocument, path: string, rules: Rules | undefined): boolean {
  if (!document.table || document.entities.size > 0 || rules?.uris) return true;
  return (
    /&(?!#x[9AD];|lt;|gt;|quot;)[^\s"<;]*;[^\s"<#&;]{0,200}#(?<!&#)/.test(document.text) ||
    formatsOf(document, rules, path).some(
      (format) =>
        format.dottedNames ?? format.folder ?? scopesOf(format).some((scope) => scope.in.join().includes("model()")),
    )
  );
}
