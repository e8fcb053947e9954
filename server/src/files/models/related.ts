// Finds, by a scan for links, the XMI files of a set on which a change of some others can have no bearing.
import { append, groupBy, isDefined } from "../../base/collections";
import { attempt } from "../../base/errors";
import { unescapeUri } from "../../base/paths";
import type { Rules } from "../../knowledge/rules";
import type { Entry } from "../entry";
import type { Snapshot } from "../snapshot";
import { mayBeModel } from "./documents";
import { HEAD_BYTES, isModelFile } from "./recognise";

/** The tag of a file's first root lies within this many bytes. */
const HEAD = 20_000;

interface Scanned {
  readonly path: string;
  /** What links may call it: its own name, or its namespace. */
  readonly names: readonly string[];
  readonly links: ReadonlySet<string>;
  /** Whether it may also refer to other files in ways that the scan cannot read. */
  readonly isUnsure: boolean;
}

/**
 * All models but the changed ones, those that lead to them by links, and all that these lead to, in any of the
 * snapshots. A link counts for every file of that name, wherever it is.
 */
export function unrelatedPaths(
  snapshots: readonly Snapshot[],
  changed: readonly string[],
  rules: Rules | undefined,
): Set<string> {
  // A team's rules may refer to files in other ways.
  if (rules?.uris ?? rules?.formats) return new Set();
  const versions = new Map<string | Entry, Scanned | undefined>();
  for (const snapshot of snapshots) {
    const models = [...snapshot.entries].filter(
      ([path]) => mayBeModel(path, rules) && (isModelFile(path, rules, "") || !snapshots[0]?.isFiltered?.(path)),
    );
    snapshot.prefetch?.(models.map(([path]) => path));
    for (const [path, entry] of models) {
      const key = entry.blob ? entry.blob + path : entry;
      if (!versions.has(key)) versions.set(key, scanned(path, entry));
    }
  }
  const files = [...versions.values()].filter(isDefined);
  const byName = new Map<string, string[]>();
  for (const path of changed) append(byName, nameIn(path), path);
  for (const { path, names } of files) for (const name of names) append(byName, name, path);
  const links = files.flatMap(({ path: from, links: own }) =>
    [...own].flatMap((name) => (byName.get(name) ?? []).map((to) => ({ from, to }))),
  );
  const related = new Set([...changed, ...files.flatMap(({ path, isUnsure }) => (isUnsure ? [path] : []))]);
  const [users, targets] = [groupBy(links, ({ to }) => to), groupBy(links, ({ from }) => from)];
  for (const path of related) for (const { from } of users.get(path) ?? []) related.add(from);
  for (const path of related) for (const { to } of targets.get(path) ?? []) related.add(to);
  return new Set(files.flatMap(({ path }) => (related.has(path) ? [] : [path])));
}

/** Undefined for a file that is no model. */
function scanned(path: string, entry: Entry): Scanned | undefined {
  const bytes = attempt(() => entry.read()) ?? new Uint8Array();
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  if (!isModelFile(path, undefined, text.slice(0, HEAD_BYTES))) return undefined;
  const head = text.slice(0, HEAD);
  const valuesOf = (pattern: RegExp): string[] => Array.from(head.matchAll(pattern), ([, value = ""]) => value);
  // A namespace that it uses may be that of a metamodel in the set.
  const links = [...linksIn(text), ...valuesOf(/\sxmlns[^=\s]*\s*=\s*["']([^"']*)/g)];
  const isXmi = /\sxmlns:xmi\s*=/.test(head) && !head.includes("<!DOCTYPE");
  return {
    path,
    names: [path, ...valuesOf(/\s(?:nsURI|targetNamespace)\s*=\s*["']([^"']*)/g)].map(nameIn),
    links: new Set(links.map(nameIn)),
    isUnsure: !isXmi,
  };
}

/** The plain end of a name, which is the same in every encoding, and however the rest is escaped. */
function nameIn(link: string): string {
  return /[\w.-]*$/.exec(unescapeUri(link.slice(-100)))?.[0].toLowerCase() ?? "";
}

/** The end of what stands before each `#`. */
function linksIn(text: string): Set<string> {
  const links = new Set<string>();
  let last = "#";
  for (let end = text.indexOf("#"); end >= 0; end = text.indexOf("#", end + 1)) {
    if (text.charCodeAt(end - 1) === 0x26 || text.endsWith(last, end)) continue;
    const before = text.slice(Math.max(0, end - 100), end);
    last = before.slice(Math.max(0, before.lastIndexOf('"')));
    // A reference within the file has nothing before it.
    if (!/["'\s>]$/.test(last)) links.add(last);
  }
  return links;
}
