import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isFile, isInside, onFile, readBytes } from "../workspace/files";
import { findUpwards, RULES_FILE, rulesAt } from "../workspace/knowledge";
import { OWN_FOLDER } from "../workspace/lock";
import { mayMatter, PROJECT_FILES } from "../workspace/recognise";
import { finishSave } from "../workspace/transaction";
import { attempt } from "../xml/error";
import { parseXml } from "../xml/parse";
import { childElements } from "../xml/tree";

export interface Project {
  /** Its folder, which is also its id. */
  readonly root: string;
  readonly name: string;
  /** The folders of other projects. */
  readonly dependsOn: readonly string[];
}

export function isSkippedFolder(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** The innermost project that a path is in. */
export function projectAt(projects: readonly Project[], path: string): Project | undefined {
  return projects
    .filter(({ root }) => path.startsWith(root) && isInside(root, path))
    .sort((a, b) => b.root.length - a.root.length)[0];
}

/** The files that may matter under a folder. Links to folders are not followed, so no walk is endless. */
export function* filesUnder(folder: string, enters: (folder: string) => boolean = () => true): Iterable<string> {
  const entries = attempt(() => onFile(folder, "read", () => readdirSync(folder, { withFileTypes: true }))) ?? [];
  if (entries.some(({ name }) => name === OWN_FOLDER) && attempt(() => finishSave(folder)))
    return yield* filesUnder(folder, enters);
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
