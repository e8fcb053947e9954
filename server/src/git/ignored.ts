import { dirname, join, relative } from "node:path";
import { lazily, obtain } from "../base/collections";
import { attempt } from "../base/errors";
import { foldersAround } from "../base/paths";
import { isFile, readText, withSlashes } from "../files/disk";
import { ignore } from "../files/libraries";
import { findUpwards } from "../files/models/knowledge";
import { gitItems } from "./run";

/** Tells what the .gitignore files leave out of a folder, in a repository or not. A file that git tracks is never left out. */
export function gitIgnorer(project: string): (path: string, isFolder: boolean) => boolean {
  const rules = new Map<string, ReturnType<ReturnType<typeof ignore>>>();
  const rulesIn = (folder: string): ReturnType<ReturnType<typeof ignore>> =>
    obtain(rules, folder, () => {
      const file = join(folder, ".gitignore");
      return ignore()({ ignorecase: process.platform !== "linux", allowRelativePaths: true }).add(
        isFile(file) ? readText(file) : "",
      );
    });
  const isIgnored = (top: string, path: string, isFolder: boolean): boolean => {
    if (relative(top, path) === "") return false;
    if (isIgnored(top, dirname(path), true)) return true;
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      const { ignored, unignored } = rulesIn(folder).test(withSlashes(relative(folder, path)) + (isFolder ? "/" : ""));
      if (ignored || unignored || relative(top, folder) === "") return ignored;
    }
  };
  const repository = dirname(findUpwards(project, ".git") ?? join(project, ".git"));
  // A repository that ignores the whole project has no say in it.
  const top = isIgnored(repository, project, true) ? project : repository;
  const tracked = lazily(() => {
    const files = attempt(() => gitItems(project, ["ls-files", "-z"])) ?? [];
    return new Set([...files, ...files.flatMap(foldersAround)]);
  });
  return (path, isFolder) =>
    isIgnored(top, join(project, path), isFolder) && !tracked().has(isFolder ? `${path}/` : path);
}
