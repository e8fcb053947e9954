// Reads a file or folder at several revisions, to compare them.
import { join, relative } from "node:path";
import { lazily, present } from "../base/collections";
import { InputError } from "../base/errors";
import { baseName, foldedPath, folderOf } from "../base/paths";
import { withSlashes } from "../files/disk";
import { entriesAt, type Entry } from "../files/entry";
import { withReferenced, type Start } from "../files/models/follow";
import { asSnapshots, type Snapshots } from "../files/models/sets";
import type { InputOptions } from "../files/models/sources";
import type { Snapshot } from "../files/snapshot";
import type { RevisionChoice } from "../protocol";
import { ancestorOf, type Ancestor } from "./ancestors";
import { gitItems, gitLine } from "./run";
import { commitOf, INDEX, storedSnapshot } from "./stored";
import { aroundAt } from "./surroundings";
import { inRepository, limitTo, workTreeSnapshot, type InRepository } from "./work-tree";

/** Undefined stands for the work tree, and a list of commits for their merge. */
export type Revision = string | readonly string[] | undefined;

/** Beside the work tree, a file that git finds unchanged is read from there, so that both have the same bytes. */
function snapshotsAt(place: InRepository, revisions: readonly Revision[], options: InputOptions): Ancestor[] {
  const { top, within } = place;
  const workTree = revisions.includes(undefined) ? workTreeSnapshot(place) : undefined;
  return revisions.map((revision): Ancestor => {
    if (revision === undefined) return present(workTree);
    if (typeof revision !== "string") return ancestorOf(place, revision, options);
    const stored = { ...storedSnapshot(top, revision, within), around: aroundAt(top, () => revision) };
    if (!workTree) return stored;
    const commit = revision === INDEX ? [] : [commitOf(top, revision)];
    const changed = new Set(
      gitItems(top, ["diff", "--name-only", "--no-renames", "--no-ext-diff", "-z", ...commit, ...limitTo(within)]),
    );
    const onDisk = (path: string): Entry | undefined => (changed.has(path) ? undefined : workTree.entries.get(path));
    return {
      ...stored,
      entries: entriesAt(stored.entries.keys(), (path) => onDisk(path) ?? stored.entries.get(path)),
      prefetch: (paths) => stored.prefetch?.(paths.filter((path) => !onDisk(path))),
    };
  });
}

/** The part of a snapshot that is in one of its folders. */
function narrowed(snapshot: Snapshot, folder: string): Snapshot {
  const prefix = folder && `${folder}/`;
  const inside = [...snapshot.entries].filter(([path]) => path.startsWith(prefix));
  return {
    folder: join(snapshot.folder, folder),
    entries: new Map(inside.map(([path, entry]) => [path.slice(prefix.length), entry])),
    around: snapshot.around,
    nameOf: (path) => snapshot.nameOf(prefix + path),
    prefetch: (paths) => snapshot.prefetch?.(paths.map((path) => prefix + path)),
    isFiltered: (path) => snapshot.isFiltered?.(prefix + path) ?? false,
  };
}

export interface Revisions {
  readonly snapshots: Snapshots;
  /** Set if the path is one file in all of them. */
  readonly file?: string;
  /** If the base is a merge with conflicts: the same versions, with either way to settle them. */
  readonly disputed?: readonly Snapshots[] | undefined;
}

/** A file or folder in some revisions, as ours, theirs and perhaps the base. */
export function readRevisions(
  path: string,
  revisions: readonly Revision[],
  options: InputOptions,
  follows = false,
): Revisions {
  const { top, within } = inRepository(path);
  const all = snapshotsAt({ top, within: follows ? "" : within }, revisions, options);
  const isFile = all.some(({ entries }) => entries.has(within));
  const partsOf = (whole: readonly Snapshot[]): Snapshot[] =>
    isFile && follows
      ? withReferenced(
          whole.map((one) => startIn(one, within)),
          options,
        )
      : whole.map((one) => narrowed(one, isFile ? folderOf(within) : within));
  const parts = partsOf(all);
  if (within && parts.every(({ entries }) => entries.size === 0))
    throw new InputError(path, "none of these revisions has this path");
  const isOne = !follows && all.every(({ entries }) => entries.has(within));
  return {
    snapshots: asSnapshots(parts),
    disputed: all[2]?.disputed?.map((base) => asSnapshots(partsOf(all.with(2, base)))),
    ...(isOne && { file: baseName(within) }),
  };
}

function startIn(snapshot: Snapshot, file: string): Start {
  const { folder, entries } = snapshot;
  const keyOf = (path: string): string => withSlashes(relative(folder, path));
  const folded = lazily(() => new Map([...entries.keys()].map((key) => [foldedPath(key), key])));
  return {
    path: join(folder, file),
    entryAt: (path) => entries.get(keyOf(path)),
    nameOf: (path) => snapshot.nameOf(keyOf(path)),
    spelled: (path) =>
      entries.has(keyOf(path)) ? path : join(folder, folded().get(foldedPath(keyOf(path))) ?? keyOf(path)),
  };
}

/** The branches, the tags and the last commits of a path, to choose a revision from. */
export function listRevisions(path: string): RevisionChoice[] {
  const { top, within } = inRepository(path);
  const listed = (kind: RevisionChoice["kind"], args: readonly string[]): RevisionChoice[] =>
    [...gitLine(top, args).matchAll(/^(\S+) (.*)/gm)].map(([, revision = "", subject = ""]) => ({
      kind,
      revision,
      subject,
    }));
  const refs = ["for-each-ref", "--sort=-creatordate", "--format=%(refname:short) %(subject)"];
  return [
    ...listed("branch", [...refs, "refs/heads", "refs/remotes"]),
    ...listed("tag", [...refs, "refs/tags"]),
    ...listed("commit", ["log", "--max-count=30", "--no-show-signature", "--format=%H %s", ...limitTo(within)]),
  ];
}
