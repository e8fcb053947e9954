// Saves many files, all or none.
import {
  accessSync,
  constants,
  mkdirSync,
  readlinkSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import { lazily, obtain } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { baseName, folderOf } from "../base/paths";
import { Changed, keepAccess, moveFile, onFile, realPathOf, requireWritable, withSlashes } from "./disk";
import { changesBetween, entriesAt, entryAt, type Entry, type FileChange, type Files } from "./entry";
import {
  beginSave,
  endSave,
  markOf,
  placeOf,
  putInPlace,
  removeEmptyFolders,
  settleSave,
  stageIn,
  type Step,
} from "./journal";
import { withLock } from "./lock";
import { raw, Spellings, statsOf } from "./names";
import { snapshotOf } from "./snapshot";

type PlacedChange = FileChange & { readonly place: string };

/**
 * Makes all the changes or none. The new files, copies of the old ones and a journal are first written beside the
 * folder's. If a step fails, we take back those before it; if we are killed, whoever next reads the folder does.
 */
export function saveFiles(folder: string, changes: readonly FileChange[], flush = true): void {
  if (changes.length === 0) return;
  withLock(folder, () => {
    settleSave(folder);
    const stageFolder = lazily(() => stageIn(folder));
    const staged = (at: number): string => join(stageFolder(), String(at));
    try {
      onFile(folder, "written", () => mkdirSync(stageFolder()));
      // Removals come first: a new file may need the place, or the name in another letter case.
      const ordered = changes
        .toSorted((a, b) => Number(a.after !== undefined) - Number(b.after !== undefined))
        .map((change) => ({ ...change, place: placeOf(folder, change.path) }));
      checkPlaces(folder, ordered);
      const steps = ordered.map((change, at) => prepare(folder, change, staged(at), flush));
      beginSave(folder, steps);
      steps.forEach((step, at) => onFile(join(folder, step.path), "written", () => take(folder, step, staged(at))));
    } catch (error) {
      settleSave(folder);
      throw error;
    }
    endSave(folder);
  });
}

/** What puts files into a folder, which need not exist. Those at `replaced` that are not among them are removed. */
export function changesIn(folder: string, after: Files, replaced: readonly string[] = []): FileChange[] {
  if (!statsOf(folder)) return changesBetween(new Map(), after);
  settleSave(folder);
  const paths = new Set([...after.keys(), ...replaced]);
  const spellings = new Spellings();
  // A disk that ignores letter case also finds a file by the name of another.
  const isOwn = (path: string): boolean => {
    const found = spellings.within(folder, path);
    return found === path || (!paths.has(found) && baseName(found).normalize() === baseName(path).normalize());
  };
  return changesBetween(
    entriesAt(paths, (path) => (isOwn(path) ? entryAt(join(folder, path)) : undefined)),
    after,
  );
}

/** For the result of a command. If that replaces nothing, a power cut could lose nothing, so the disk is not waited for. */
export function saveInto(folder: string, changes: readonly FileChange[]): void {
  onFile(folder, "written", () => mkdirSync(folder, { recursive: true }));
  saveFiles(
    folder,
    changes,
    changes.some(({ before }) => before),
  );
}

/** No new file may need a file to be its folder, or a folder with other files in it to be gone. */
function checkPlaces(folder: string, changes: readonly PlacedChange[]): void {
  const outcome = new Map(changes.map(({ path, after }) => [path, after !== undefined]));
  const stays = (path: string): boolean => obtain(outcome, path, () => entryAt(join(folder, path)) !== undefined);
  for (const { path, after, place } of changes) {
    if (!after) continue;
    for (let outer = folderOf(path); outer; outer = folderOf(outer))
      if (stays(outer)) throw new InputError(place, `cannot be written: ${outer} is a file`);
    const isFolder = statsOf(place)?.isDirectory() === true;
    if (isFolder && [...snapshotOf(place).entries.keys()].some((inner) => stays(`${path}/${inner}`)))
      throw new InputError(place, "cannot be written: this is a folder, not a file");
  }
}

function prepare(folder: string, { path, place, before, after }: PlacedChange, staged: string, flush: boolean): Step {
  const now = before && entryAt(place);
  if (now?.hash() !== before?.hash()) throw new Changed(place);
  // A link to a model is written through, as far as that stays in the folder.
  const isThrough = now && now.mode !== "link" && after && after.mode !== "link" && statsOf(place)?.isSymbolicLink();
  const real = isThrough ? withSlashes(relative(realPathOf(folder), realPathOf(place))) : path;
  if (real.startsWith("../"))
    throw new InputError(place, "cannot be written: it is a link that leads out of the folder");
  onFile(place, "written", () => {
    if (now && now.mode !== "link") requireWritable(place, statSync(raw(place)).mode);
    let outer = dirname(place);
    while (!statsOf(outer)) outer = dirname(outer);
    accessSync(raw(outer), constants.W_OK);
    if (now && after) keepCopy(now, join(folder, real), `${staged}.old`);
    if (after) stage(after, staged, now && now.mode !== "link" ? place : undefined, flush);
  });
  return { path: real, before: before?.hash(), after: after && markOf(staged) };
}

function keepCopy(entry: Entry, place: string, copy: string): void {
  if (statsOf(place)?.isSymbolicLink()) return symlinkSync(readlinkSync(raw(place), "buffer"), copy);
  stage(entry, copy, place);
  const { atime, mtime } = statSync(raw(place));
  attempt(() => onFile(copy, "written", () => utimesSync(copy, atime, mtime)));
}

/** The file gets the permissions of the one that it `replaces`, or else the usual ones, less those that it withholds. */
function stage(entry: Entry, staged: string, replaces: string | undefined, flush = true): void {
  if (entry.mode === "link") return symlinkSync(Buffer.from(entry.read()), staged);
  const existing = replaces === undefined ? undefined : statSync(raw(replaces));
  const plain = existing ? existing.mode & 0o666 : 0o666 & ~(entry.withheld ?? 0);
  const mode = entry.mode === "executable" ? plain | ((plain & 0o444) >> 2) : plain;
  writeFileSync(staged, entry.read(), { mode, flush });
  if (existing) keepAccess(staged, { mode, uid: existing.uid, gid: existing.gid });
}

function take(folder: string, { path, before, after }: Step, staged: string): void {
  const place = placeOf(folder, path);
  if (entryAt(place)?.hash() !== before) {
    const found = new Spellings().within(folder, path);
    if (found === path) throw new Changed(place);
    throw new InputError(
      place,
      `this disk takes it and ${found} for one file, so nothing was written; rename one of them`,
    );
  }
  if (after !== undefined) return putInPlace(staged, place);
  moveFile(place, `${staged}.old`);
  removeEmptyFolders(folder, path);
}
