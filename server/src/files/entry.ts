// One version of one file, on disk or in git, which is only read when it is needed.
import { createHash } from "node:crypto";
import { readlinkSync, statSync } from "node:fs";
import { Changed, isFile, onFile, readBytes, withheldBy } from "./disk";
import { isModelFile } from "./models/recognise";
import { raw, statsOf } from "./names";
import type { Sized } from "./texts";

export type Mode = "file" | "executable" | "link";

/** A link's bytes are the path that it leads to. */
export interface Entry {
  readonly mode: Mode;
  read(): Uint8Array;
  /** Of the bytes that were first read. */
  hash(): string;
  /** For a file of a revision: git's id of what it stores, which filters may turn into other bytes. */
  readonly blob?: string | undefined;
  /** For a private file: the permissions that its copies must not have, as in a umask. */
  readonly withheld?: number | undefined;
  /** For a file on disk that may be read in any way, since it will not be replaced. */
  readonly onDisk?: Sized | undefined;
}

/** By their paths, with forward slashes. */
export type Files = ReadonlyMap<string, Entry>;

/** As git names a blob. */
export function hashOf(bytes: Uint8Array): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export function entryOf(bytes: Uint8Array, mode: Mode = "file", withheld?: number): Entry {
  let hash: string | undefined;
  return { mode, withheld, read: () => bytes, hash: () => (hash ??= hashOf(bytes)) };
}

export function sameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
  if (!a || !b || a === b || a.mode !== b.mode) return a === b;
  return a.blob !== undefined && b.blob !== undefined ? a.blob === b.blob : a.hash() === b.hash();
}

export interface EntryOptions {
  /** None of its files will be replaced, so what was read need not be remembered. */
  readonly readOnly?: boolean | undefined;
  /** What the folders around the file withhold. */
  readonly withheld?: number;
}

/** Undefined for a folder, a device, and where nothing is. A link to a model counts as that model. */
export function entryAt(path: string, { readOnly = false, withheld = 0 }: EntryOptions = {}): Entry | undefined {
  const own = statsOf(path);
  const isLink = own?.isSymbolicLink() === true && !(isFile(path) && isModelFile(path, undefined));
  if (isLink)
    return entryOf(
      onFile(path, "read", () => readlinkSync(raw(path), "buffer")),
      "link",
    );
  const stats = own?.isSymbolicLink() ? statSync(raw(path)) : own;
  if (!stats?.isFile()) return undefined;
  let hash: string | undefined;
  const read = (): Uint8Array => {
    const bytes = readBytes(path);
    const now = readOnly ? undefined : hashOf(bytes);
    if (now !== undefined && now !== (hash ??= now)) throw new Changed(path);
    return bytes;
  };
  return {
    mode: stats.mode & 0o100 ? "executable" : "file",
    withheld: withheld | withheldBy(stats),
    read,
    hash: () => (hash ??= hashOf(readBytes(path))),
    onDisk: readOnly ? { path, size: stats.size } : undefined,
  };
}

/** Leaves out the paths at which nothing is. */
export function entriesAt(paths: Iterable<string>, find: (path: string) => Entry | undefined): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (const path of paths) {
    const entry = entries.get(path) ?? find(path);
    if (entry) entries.set(path, entry);
  }
  return entries;
}

export interface FileChange {
  /** Within the folder, with forward slashes. */
  readonly path: string;
  /** What must be there now; undefined for nothing. */
  readonly before: Entry | undefined;
  /** Undefined removes the file. */
  readonly after: Entry | undefined;
}

export function changesBetween(before: Files, after: Files): FileChange[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((path) => ({ path, before: before.get(path), after: after.get(path) }))
    .filter((change) => !sameEntry(change.before, change.after));
}

/** Some drives mark every file as executable, so a mode alone is no change, and a file keeps its own. */
export function contentChanges(before: Files, after: Files): FileChange[] {
  return changesBetween(before, after).flatMap((change) =>
    change.before && change.after && sameEntry(change.before, { ...change.after, mode: change.before.mode })
      ? []
      : [{ ...change, after: change.after && { ...change.after, mode: (change.before ?? change.after).mode } }],
  );
}
