import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { baseName, folderOf } from "../model/addresses";
import { lazily, present } from "../model/collections";
import { withSlashes } from "../workspace/files";
import { withReferenced, type Start } from "../workspace/follow";
import { isReserved } from "../workspace/lock";
import type { OpenOptions } from "../workspace/open";
import { asSnapshots, type Snapshots } from "../workspace/sets";
import { entriesAt, entryAt, entryOf, hashOf, type Entry, type Mode, type Snapshot } from "../workspace/snapshot";
import { InputError } from "../xml/error";
import { git, gitLine, tryGit } from "./run";

/** Stands for the index where a revision is wanted, as in `git show :FILE`. Undefined stands for the work tree. */
export const INDEX = ":";
export type Revision = string | undefined;

export const GIT_MODES: Readonly<Record<Mode, string>> = { file: "100644", executable: "100755", link: "120000" };

function commitOf(folder: string, revision: string): string {
  const found = revision.startsWith("-")
    ? undefined
    : tryGit(folder, ["rev-parse", "--quiet", "--verify", `${revision}^{commit}`]);
  if (found?.status !== 0)
    throw new InputError(folder, found?.message || `git knows no branch, tag or commit ${revision}`);
  return found.output.toString().trim();
}

export function mergeBase(folder: string, a: string, b: string): string {
  const { status, output } = tryGit(folder, ["merge-base", commitOf(folder, a), commitOf(folder, b)]);
  if (status !== 0) throw new InputError(folder, `${a} and ${b} have no common ancestor`);
  return output.toString().trim();
}

/** The top of the work tree that a path is in, or would be in, spelled as the path spells it. */
export function topOf(path: string): string {
  let folder = resolve(path);
  while (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) folder = dirname(folder);
  return resolve(folder, gitLine(folder, ["rev-parse", "--show-cdup"]));
}

/** A result made of revisions alone knows nothing of the work in a file or folder, and would overwrite it. */
export function requireCommitted(path: string): void {
  const top = topOf(path);
  const [first] = git(top, ["status", "--porcelain", "-z", "--untracked-files=all", "--", resolve(path)])
    .toString()
    .split("\0");
  if (first)
    throw new InputError(
      join(top, first.slice(3)),
      "this has uncommitted changes; commit or stash them, or write the result elsewhere",
    );
}

/** The files of a commit or of the index, as git stores them. `within` limits them to a file or folder. */
export function storedSnapshot(top: string, revision: string, within = ""): Snapshot {
  const limit = within ? ["--", within] : [];
  const listing = git(
    top,
    revision === INDEX
      ? ["ls-files", "--stage", "-z", ...limit]
      : ["ls-tree", "-r", "-z", "--full-tree", commitOf(top, revision), ...limit],
  );
  const blobs = new Map<string, Uint8Array>();
  const entries = new Map<string, Entry>();
  const fetch = (ids: readonly string[]): void => {
    const missing = [...new Set(ids)].filter((id) => !blobs.has(id));
    const output = missing.length ? git(top, ["cat-file", "--batch"], missing.join("\n")) : Buffer.alloc(0);
    let offset = 0;
    for (const id of missing) {
      const start = output.indexOf(10, offset) + 1;
      const size = Number(output.toString("latin1", offset, start).split(" ")[2]);
      if (Number.isNaN(size)) throw new InputError(top, `git lacks the object ${id}`);
      blobs.set(id, output.subarray(start, start + size));
      offset = start + size + 1;
    }
  };
  const ids = new Map<string, string>();
  for (const [, bits, id = "", path = ""] of listing
    .toString()
    .matchAll(/(?<=^|\0)(1[02]0\d+) (?:blob )?([\da-f]+)(?: [02])?\t([^\0]*)/g)) {
    if (path.split("/").some(isReserved)) continue;
    const read = (): Uint8Array => (fetch([id]), present(blobs.get(id)));
    const mode = bits === GIT_MODES.link ? "link" : bits === GIT_MODES.executable ? "executable" : "file";
    ids.set(path, id);
    entries.set(path, { mode, read, hash: () => (id.length === 40 ? id : hashOf(read())) });
  }
  return {
    folder: top,
    entries,
    nameOf: (path) => `${revision === INDEX ? "" : revision}:${path}`,
    prefetch: (paths) => fetch(paths.flatMap((path) => ids.get(path) ?? [])),
  };
}

/** Snapshots of some revisions. Beside the work tree, a file has the line ends that a checkout would give it. */
function snapshotsAt(top: string, revisions: readonly Revision[], within: string): Snapshot[] {
  const limit = within ? ["--", within] : [];
  const listed = (args: readonly string[]): string[] =>
    git(top, [...args, ...limit])
      .toString()
      .split("\0")
      .filter(Boolean);
  const onDisk = (paths: Iterable<string>): Map<string, Entry> =>
    entriesAt(paths, (path) => (path.split("/").some(isReserved) ? undefined : entryAt(join(top, path))));
  return revisions.map((revision): Snapshot => {
    if (revision === undefined) {
      const entries = new Map(onDisk(listed(["ls-files", "--cached", "--others", "--exclude-standard", "-z"])));
      return { folder: top, entries, nameOf: (path) => join(top, path) };
    }
    const stored = storedSnapshot(top, revision, within);
    if (!revisions.includes(undefined)) return stored;
    const commit = revision === INDEX ? [] : [commitOf(top, revision)];
    const changed = new Set(listed(["diff", "--name-only", "--no-renames", "--no-ext-diff", "-z", ...commit]));
    const entries = new Map([
      ...stored.entries,
      ...onDisk([...stored.entries.keys()].filter((path) => !changed.has(path))),
    ]);
    for (const [path, { mode }] of stored.entries) {
      if (!changed.has(path) || mode === "link") continue;
      const filtered = lazily(() => entryOf(git(top, ["cat-file", "--filters", `${commit[0] ?? ":0"}:${path}`]), mode));
      entries.set(path, { mode, read: () => filtered().read(), hash: () => filtered().hash() });
    }
    return { folder: top, entries, nameOf: (path) => stored.nameOf(path) };
  });
}

/** The part of a snapshot that is in one of its folders. */
export function narrowed(snapshot: Snapshot, folder: string): Snapshot {
  const prefix = folder && `${folder}/`;
  const inside = [...snapshot.entries].filter(([path]) => path.startsWith(prefix));
  return {
    folder: join(snapshot.folder, folder),
    entries: new Map(inside.map(([path, entry]) => [path.slice(prefix.length), entry])),
    nameOf: (path) => snapshot.nameOf(prefix + path),
    prefetch: (paths) => snapshot.prefetch?.(paths.map((path) => prefix + path)),
  };
}

/** A file or folder in some revisions, as ours, theirs and perhaps the base. `file` is set if it is one file in all. */
export function readRevisions(
  path: string,
  revisions: readonly Revision[],
  follow?: OpenOptions,
): { snapshots: Snapshots; file?: string } {
  const top = topOf(path);
  const within = withSlashes(relative(top, resolve(path)));
  const all = snapshotsAt(top, revisions, follow ? "" : within);
  const isFile = all.some(({ entries }) => entries.has(within));
  const startIn = (snapshot: Snapshot): Start => {
    const inRepository = (one: string): string => withSlashes(relative(top, one));
    return {
      path: resolve(path),
      entryAt: (one) => snapshot.entries.get(inRepository(one)),
      nameOf: (one) => snapshot.nameOf(inRepository(one)),
    };
  };
  const parts =
    isFile && follow
      ? withReferenced(all.map(startIn), follow)
      : all.map((one) => narrowed(one, isFile ? folderOf(within) : within));
  if (within && parts.every(({ entries }) => entries.size === 0))
    throw new InputError(path, "none of these revisions has this path");
  const isOne = !follow && all.every(({ entries }) => entries.has(within));
  return { snapshots: asSnapshots(parts), ...(isOne && { file: baseName(within) }) };
}
