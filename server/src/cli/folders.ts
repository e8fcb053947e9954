import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { isFile, isModelFile, isSkippedFolder } from "../analysis/discover";
import { compareChecked } from "../checks/verify";
import { matchInputs } from "../diff/compare";
import type { Comparison } from "../diff/types";
import type { SourceFile } from "../model/read";
import { onFile, readBytes } from "../workspace/files";
import { gatherKnowledge } from "../workspace/knowledge";
import type { OpenOptions } from "../workspace/open";
import { sameBytes } from "../xml/encoding";
import { InputError } from "../xml/error";
import { parseXml } from "../xml/parse";

export function isFolder(path: string): boolean {
  return onFile(path, "read", () => statSync(path).isDirectory());
}

export interface FolderComparison {
  readonly comparison: Comparison;
  /** The files that are no models, and that are not the same in both folders. */
  readonly otherFiles: readonly string[];
}

/** Compares the models in folders as one set. Files are paired by path. */
export function compareFolders(
  base: string | undefined,
  ours: string,
  theirs: string,
  options: OpenOptions,
): FolderComparison {
  const folders = [ours, theirs, ...(base === undefined ? [] : [base])];
  const file = folders.find((path) => !isFolder(path));
  if (file !== undefined) throw new InputError(file, "this is a file, but it is compared with a folder");
  const { metamodels, rules, ...matchOptions } = options;
  const known = gatherKnowledge([], { rules, near: ours }).rules;
  const paths = [...new Set(folders.flatMap((folder) => pathsIn(folder)))].sort();
  const holders = (path: string): string[] => folders.map((folder) => join(folder, path)).filter(isFile);
  const models = new Set(paths.filter((path) => holders(path).some((one) => isModelFile(one, known))));

  const read = (folder: string): SourceFile[] =>
    [...models].flatMap((path) =>
      isFile(join(folder, path))
        ? [{ path, document: parseXml(join(folder, path), readBytes(join(folder, path))) }]
        : [],
    );
  const inputs = { base: base === undefined ? undefined : read(base), ours: read(ours), theirs: read(theirs) };
  const located = inputs.ours.map(({ path, document }) => ({ document, folder: join(ours, path, "..") }));
  const knowledge = gatherKnowledge(located, { metamodels, rules, near: ours });
  const differs = (path: string): boolean => {
    const [a, b] = [ours, theirs].map((folder) =>
      isFile(join(folder, path)) ? readBytes(join(folder, path)) : undefined,
    );
    return a && b ? !sameBytes(a, b) : a !== b;
  };
  return {
    comparison: compareChecked(matchInputs(inputs, { ...matchOptions, ...knowledge })),
    otherFiles: paths.filter((path) => !models.has(path) && differs(path)),
  };
}

function pathsIn(folder: string, prefix = ""): string[] {
  return onFile(folder, "read", () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    if (!entry.isDirectory()) return [prefix + entry.name];
    return isSkippedFolder(entry.name) ? [] : pathsIn(join(folder, entry.name), `${prefix}${entry.name}/`);
  });
}
