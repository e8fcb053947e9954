// The checkout that a path is in: where it starts, which files it has, and what may be written over them.
import { basename, dirname, join, relative, resolve } from "node:path";
import { InputError } from "../base/errors";
import { isFile, isSamePlace, realPathOf, withSlashes } from "../files/disk";
import { entriesAt, entryAt, entryOf, type Entry, type FileChange, type Files } from "../files/entry";
import { isReserved } from "../files/lock";
import { statsOf } from "../files/names";
import type { Snapshot } from "../files/snapshot";
import { changesIn } from "../files/transaction";
import { gitItems, gitLine } from "./run";
import { INDEX, storedSnapshot } from "./stored";

export interface InRepository {
  /** The top of the work tree, spelled as the path spells it, unless that passes a link into the work tree. */
  readonly top: string;
  /** The path from there, as git has it. */
  readonly within: string;
}

/** The path need not exist. */
export function inRepository(path: string): InRepository {
  const real = realPathOf(path);
  let folder = real;
  while (!statsOf(folder)?.isDirectory() && dirname(folder) !== folder) folder = dirname(folder);
  const top = resolve(folder, gitLine(folder, ["rev-parse", "--show-cdup"]));
  const within = withSlashes(relative(top, real));
  const spelled = resolve(path, relative(real, top));
  return { top: isSamePlace(spelled, top) ? spelled : top, within };
}

export function limitTo(within: string): string[] {
  return within ? ["--", within] : [];
}

function filesOnDisk(top: string, paths: Iterable<string>): Map<string, Entry> {
  return entriesAt(paths, (path) => (path.split("/").some(isReserved) ? undefined : entryAt(join(top, path))));
}

/** The files that git does not look for on disk: those outside a sparse checkout, and those assumed to be unchanged. */
export function unwatchedIn({ top, within }: InRepository): Set<string> {
  const tagged = gitItems(top, ["ls-files", "-v", "-z", ...limitTo(within)]);
  return new Set(tagged.filter((item) => /^[Sa-z]/.test(item)).map((item) => item.slice(2)));
}

/** What a sparse checkout leaves out is as the index has it. */
export function workTreeSnapshot(place: InRepository): Snapshot {
  const { top, within } = place;
  const entries = filesOnDisk(
    top,
    gitItems(top, ["ls-files", "--cached", "--others", "--exclude-standard", "-z", ...limitTo(within)]),
  );
  const leftOut = new Set([...unwatchedIn(place)].filter((path) => !entries.has(path)));
  const index = leftOut.size ? storedSnapshot(top, INDEX, within) : undefined;
  for (const [path, entry] of index?.entries ?? []) if (leftOut.has(path)) entries.set(path, entry);
  return {
    folder: top,
    entries,
    nameOf: (path) => join(top, path),
    prefetch: (paths) => index?.prefetch?.(paths.filter((path) => leftOut.has(path))),
    isFiltered: (path) => leftOut.has(path) && index?.isFiltered?.(path) === true,
  };
}

/** A result made of revisions alone knows nothing of the work in a file or folder, and would overwrite it. */
export function requireCommitted(path: string): void {
  const { top, within } = inRepository(path);
  const [first] = gitItems(top, ["status", "--porcelain", "-z", "--untracked-files=all", ...limitTo(within)]);
  if (first)
    throw new InputError(
      join(top, first.slice(3)),
      "this has uncommitted changes; commit or stash them, or write the result elsewhere",
    );
  if (isFile(path)) changesToCheckout(dirname(path), new Map([[basename(path), entryOf(new Uint8Array())]]), []);
}

/** What puts a result into a committed folder. As in a checkout, a file that git has in that form already is left alone. */
export function changesToCheckout(folder: string, result: Files, replaced: readonly string[]): FileChange[] {
  const place = inRepository(folder);
  const index = storedSnapshot(place.top, INDEX, place.within).entries;
  const full = (path: string): string => (place.within ? `${place.within}/${path}` : path);
  const differs = (path: string): boolean => {
    const [now, next] = [index.get(full(path)), result.get(path)];
    return now?.blob !== next?.blob || now?.mode !== next?.mode;
  };
  const unwatched = unwatchedIn(place);
  const paths = [...new Set([...result.keys(), ...replaced])].filter(differs);
  const hidden = paths.find((path) => unwatched.has(full(path)));
  if (hidden !== undefined)
    throw new InputError(
      join(folder, hidden),
      "git would not see a change of this file, which is outside the sparse checkout or assumed to be unchanged; write the result elsewhere",
    );
  const changes = changesIn(
    folder,
    entriesAt(paths, (path) => result.get(path)),
    paths,
  );
  const ignored = changes.find(({ path, before }) => before && !index.has(full(path)));
  if (ignored)
    throw new InputError(
      join(folder, ignored.path),
      "git has no copy of this file, and it would be replaced; move it, or write the result elsewhere",
    );
  return changes;
}
