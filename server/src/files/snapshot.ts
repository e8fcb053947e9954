// The files of a folder at one moment.
import { join } from "node:path";
import { onFile, withheldBy } from "./disk";
import { entryAt, type Entry, type Files } from "./entry";
import { settleSave } from "./journal";
import { isReserved } from "./lock";
import { listFolder, statsOf } from "./names";

/** The files around a model in one version. Paths are absolute. */
export interface Surroundings {
  read(path: string): Uint8Array | undefined;
  /** All of them, for the formats whose links give only a file's name. */
  paths(): readonly string[];
}

/** The files of a folder or of a revision. */
export interface Snapshot {
  /** Where they are, or would be, on disk. */
  readonly folder: string;
  readonly entries: Files;
  /** For a part of a revision: the rest of it. */
  readonly around?: Surroundings | undefined;
  /** What messages call a file. */
  nameOf(path: string): string;
  /** Says which files are about to be read, where reading many at once is faster. */
  prefetch?(paths: readonly string[]): void;
  /** Whether reading a file runs a program of the user's, such as Git LFS, which may have to download it. */
  isFiltered?(path: string): boolean;
}

/** Whether a file, or a folder with all in it, belongs to a snapshot. */
export type Includes = (path: string, kind: "file" | "folder" | "link" | "other") => boolean;

export interface ReadOptions {
  readonly includes?: Includes;
  /** None of its files will be replaced, so what was read need not be remembered. */
  readonly readOnly?: boolean;
}

/** All that is in a folder, but for git's files and ours. A save that was cut short is settled first. */
export function snapshotOf(folder: string, { includes, readOnly }: ReadOptions = {}): Snapshot {
  const entries = new Map<string, Entry>();
  const pending = [{ prefix: "", withheld: 0 }];
  for (const { prefix, withheld } of pending) {
    const inner = join(folder, prefix);
    settleSave(inner);
    for (const { name, kind } of onFile(inner, "read", () => listFolder(inner))) {
      const [path, place] = [prefix + name, join(inner, name)];
      if (isReserved(name) || includes?.(path, kind) === false) continue;
      const entry = kind === "folder" ? undefined : entryAt(place, { readOnly, withheld });
      const stats = kind === "folder" ? statsOf(place) : undefined;
      if (entry) entries.set(path, entry);
      else if (kind === "folder")
        pending.push({ prefix: `${path}/`, withheld: withheld | (stats ? withheldBy(stats) : 0) });
    }
  }
  return { folder, entries, nameOf: (path) => join(folder, path) };
}

export function filtered(snapshot: Snapshot, keeps: (path: string, entry: Entry) => boolean): Snapshot {
  return { ...snapshot, entries: new Map([...snapshot.entries].filter(([path, entry]) => keeps(path, entry))) };
}
