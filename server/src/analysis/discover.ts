// Finds projects and their dependencies.
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { attempt } from "../base/errors";
import { isInside, readBytes } from "../files/disk";
import { RULES_FILE, rulesAt } from "../files/models/knowledge";
import { PROJECT_FILES } from "../files/models/recognise";
import { filesUnder } from "../files/walk";
import { parseXml } from "../syntax/xml/parse";
import { childElements } from "../syntax/xml/tree";

export interface Project {
  /** Its folder, which is also its id. */
  readonly root: string;
  readonly name: string;
  /** The folders of other projects. */
  readonly dependsOn: readonly string[];
}

/** The innermost project that a path is in. */
export function projectAt(projects: readonly Project[], path: string): Project | undefined {
  return projects
    .filter(({ root }) => path.startsWith(root.slice(1), 1) && isInside(root, path))
    .sort((a, b) => b.root.length - a.root.length)[0];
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
      .filter((other) => names.includes(other.name) || others.some((one) => relative(one, other.root) === ""))
      .map((other) => other.root),
  }));
}
