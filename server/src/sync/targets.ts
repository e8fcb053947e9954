// The two kinds of target: a folder and a branch.
import { existsSync, lstatSync, realpathSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { attempt, InputError } from "../base/errors";
import { isFolder, isInside, onFile } from "../files/disk";
import { entriesAt, entryOf, type Entry, type FileChange, type Files } from "../files/entry";
import { settleSave } from "../files/journal";
import { OWN_FOLDER, ownFolderIn, removeIfEmpty, withLock } from "../files/lock";
import { filtered, snapshotOf, type Includes, type Snapshot } from "../files/snapshot";
import { saveFiles } from "../files/transaction";
import { blobsWith, commitChanges } from "../git/commit";
import { gitLine, tryGit } from "../git/run";
import { storedSnapshot } from "../git/stored";
import type { TargetKind } from "../protocol";

/** The operation is not wrong, but may not be done now. */
export class Refusal extends InputError {}

/** The other end of a connection. */
export interface Target {
  /** For a folder: where it is. */
  readonly folder?: string;
  /** Throws if the target is not there. A file that it would store just as one of the `known` ones is that one. */
  read(includes: Includes, known?: readonly Files[]): Snapshot;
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
      return snapshotOf(folder, { includes });
    },
    writing: (action) => (requireFolder(folder), withLock(folder, action)),
    write(changes, id) {
      const link = changes.find(({ path }) =>
        attempt(() => onFile(path, "read", () => lstatSync(join(folder, path)).isSymbolicLink())),
      );
      if (link) throw new Refusal(join(folder, link.path), "this is a link, and nothing is written through one");
      saveFiles(folder, [...changes, { path: receipt(id), before: undefined, after: entryOf(new Uint8Array()) }]);
    },
    took: (id) => (requireFolder(folder), settleSave(folder), existsSync(join(folder, receipt(id)))),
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
    read(includes, known = []) {
      const stored = filtered(
        storedSnapshot(repository, (parent = tip())),
        (path, { mode }) => mode !== "link" && includes(path, "file"),
      );
      const entries = inKnownForms(stored, known, (files) => blobsWith(repository, parent, files));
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

/** Git stores many forms of a file as one, such as with either kind of line end. The form that we have is no change. */
function inKnownForms(
  stored: Snapshot,
  known: readonly Files[],
  blobsOf: (files: Files) => Map<string, string>,
): Files {
  const entries = new Map(stored.entries);
  const open = new Map(stored.entries);
  const settle = (files: Files, isSame: (path: string, own: Entry, theirs: Entry) => boolean): void => {
    for (const [path, theirs] of open) {
      const own = files.get(path);
      if (!own || !isSame(path, own, theirs)) continue;
      entries.set(path, { ...own, mode: theirs.mode });
      open.delete(path);
    }
  };
  for (const files of known) {
    settle(files, (_, own, theirs) => own.hash() === theirs.blob);
    stored.prefetch?.([...open.keys()].filter((path) => !stored.isFiltered?.(path)));
    settle(files, (path, own, theirs) => !stored.isFiltered?.(path) && own.hash() === theirs.hash());
    const rest = entriesAt(open.keys(), (path) => files.get(path));
    const blobs = rest.size ? blobsOf(rest) : undefined;
    settle(files, (path, _, theirs) => blobs?.get(path) === theirs.blob);
  }
  stored.prefetch?.([...open.keys()]);
  return entries;
}
