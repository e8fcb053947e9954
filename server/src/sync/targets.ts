import { existsSync, lstatSync, realpathSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { commitChanges } from "../git/commit";
import { storedSnapshot } from "../git/revisions";
import { gitLine, tryGit } from "../git/run";
import type { TargetKind } from "../protocol";
import { isFolder, isInside, onFile } from "../workspace/files";
import { OWN_FOLDER, ownFolderIn, removeIfEmpty, withLock } from "../workspace/lock";
import { entryOf, snapshotOf, type Snapshot } from "../workspace/snapshot";
import { finishSave, saveFiles, type FileChange } from "../workspace/transaction";
import { attempt, InputError } from "../xml/error";

/** The operation is not wrong, but may not be done now. */
export class Refusal extends InputError {}

/** The other end of a connection. */
export interface Target {
  /** For a folder: where it is. */
  readonly folder?: string;
  /** Throws if the target is not there. */
  read(includes: (path: string) => boolean): Snapshot;
  /** Runs an action as the target's only writer. Throws if it may not be written. */
  writing<Result>(action: () => Result): Result;
  /** Makes all the changes or none, and only to what was last read. `id` stays with them until it is forgotten. */
  write(changes: readonly FileChange[], id: string): void;
  took(id: string): boolean;
  forget(id: string): void;
}

export function kindOfTarget(address: string): TargetKind {
  return address.startsWith("git:") ? "branch" : "folder";
}

/** `address` is a folder, or `git:REPOSITORY#BRANCH`. Relative paths start at the project. */
export function targetAt(project: string, address: string): Target {
  if (kindOfTarget(address) === "folder") return folderTarget(project, resolve(project, address));
  const [, repository, branch] = /^git:(.*)#([^#]+)$/.exec(address) ?? [];
  if (repository === undefined || !branch) throw new InputError(address, "give a branch as git:REPOSITORY#BRANCH");
  return branchTarget(project, resolve(project, repository), branch);
}

function requireFolder(path: string): void {
  if (!existsSync(path) || !isFolder(path)) throw new InputError(path, "the target is missing, or is not mounted");
}

function folderTarget(project: string, folder: string): Target {
  const receipt = (id: string): string => `${OWN_FOLDER}/push-${id}`;
  return {
    folder,
    read(includes) {
      requireFolder(folder);
      if (isInside(realpathSync(folder), realpathSync(project)))
        throw new InputError(folder, "a target cannot be the project, or hold it");
      return snapshotOf(folder, { includes: (path, isLink) => !isLink && includes(path) });
    },
    writing: (action) => (requireFolder(folder), withLock(folder, action)),
    write(changes, id) {
      const link = changes.find(({ path }) =>
        attempt(() => onFile(path, "read", () => lstatSync(join(folder, path)).isSymbolicLink())),
      );
      if (link) throw new Refusal(join(folder, link.path), "this is a link, and nothing is written through one");
      saveFiles(folder, [...changes, { path: receipt(id), before: undefined, after: entryOf(new Uint8Array()) }]);
    },
    took: (id) => (requireFolder(folder), finishSave(folder), existsSync(join(folder, receipt(id)))),
    forget(id) {
      rmSync(join(ownFolderIn(folder), basename(receipt(id))), { force: true });
      removeIfEmpty(ownFolderIn(folder));
    },
  };
}

function branchTarget(project: string, repository: string, branch: string): Target {
  const ref = `refs/heads/${branch}`;
  const tip = (): string => {
    requireFolder(repository);
    const found = tryGit(repository, ["show-ref", "--verify", "--hash", ref]);
    if (found.status !== 0)
      throw new InputError(
        repository,
        /not a git/.test(found.message) ? found.message : `there is no branch ${branch}`,
      );
    return found.output.toString().trim();
  };
  const requireFree = (): void => {
    const trees = gitLine(repository, ["worktree", "list", "--porcelain"]).split(/\r?\n/);
    if (trees.includes(`branch ${ref}`))
      throw new Refusal(repository, `the branch ${branch} is checked out, so a push would leave its work tree behind`);
  };
  let parent = "";
  return {
    read(includes) {
      const stored = storedSnapshot(repository, (parent = tip()));
      const entries = new Map([...stored.entries].filter(([path, { mode }]) => mode !== "link" && includes(path)));
      return { ...stored, folder: project, entries, nameOf: (path) => `${branch}:${path}` };
    },
    // Git moves the branch only if it is still at the parent, so no lock is needed.
    writing: (action) => (tip(), requireFree(), action()),
    write(changes, id) {
      const commit = commitChanges(
        repository,
        parent,
        changes,
        `Update from ${basename(project)}\n\nModelmerge-Push: ${id}\n`,
      );
      requireFree();
      const moved = tryGit(repository, ["update-ref", "-m", "modelmerge: push", ref, commit, parent]);
      if (moved.status !== 0)
        throw new Refusal(repository, `the branch ${branch} could not be moved; ${moved.message}`);
    },
    took: (id) =>
      gitLine(repository, ["rev-list", "--max-count=1", "--fixed-strings", `--grep=${id}`, tip(), "--"]) !== "",
    forget: () => undefined,
  };
}
