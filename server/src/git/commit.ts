// Stores files as `git add` would on a checkout of some commit. No work tree, index or branch is touched.
import { changesBetween, type FileChange, type Files } from "../files/entry";
import { git, gitItems, gitLine } from "./run";
import { inScratchTree, PLAIN_INDEX, type ScratchTree } from "./scratch";
import { listedIn } from "./stored";

export function commitChanges(
  repository: string,
  parent: string,
  changes: readonly FileChange[],
  message: string,
): string {
  const tree = withAdded(repository, parent, changes, [], ({ folder, env }) =>
    gitLine(folder, [...PLAIN_INDEX, "write-tree"], undefined, env),
  );
  return gitLine(repository, ["commit-tree", "-p", parent, tree], message);
}

/** The ids of the blobs that a commit would then have, by path. Nothing is stored. */
export function blobsWith(repository: string, parent: string, files: Files): Map<string, string> {
  return storeBlobs(repository, parent, changesBetween(new Map(), files), ["--info-only"]);
}

/** Stores files as that commit would, and gives the ids of all its blobs. */
export function storeBlobs(
  repository: string,
  parent: string,
  changes: readonly FileChange[],
  flags: readonly string[] = [],
): Map<string, string> {
  return withAdded(repository, parent, changes, flags, ({ folder, env }) => {
    const listed = listedIn(gitItems(folder, [...PLAIN_INDEX, "ls-files", "--stage", "-z"], undefined, env));
    return new Map(listed.map(({ path, blob }) => [path, blob]));
  });
}

function withAdded<Result>(
  repository: string,
  parent: string,
  changes: readonly FileChange[],
  flags: readonly string[],
  action: (tree: ScratchTree) => Result,
): Result {
  return inScratchTree(repository, (tree) => {
    const update = (some: readonly FileChange[], ...args: string[]): void => {
      const paths = some.map(({ path }) => `${path}\0`).join("");
      if (paths) git(tree.folder, [...PLAIN_INDEX, "update-index", ...args, "-z", "--stdin"], paths, tree.env);
    };
    git(tree.folder, [...PLAIN_INDEX, "read-tree", parent], undefined, tree.env);
    for (const { path, after } of changes) if (after) tree.put(path, after);
    update(
      changes.filter(({ after }) => !after),
      "--force-remove",
    );
    update(
      changes.filter(({ after }) => after),
      "--add",
      "--replace",
      ...flags,
    );
    return action(tree);
  });
}
