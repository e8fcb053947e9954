import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import * as z from "zod/mini";
import { folderOf } from "../model/addresses";
import { lazily } from "../model/collections";
import { parseJson } from "../model/json";
import { attempt, InputError } from "../xml/error";
import { Changed, onFile, readText, requireWritable, withSlashes, writeBytes } from "./files";
import { isReserved, OWN_FOLDER, ownFolderIn, removeIfEmpty, withLock } from "./lock";
import { entriesAt, entryAt, sameEntry, snapshotOf, type Entry } from "./snapshot";

export interface FileChange {
  /** Within the folder, with forward slashes. */
  readonly path: string;
  /** What must be there now; undefined for nothing. */
  readonly before: Entry | undefined;
  /** Undefined removes the file. */
  readonly after: Entry | undefined;
}

const STAGE = "save";
const JOURNAL = "journal.json";

const journalSchema = lazily(() =>
  z.object({
    version: z.literal(1),
    steps: z.array(z.object({ path: z.string(), before: z.optional(z.string()), removes: z.boolean() })),
  }),
);
type Step = z.infer<ReturnType<typeof journalSchema>>["steps"][number];

export function changesBetween(before: ReadonlyMap<string, Entry>, after: ReadonlyMap<string, Entry>): FileChange[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((path) => ({ path, before: before.get(path), after: after.get(path) }))
    .filter((change) => !sameEntry(change.before, change.after));
}

/** Some drives mark every file as executable, so a mode alone is no change, and a file keeps its own. */
export function contentChanges(before: ReadonlyMap<string, Entry>, after: ReadonlyMap<string, Entry>): FileChange[] {
  return changesBetween(before, after).flatMap((change) =>
    change.before?.hash() === change.after?.hash()
      ? []
      : [{ ...change, after: change.after && { ...change.after, mode: (change.before ?? change.after).mode } }],
  );
}

/**
 * Makes all the changes or none. The new files are first written beside the folder's, and then a journal, in one step.
 * From there on the save counts as made: if we are killed, whoever next reads the folder finishes it.
 */
export function saveFiles(folder: string, changes: readonly FileChange[]): void {
  if (changes.length === 0) return;
  withLock(folder, () => {
    finishSave(folder);
    const stage = join(ownFolderIn(folder), STAGE);
    try {
      onFile(folder, "written", () => mkdirSync(stage));
      const ordered = changes.toSorted((a, b) => Number(a.after !== undefined) - Number(b.after !== undefined));
      checkPlaces(folder, ordered);
      const steps = ordered.map((change, at) => prepare(folder, change, join(stage, String(at))));
      writeBytes(join(stage, JOURNAL), JSON.stringify({ version: 1, steps }));
    } catch (error) {
      rmSync(stage, { recursive: true, force: true });
      throw error;
    }
    finishSave(folder);
  });
}

/** Puts files into a folder, which need not exist. Those at `replaced` that are not among them are removed. */
export function writeEntries(
  folder: string,
  after: ReadonlyMap<string, Entry>,
  replaced: readonly string[] = [],
): void {
  onFile(folder, "written", () => mkdirSync(folder, { recursive: true }));
  finishSave(folder);
  saveFiles(
    folder,
    changesBetween(
      entriesAt([...after.keys(), ...replaced], (path) => entryAt(join(folder, path))),
      after,
    ),
  );
}

/** Returns whether there was a save to finish. What was written before its journal is dropped. */
export function finishSave(folder: string): boolean {
  if (!existsSync(join(folder, OWN_FOLDER, STAGE))) return false;
  return withLock(folder, () => {
    const stage = join(ownFolderIn(folder), STAGE);
    const journal = join(stage, JOURNAL);
    const isMade = lstatSync(stage, { throwIfNoEntry: false })?.isDirectory() === true && existsSync(journal);
    const steps = isMade ? parseJson(journal, readText(journal), journalSchema()).steps : [];
    steps.forEach((step, at) =>
      onFile(join(folder, step.path), "written", () => take(folder, step, join(stage, String(at)))),
    );
    if (isMade) rmSync(journal);
    rmSync(stage, { recursive: true, force: true });
    return true;
  });
}

/** No new file may need a file to be its folder, or a folder with other files in it to be gone. */
function checkPlaces(folder: string, changes: readonly FileChange[]): void {
  const outcome = new Map(changes.map(({ path, after }) => [path, after !== undefined]));
  const stays = (path: string): boolean => outcome.get(path) ?? entryAt(join(folder, path)) !== undefined;
  for (const { path, after } of changes) {
    const place = placeOf(folder, path);
    if (!after) continue;
    for (let outer = folderOf(path); outer; outer = folderOf(outer))
      if (stays(outer)) throw new InputError(place, `cannot be written: ${outer} is a file`);
    const isFolder = statsOf(place)?.isDirectory() === true;
    if (isFolder && [...snapshotOf(place).entries.keys()].some((inner) => stays(`${path}/${inner}`)))
      throw new InputError(place, "cannot be written: this is a folder, not a file");
  }
}

function prepare(folder: string, { path, before, after }: FileChange, staged: string): Step {
  const place = placeOf(folder, path);
  const now = entryAt(place);
  if (now?.hash() !== before?.hash()) throw new Changed(place);
  // A link to a model is written through, as far as that stays in the folder.
  const isThrough =
    after !== undefined && after.mode !== "link" && now?.mode !== "link" && statsOf(place)?.isSymbolicLink();
  const real = isThrough ? withSlashes(relative(realpathSync(folder), realpathSync(place))) : path;
  if (real.startsWith("../"))
    throw new InputError(place, "cannot be written: it is a link that leads out of the folder");
  onFile(place, "written", () => {
    const existing = now && now.mode !== "link" ? statSync(place).mode & 0o777 : undefined;
    if (existing !== undefined) requireWritable(place, existing);
    let outer = dirname(place);
    while (!statsOf(outer)) outer = dirname(outer);
    accessSync(outer, constants.W_OK);
    if (after?.mode === "link") symlinkSync(Buffer.from(after.read()), staged);
    else if (after) {
      const isExecutable = after.mode === "executable";
      writeFileSync(staged, after.read(), { mode: isExecutable ? 0o777 : 0o666, flush: true });
      if (existing !== undefined)
        chmodSync(staged, isExecutable ? existing | ((existing & 0o444) >> 2) : existing & 0o666);
    }
  });
  return { path: real, before: before?.hash(), removes: !after };
}

/** Can be run again at any point. A file that someone changed in the meantime is kept. */
function take(folder: string, { path, before, removes }: Step, staged: string): void {
  if (removes === (statsOf(staged) !== undefined)) return;
  const place = placeOf(folder, path);
  const now = entryAt(place)?.hash();
  if (removes) {
    if (now !== undefined && now === before) renameSync(place, staged);
    for (let outer = folderOf(path); outer && removeIfEmpty(join(folder, outer));) outer = folderOf(outer);
    return;
  }
  if (now !== undefined && now !== before) {
    let aside = `${place}.orig`;
    while (statsOf(aside)) aside += ".orig";
    renameSync(place, aside);
  }
  if (statsOf(place)?.isDirectory()) rmdirSync(place);
  mkdirSync(dirname(place), { recursive: true });
  renameSync(staged, place);
}

/** The place of a path that stays within the folder, passes no link, and is not git's. */
function placeOf(folder: string, path: string): string {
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

function statsOf(path: string): Stats | undefined {
  return attempt(() => onFile(path, "read", () => lstatSync(path, { throwIfNoEntry: false })));
}
