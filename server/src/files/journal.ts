// The record of a save of many files, by which one that fails or is killed is taken back. docs/protocol.md has its format.
import { existsSync, mkdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import * as z from "zod/mini";
import { lazily } from "../base/collections";
import { InputError } from "../base/errors";
import { folderOf } from "../base/paths";
import { parseJson } from "../syntax/json/read";
import { moveFile, onFile, readText, writeBytes } from "./disk";
import { entryAt } from "./entry";
import { isReserved, OWN_FOLDER, ownFolderIn, removeIfEmpty, withLock } from "./lock";
import { raw, statsOf } from "./names";

const STAGE = "save";
const JOURNAL = "journal.json";

const journalSchema = lazily(() => {
  const step = { path: z.string(), before: z.optional(z.string()) };
  return z.discriminatedUnion("version", [
    z.object({ version: z.literal(1), steps: z.array(z.object({ ...step, removes: z.boolean() })) }),
    z.object({ version: z.literal(2), steps: z.array(z.object({ ...step, after: z.optional(z.string()) })) }),
  ]);
});
type Journal = z.infer<ReturnType<typeof journalSchema>>;
/** `before` is the hash of the file that is there, and `after` the mark of the one that is to be. */
export type Step = Extract<Journal, { version: 2 }>["steps"][number];
type OldStep = Extract<Journal, { version: 1 }>["steps"][number];

/** Holds the journal, and for step N the new file as `N` and the old one as `N.old`. */
export function stageIn(folder: string): string {
  return join(ownFolderIn(folder), STAGE);
}

/** Survives a rename, but not someone's writing the file again, even with the same bytes. */
export function markOf(path: string): string {
  const stats = statsOf(path);
  return `${stats?.size} ${stats?.mtimeMs}`;
}

export function beginSave(folder: string, steps: readonly Step[]): void {
  writeBytes(join(stageIn(folder), JOURNAL), JSON.stringify({ version: 2, steps }));
}

/** Once the journal is gone, the save stands. */
export function endSave(folder: string): void {
  const options = { recursive: true, force: true, maxRetries: 5 };
  onFile(folder, "written", () => {
    rmSync(raw(join(stageIn(folder), JOURNAL)), options);
    rmSync(raw(stageIn(folder)), options);
  });
}

/** Leaves no save half made. Returns whether there was one. It can itself be cut short, and run again. */
export function settleSave(folder: string): boolean {
  if (!existsSync(join(folder, OWN_FOLDER, STAGE))) return false;
  return withLock(folder, () => {
    const stage = stageIn(folder);
    const path = join(stage, JOURNAL);
    if (statsOf(stage)?.isDirectory() && existsSync(path)) {
      const journal = parseJson(path, readText(path), journalSchema());
      if (journal.version === 1) finishOldSave(folder, journal.steps);
      else
        for (const [at, step] of [...journal.steps.entries()].reverse())
          onFile(join(folder, step.path), "restored", () => undo(folder, step, join(stage, String(at))));
    }
    if (statsOf(stage)?.isDirectory()) endSave(folder);
    else rmSync(stage, { force: true });
    return true;
  });
}

/** A file that someone has written since, as `git reset` does, is theirs and stays. */
function undo(folder: string, { path, before, after }: Step, staged: string): void {
  const old = `${staged}.old`;
  if (before !== undefined && !statsOf(old)) return;
  if (after !== undefined && statsOf(staged))
    return before === undefined ? removeEmptyFolders(folder, path) : undefined;
  const place = placeOf(folder, path);
  if (after === undefined ? statsOf(place) : markOf(place) !== after) return;
  if (before !== undefined) return putInPlace(old, place);
  moveFile(place, staged);
  removeEmptyFolders(folder, path);
}

/** A journal of version 1 has no old files, so it can only be finished. That is given up if someone has undone a part. */
function finishOldSave(folder: string, steps: readonly OldStep[]): void {
  const all = steps.map((step, at) => {
    const staged = join(stageIn(folder), String(at));
    const place = placeOf(folder, step.path);
    return { ...step, staged, place, isTaken: step.removes === (statsOf(staged) !== undefined) };
  });
  const isUndone = ({ isTaken, before, place }: (typeof all)[number]): boolean =>
    isTaken && before !== undefined && entryAt(place)?.hash() === before;
  if (all.some(isUndone)) return;
  for (const { path, before, removes, staged, place } of all.filter(({ isTaken }) => !isTaken)) {
    onFile(place, "written", () => {
      const now = entryAt(place)?.hash();
      if (removes) {
        if (now !== undefined && now === before) moveFile(place, staged);
        return removeEmptyFolders(folder, path);
      }
      let aside = `${place}.orig`;
      while (statsOf(aside)) aside += ".orig";
      if (now !== undefined && now !== before) moveFile(place, aside);
      putInPlace(staged, placeOf(folder, path));
    });
  }
}

export function putInPlace(staged: string, place: string): void {
  if (statsOf(place)?.isDirectory()) rmdirSync(raw(place));
  mkdirSync(raw(dirname(place)), { recursive: true });
  moveFile(staged, place);
}

export function removeEmptyFolders(folder: string, around: string): void {
  for (let outer = folderOf(around); outer && removeIfEmpty(placeOf(folder, outer));) outer = folderOf(outer);
}

/** The place of a path that stays within the folder, passes no link, and is not git's. */
export function placeOf(folder: string, path: string): string {
  const steps = path.split(sep === "/" ? "/" : /[/\\]/);
  const place = join(folder, ...steps);
  if (
    steps.some(
      (step) =>
        /^\.{0,2}$/.test(step) || (isReserved(step) && step !== OWN_FOLDER) || (sep !== "/" && step.includes(":")),
    )
  )
    throw new InputError(folder, `${path} cannot be written: it is not a plain path within this folder`);
  for (let outer = folderOf(path); outer; outer = folderOf(outer)) {
    if (statsOf(join(folder, outer))?.isSymbolicLink())
      throw new InputError(place, `cannot be written: ${outer} is a link`);
  }
  return place;
}
