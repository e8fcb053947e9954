import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { PROFILES } from "../model/profiles";
import type { Rules } from "../model/rules";
import { matches } from "../model/schema";
import { onFile, readBytes } from "../workspace/files";
import { attempt, findUpwards, RULES_FILE, rulesAt } from "../workspace/knowledge";
import { parseXml } from "../xml/parse";
import { childElements } from "../xml/tree";

export const PROJECT_FILES = [".project", RULES_FILE];

export interface Project {
  /** Its folder, which is also its id. */
  readonly root: string;
  readonly name: string;
  /** The folders of other projects. */
  readonly dependsOn: readonly string[];
}

/** Files that are never models, so that a large repository need not be opened file by file. */
const NEVER_MODELS =
  /\.(java|class|jar|[cm]?[jt]sx?|json|map|py|pyc|[ch](pp)?|cs|go|rs|kt|bsl|md|txt|html?|css|png|jpe?g|gif|svg|ico|pdf|zip|gz|properties|ya?ml|sh|lock|log|orig|bak|o|so|dll|exe)$/i;

export function isSkippedFolder(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

export function mayMatter(name: string): boolean {
  return PROJECT_FILES.includes(name) || (extname(name) !== "" && !NEVER_MODELS.test(name));
}

export function isInside(folder: string, path: string): boolean {
  const inner = relative(folder, path);
  return inner !== ".." && !inner.startsWith(`..${sep}`) && !isAbsolute(inner);
}

/** The innermost project that a path is in. */
export function projectAt(projects: readonly Project[], path: string): Project | undefined {
  return projects
    .filter(({ root }) => path.startsWith(root) && isInside(root, path))
    .sort((a, b) => b.root.length - a.root.length)[0];
}

export function isFile(path: string): boolean {
  return attempt(() => onFile(path, "read", () => statSync(path, { throwIfNoEntry: false })?.isFile())) ?? false;
}

/** The files that may matter under a folder. Links to folders are not followed, so no walk is endless. */
export function* filesUnder(folder: string, enters: (folder: string) => boolean = () => true): Iterable<string> {
  const entries = attempt(() => onFile(folder, "read", () => readdirSync(folder, { withFileTypes: true }))) ?? [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      if (!isSkippedFolder(entry.name) && enters(path)) yield* filesUnder(path, enters);
    } else if (mayMatter(entry.name) && (entry.isFile() || isFile(path))) yield path;
  }
}

/** Each of the folders is a project, and so is each folder in them that has a .project or a .modelmerge.json. */
export function findProjects(folders: readonly string[]): Project[] {
  const marked = folders.flatMap((folder) =>
    [...filesUnder(folder)].filter((path) => PROJECT_FILES.includes(basename(path))),
  );
  return describeProjects([...folders, ...marked.map((path) => dirname(path))]);
}

export function describeProjects(roots: readonly string[]): Project[] {
  const described = [...new Set(roots)].map((root) => {
    const path = join(root, ".project");
    const description = existsSync(path) ? attempt(() => parseXml(path, readBytes(path)).root) : undefined;
    const name = (description && childElements(description, "name")[0]?.text.trim()) || basename(root);
    const named = description ? childElements(description, "projects").flatMap((list) => childElements(list)) : [];
    const located = attempt(() => rulesAt(join(root, RULES_FILE)))?.dependsOn ?? [];
    return { root, name, names: named.map(({ text }) => text.trim()), roots: located.map((one) => resolve(root, one)) };
  });
  return described.map(({ root, name, names, roots: others }) => ({
    root,
    name,
    dependsOn: described
      .filter((other) => names.includes(other.name) || others.includes(other.root))
      .map((other) => other.root),
  }));
}

/** The folder of the nearest project file at or above a folder. */
export function projectRootOf(folder: string): string | undefined {
  const found = PROJECT_FILES.flatMap((name) => findUpwards(folder, name) ?? []).sort(
    (a, b) => dirname(b).length - dirname(a).length,
  );
  return found[0] && dirname(found[0]);
}

/** Patterns are relative to `folder`. One without a slash fits a name anywhere, and a folder takes all that is in it. */
export function excluder(folder: string, patterns: readonly string[]): (path: string) => boolean {
  const anchored = patterns
    .map((one) => one.replace(/\/$/, ""))
    .filter(Boolean)
    .map((one) => (one.includes("/") ? one.replace(/^\.?\//, "") : `**/${one}`));
  const fits = picomatch(
    anchored.flatMap((one) => [one, `${one}/**`]),
    { dot: true },
  );
  return (path) => anchored.length > 0 && fits(relative(folder, path).replaceAll(sep, "/"));
}

/** A model has the name of a known format, or starts with XMI or with a known namespace. */
export function isModelFile(path: string, rules: Rules | undefined): boolean {
  const formats = [...(rules?.formats ?? []), ...PROFILES];
  const name = basename(path).toLowerCase();
  const head = attempt(() => headOf(path)) ?? "";
  // Camunda has JSON in .form files, and Archi zips a model that has images.
  if (/^(\xEF\xBB\xBF)?\s*[{[]|^PK\x03\x04/.test(head) || PROJECT_FILES.includes(name)) return false;
  if (formats.some(({ files }) => files?.some((pattern) => matches(basename(pattern).toLowerCase(), name))))
    return true;
  const rootTag = /^[^<]{0,9}(?:<[?!][^>]*>\s*)*<([^>]*)/.exec(head.replaceAll("\0", ""))?.[1] ?? "";
  const uris = [...rootTag.matchAll(/xmlns[^=\s]*\s*=\s*["']([^"']*)/g)].map((found) => found[1] ?? "");
  return (
    rootTag.includes("xmlns:xmi") ||
    formats.some(({ namespaces }) => namespaces?.some((pattern) => uris.some((uri) => matches(pattern, uri))))
  );
}

function headOf(path: string): string {
  return onFile(path, "read", () => {
    const file = openSync(path, "r");
    try {
      const head = Buffer.alloc(2048);
      return head.toString("latin1", 0, readSync(file, head));
    } finally {
      closeSync(file);
    }
  });
}
