import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { attempt, InputError, messageOf } from "../xml/error";

/** Node cannot hold a longer text in one string. */
const MAX_FILE_BYTES = 500 * 1024 * 1024;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "this is a file, but a folder is needed",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission denied",
  EPERM: "permission denied",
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
    if (statSync(path).size > MAX_FILE_BYTES) throw new InputError(name, "the file is larger than the limit of 500 MB");
    return readFileSync(path);
  });
}

export function readText(path: string): string {
  return Buffer.from(readBytes(path)).toString();
}

export function readIfPresent(path: string): Uint8Array | undefined {
  return existsSync(path) ? readBytes(path) : undefined;
}

/** The file holds either its old bytes or the new ones, whenever we stop. It keeps its mode, and a link stays one. */
export function writeBytes(path: string, bytes: Uint8Array | string, { flush = true } = {}): void {
  onFile(path, "written", () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A rename would replace a device or a pipe, and would get round a file's being read-only.
    if (existing && !existing.isFile()) return writeFileSync(path, bytes);
    if (existing) requireWritable(path, existing.mode);
    // Not by write-file-atomic, which takes a write that a full disk cut short for a whole one.
    const real = existing ? realpathSync.native(path) : path;
    const partial = join(dirname(real), `.modelmerge-${process.pid}-${Math.random().toString(36).slice(2)}`);
    try {
      writeFileSync(partial, bytes, { flag: "wx", mode: existing?.mode, flush });
      if (existing)
        attempt(() =>
          onFile(
            path,
            "written",
            () => (chmodSync(partial, existing.mode), chownSync(partial, existing.uid, existing.gid)),
          ),
        );
      renameSync(partial, real);
    } catch (error) {
      rmSync(partial, { force: true });
      throw error;
    }
  });
}

export function isInside(folder: string, path: string): boolean {
  const inner = relative(folder, path);
  return inner !== ".." && !inner.startsWith(`..${sep}`) && !isAbsolute(inner);
}

export function isFile(path: string): boolean {
  return attempt(() => onFile(path, "read", () => statSync(path, { throwIfNoEntry: false })?.isFile())) ?? false;
}

export function isFolder(path: string): boolean {
  return onFile(path, "read", () => statSync(path).isDirectory());
}

export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

export function requireWritable(path: string, mode: number): void {
  if ((mode & 0o222) === 0) throw new InputError(path, "cannot be written: it is read-only");
  accessSync(path, constants.W_OK);
}

/** A file is not what it was when it was read, so nothing has been written. */
export class Changed extends InputError {
  constructor(file: string) {
    super(file, "it has changed since it was read, so nothing was written");
  }
}
