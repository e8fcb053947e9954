// Reading and writing one file safely.
import {
  accessSync,
  chmodSync,
  chownSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { attempt, InputError, messageOf } from "../base/errors";
import { nameFrom, raw } from "./names";

/** Node cannot hold a longer text in one string. */
const MAX_FILE_BYTES = 500 * 1024 * 1024;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "this is a file, but a folder is needed",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission denied",
  EPERM: sep === "/" ? "permission denied" : "another program has it open, or permission is denied",
  EBUSY: "another program has it open",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large for this disk",
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Runs a file operation, and words its failure for the user. */
export function onFile<Result>(name: string, verb: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(name, `cannot be ${verb}: ${CAUSES[errorCode(error) ?? ""] ?? messageOf(error)}`);
  }
}

export function readBytes(path: string, name = path): Uint8Array {
  return onFile(name, "read", () => {
    if (statSync(raw(path)).size > MAX_FILE_BYTES)
      throw new InputError(name, "the file is larger than the limit of 500 MB");
    return readFileSync(raw(path));
  });
}

/** At most so many bytes. */
export function readStart(path: string, length: number): Buffer {
  return onFile(path, "read", () => {
    const file = openSync(raw(path), "r");
    try {
      const start = Buffer.allocUnsafe(length);
      return start.subarray(0, readSync(file, start));
    } finally {
      closeSync(file);
    }
  });
}

export function readText(path: string): string {
  return Buffer.from(readBytes(path)).toString();
}

export function readIfPresent(path: string): Uint8Array | undefined {
  return existsSync(raw(path)) ? readBytes(path) : undefined;
}

export interface WriteOptions {
  readonly flush?: boolean;
  /** The permissions that a new file must not have, as in a umask. */
  readonly withheld?: number | undefined;
}

/** The file holds either its old bytes or the new ones, whenever we stop. It keeps its mode, and a link stays one. */
export function writeBytes(path: string, bytes: Uint8Array | string, options: WriteOptions = {}): void {
  const { flush = true, withheld = 0 } = options;
  onFile(path, "written", () => {
    const existing = statSync(raw(path), { throwIfNoEntry: false });
    // A rename would replace a device or a pipe, and would get round a file's being read-only.
    if (existing && !existing.isFile()) return writeFileSync(path, bytes);
    if (existing) requireWritable(path, existing.mode);
    // Not by write-file-atomic, which takes a write that a full disk cut short for a whole one.
    const real = existing ? realPathOf(path) : path;
    const partial = join(dirname(real), `.modelmerge-${process.pid}-${Math.random().toString(36).slice(2)}`);
    try {
      writeFileSync(raw(partial), bytes, { flag: "wx", mode: existing?.mode ?? 0o666 & ~withheld, flush });
      if (existing) keepAccess(partial, existing);
      moveFile(partial, real);
    } catch (error) {
      rmSync(raw(partial), { force: true });
      throw error;
    }
  });
}

/** Gives a new file the mode and the owner of the one that it replaces, as far as we may. */
export function keepAccess(path: string, { mode, uid, gid }: Pick<Stats, "mode" | "uid" | "gid">): void {
  attempt(() => onFile(path, "written", () => (chmodSync(raw(path), mode), chownSync(raw(path), uid, gid))));
}

/** The permissions that a file's copies must not have: those of the group and of others, where they cannot read it. */
export function withheldBy({ mode }: Stats): number {
  return (mode & 0o040 ? 0 : 0o070) | (mode & 0o004 ? 0 : 0o007);
}

/** The pauses between tries. A virus scanner or an indexer lets go of a file within these two seconds. */
const PAUSES_MS = [10, 30, 60, 100, 300, 500, 1000];
let parent: number | undefined;

/** For a process that works for its parent: once that is killed, it must not go on to replace files. */
export function stopWritingWithParent(): void {
  parent = process.ppid;
}

/** A rename, which waits a while for another program to close the file. */
export function moveFile(from: string, to: string): void {
  for (let tries = 0; ; tries++) {
    if (parent !== undefined && process.ppid !== parent) process.kill(process.pid, "SIGKILL");
    try {
      return renameSync(raw(from), raw(to));
    } catch (error) {
      const isHeld = (sep === "/" ? ["EBUSY"] : ["EBUSY", "EPERM", "EACCES"]).includes(errorCode(error) ?? "");
      const pause = PAUSES_MS[tries];
      if (!isHeld || pause === undefined) throw error;
      sleep(pause);
    }
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Without links, and as the disk spells it, as far as it exists. */
export function realPathOf(path: string): string {
  const absolute = resolve(path);
  try {
    return nameFrom(realpathSync.native(raw(absolute), "buffer"));
  } catch {
    return dirname(absolute) === absolute ? absolute : join(realPathOf(dirname(absolute)), basename(absolute));
  }
}

export function isSamePlace(a: string, b: string): boolean {
  return relative(realPathOf(a), realPathOf(b)) === "";
}

export function isInside(folder: string, path: string): boolean {
  const inner = relative(folder, path);
  return inner !== ".." && !inner.startsWith(`..${sep}`) && !isAbsolute(inner);
}

export function isFile(path: string): boolean {
  return attempt(() => onFile(path, "read", () => statSync(raw(path), { throwIfNoEntry: false })?.isFile())) ?? false;
}

export function isFolder(path: string): boolean {
  return onFile(path, "read", () => statSync(raw(path)).isDirectory());
}

export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

export function requireWritable(path: string, mode: number): void {
  if ((mode & 0o222) === 0) throw new InputError(path, "cannot be written: it is read-only");
  accessSync(raw(path), constants.W_OK);
}

/** A file is not what it was when it was read, so nothing has been written. */
export class Changed extends InputError {
  constructor(file: string) {
    super(file, "it has changed since it was read, so nothing was written");
  }
}

/** What a file that is made from these must withhold. */
export function withheldAt(paths: readonly string[]): number {
  const all = paths.filter(isFile).map((path) => withheldBy(statSync(raw(path))));
  return all.reduce((a, b) => a | b, 0);
}
