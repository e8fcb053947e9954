// Compares and saves folders of files as one model.
import { join } from "node:path";
import { lazily, present } from "../../base/collections";
import { InputError } from "../../base/errors";
import type { Comparison } from "../../diff/types";
import type { Outcome } from "../../engine/engine";
import { VERSIONS } from "../../match/types";
import { sameBytes } from "../../syntax/encoding";
import { isFolder } from "../disk";
import { hashOf, type Entry, type Mode } from "../entry";
import { snapshotOf, type ReadOptions, type Snapshot } from "../snapshot";
import { changesIn, saveInto } from "../transaction";
import { LINK } from "./documents";
import { startOnDisk, withReferenced } from "./follow";
import { readSnapshots, type ReadSets } from "./read-sets";
import { compareSources, compareWith, type InputOptions, type Source, type Sources } from "./sources";

/** Without a base, `ours` is the old version and `theirs` the new one. */
export interface Snapshots {
  readonly base?: Snapshot | undefined;
  readonly ours: Snapshot;
  readonly theirs: Snapshot;
}

export function asSnapshots([ours, theirs, base]: readonly Snapshot[]): Snapshots {
  return { ours: present(ours), theirs: present(theirs), base };
}

/** Folders, or with `follow` files and what they refer to: ours, theirs and perhaps the base. Undefined for plain files. */
export function readSets(
  paths: readonly string[],
  follow: InputOptions | undefined,
  options?: ReadOptions,
): Snapshots | undefined {
  if (!paths.some(isFolder))
    return (
      follow &&
      asSnapshots(
        withReferenced(
          paths.map((path) => startOnDisk(path, options)),
          follow,
        ),
      )
    );
  const file = paths.find((path) => !isFolder(path));
  if (file !== undefined) throw new InputError(file, "this is a file, but it is compared with a folder");
  return asSnapshots(paths.map((path) => snapshotOf(path, options)));
}

/** One file of each snapshot, to be compared alone. */
export function sourcesIn({ base, ours, theirs }: Snapshots, file: string): Sources {
  const source = (one: Snapshot): Source => ({
    name: one.nameOf(file),
    path: join(one.folder, file),
    bytes: present(one.entries.get(file)).read(),
    around: one.around,
  });
  return { base: base && source(base), ours: source(ours), theirs: source(theirs) };
}

export interface ComparedSets extends Omit<ReadSets, "files" | "gathered"> {
  readonly comparison: Comparison;
  readonly snapshots: Snapshots;
}

/** Compares all the files of two or three snapshots as one model. With `isOwned`, it takes only the models that can be read and the files that they own. */
export function compareSets(
  snapshots: Snapshots,
  options: InputOptions = {},
  isOwned?: (path: string) => boolean,
): ComparedSets {
  const { base, ours, theirs } = snapshots;
  const { files, gathered, ...paths } = readSnapshots([ours, theirs, ...(base ? [base] : [])], options, isOwned);
  const inputs = { ours: present(files[0]), theirs: present(files[1]), base: files[2] };
  const comparison = compareWith(inputs, gathered, options);
  options.typeCache?.save();
  return { comparison, snapshots, ...paths };
}

/** What is compared. `set` is there unless that is one file. */
export interface ComparedInputs {
  readonly comparison: Comparison;
  readonly set?: ComparedSets;
}

export function comparedSets(snapshots: Snapshots, options: InputOptions): ComparedInputs {
  const set = compareSets(snapshots, options);
  return { comparison: set.comparison, set };
}

export function comparedFile([ours, theirs, base]: readonly Source[], options: InputOptions): ComparedInputs {
  return { comparison: compareSources({ ours: present(ours), theirs: present(theirs), base }, options) };
}

/** All files of a result: those that were compared, and the rest as they are. */
export function entriesOf({ snapshots, unchanged }: ComparedSets, { files }: Outcome): Map<string, Entry> {
  const entries = new Map(unchanged.map((path) => [path, present(snapshots.ours.entries.get(path))]));
  for (const file of files) {
    const { path, origins, whole } = file;
    const versions = VERSIONS.map((version) => snapshots[version]?.entries.get(origins[version] ?? ""));
    const [base, ours, theirs] = versions.map((entry) => entry?.mode);
    // A file's mode is no difference. It is ours, unless only they changed it.
    const merged = (snapshots.base && ours === base ? theirs : undefined) ?? ours ?? theirs ?? base ?? "file";
    const mode: Mode =
      whole?.text.startsWith(LINK) && !whole.plain?.isText ? "link" : merged === "link" ? "file" : merged;
    const withheld = versions.reduce((all, entry) => all | (entry?.withheld ?? 0), 0);
    const bytes = versions.some((entry) => entry?.blob) ? file.bytes : undefined;
    const blob = bytes && versions.find((entry) => entry?.blob && sameBytes(entry.read(), bytes))?.blob;
    const read = (): Uint8Array => bytes ?? file.bytes;
    entries.set(path, { mode, withheld, blob, read, hash: lazily(() => hashOf(read())) });
  }
  return entries;
}

export function pathsIn(snapshots: Snapshots): string[] {
  return VERSIONS.flatMap((version) => [...(snapshots[version]?.entries.keys() ?? [])]);
}

/** Files that an input has and the result lacks are removed from the folder; any others there stay. */
export function writeSet(set: ComparedSets, outcome: Outcome, folder: string): void {
  set.snapshots.ours.prefetch?.(set.unchanged);
  saveInto(folder, changesIn(folder, entriesOf(set, outcome), pathsIn(set.snapshots)));
}
