// Lets one process at a time write to a folder.
import { lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { threadId } from "node:worker_threads";
import { attempt, InputError } from "../base/errors";
import { errorCode, onFile } from "./disk";
import { raw } from "./names";

/** Holds our lock, a save in progress and the state of connections. It is never compared or synchronised. */
export const OWN_FOLDER = ".modelmerge";

export function isReserved(name: string): boolean {
  return /^(\.git|git~1|\.modelmerge)[. ]*$/i.test(name);
}

/** Another process is writing to the folder. */
export class Busy extends InputError {}

const held = new Set<string>();

export function ownFolderIn(folder: string): string {
  const own = join(folder, OWN_FOLDER);
  if (lstatSync(own, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new InputError(own, "this must be a folder, and not a link");
  return own;
}

/** The processes that have announced themselves in a folder, and may still be running. */
export function writersOf(folder: string): string[] {
  const own = ownFolderIn(folder);
  const names = attempt(() => onFile(own, "read", () => readdirSync(own))) ?? [];
  return names.filter((name) => {
    const [, id, host] = /^lock-(\d+)-\d+-(.*)$/.exec(name) ?? [];
    if (id === undefined || name === ownLock()) return false;
    if (host !== hostName() || isRunning(Number(id))) return true;
    rmSync(join(own, name), { force: true });
    return false;
  });
}

/**
 * Runs an action as the only writer of a folder. Each process announces itself and then looks for others,
 * so two never both go on, and the lock of one that has died can be removed without a race.
 */
export function withLock<Result>(folder: string, action: () => Result): Result {
  const own = ownFolderIn(folder);
  const lock = resolve(own, ownLock());
  if (held.has(lock)) return action();
  const release = (): void => {
    held.delete(lock);
    rmSync(lock, { force: true });
    removeIfEmpty(own);
  };
  try {
    onFile(folder, "written", () => {
      mkdirSync(own, { recursive: true });
      rmSync(lock, { force: true });
      writeFileSync(lock, "", { flag: "wx" });
    });
    const [other] = writersOf(folder);
    if (other)
      throw new Busy(folder, `another process is writing here; try again, or delete ${join(own, other)} if none is`);
    held.add(lock);
    return action();
  } finally {
    release();
  }
}

export function removeIfEmpty(folder: string): boolean {
  return attempt(() => onFile(folder, "removed", () => (rmdirSync(raw(folder)), true))) ?? false;
}

const hostName = (): string => hostname().replace(/[^\w.-]/g, "_");
const ownLock = (): string => `lock-${process.pid}-${threadId}-${hostName()}`;

function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
