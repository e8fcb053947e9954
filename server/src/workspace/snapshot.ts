import { createHash } from "node:crypto";
import { lstatSync, readdirSync, readlinkSync, statSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../xml/error";
import { Changed, isFile, onFile, readBytes } from "./files";
import { isReserved } from "./lock";
import { isModelFile } from "./recognise";
import type { Sized } from "./texts";
import { finishSave } from "./transaction";

export type Mode = "file" | "executable" | "link";

/** One version of one file. A link's bytes are the path that it leads to. */
export interface Entry {
  readonly mode: Mode;
  read(): Uint8Array;
  /** Of the bytes that were first read. */
  hash(): string;
  /** For a file on disk that may be read in any way, since nothing will be written. */
  readonly onDisk?: Sized | undefined;
}

/** The files of a folder or of a revision, by their paths with forward slashes. */
export interface Snapshot {
  /** Where they are, or would be, on disk. */
  readonly folder: string;
  readonly entries: ReadonlyMap<string, Entry>;
  /** What messages call a file. */
  nameOf(path: string): string;
  /** Says which files are about to be read, where reading many at once is faster. */
  prefetch?(paths: readonly string[]): void;
}

/** As git names a blob, so that files and revisions compare without reading the latter. */
export function hashOf(bytes: Uint8Array): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export function entryOf(bytes: Uint8Array, mode: Mode = "file"): Entry {
  let hash: string | undefined;
  return { mode, read: () => bytes, hash: () => (hash ??= hashOf(bytes)) };
}

export function sameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
  return a === b || (a?.mode === b?.mode && a?.hash() === b?.hash());
}

export interface ReadOptions {
  /** Whether a file, or a folder with all in it, belongs to the snapshot. */
  readonly includes?: (path: string, isLink: boolean) => boolean;
  /** Nothing will be written, so what was read need not be remembered. */
  readonly readOnly?: boolean;
}

/** Undefined for a folder, a device, and where nothing is. A link to a model counts as that model. */
export function entryAt(path: string, { readOnly = false }: ReadOptions = {}): Entry | undefined {
  const own = attempt(() => onFile(path, "read", () => lstatSync(path, { throwIfNoEntry: false })));
  const isLink = own?.isSymbolicLink() === true && !(isFile(path) && isModelFile(path, undefined));
  if (isLink)
    return entryOf(
      onFile(path, "read", () => readlinkSync(path, "buffer")),
      "link",
    );
  const stats = own?.isSymbolicLink() ? statSync(path) : own;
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
    read,
    hash: () => (hash ??= hashOf(readBytes(path))),
    onDisk: readOnly ? { path, size: stats.size } : undefined,
  };
}

/** All that is in a folder, but for git's files and ours. A save that was cut short is finished first. */
export function snapshotOf(folder: string, options: ReadOptions = {}): Snapshot {
  const entries = new Map<string, Entry>();
  const pending = [""];
  for (const prefix of pending) {
    const inner = join(folder, prefix);
    finishSave(inner);
    for (const found of onFile(inner, "read", () => readdirSync(inner, { withFileTypes: true }))) {
      const path = prefix + found.name;
      if (isReserved(found.name) || options.includes?.(path, found.isSymbolicLink()) === false) continue;
      const entry = found.isDirectory() ? undefined : entryAt(join(folder, path), options);
      if (entry) entries.set(path, entry);
      else if (found.isDirectory()) pending.push(`${path}/`);
    }
  }
  return { folder, entries, nameOf: (path) => join(folder, path) };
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
