// Gathers the files that a model refers to.
import { statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { present } from "../../base/collections";
import { attempt } from "../../base/errors";
import { matches } from "../../base/patterns";
import { isRelativeLink, mappedPath } from "../../model/references/addresses";
import { decode } from "../../syntax/encoding";
import { isInside, onFile, withSlashes } from "../disk";
import { entriesAt, entryAt, type Entry } from "../entry";
import { Spellings } from "../names";
import type { ReadOptions, Snapshot } from "../snapshot";
import { absoluteUris, boundOf, findRules, localPath } from "./knowledge";
import type { InputOptions } from "./sources";

/** A file to start from, in one version. */
export interface Start {
  /** Absolute. */
  readonly path: string;
  /** Gives this version of any file, by its absolute path. */
  entryAt(path: string): Entry | undefined;
  nameOf(path: string): string;
  /** The path of the file that a link leads to, which may differ from the link's in letter case. */
  spelled(path: string): string;
}

/**
 * For each version, a file and all that it refers to, directly or not. The first gives the files their paths.
 * A reference is only followed within the repository, or else beside the file's project or folder.
 */
export function withReferenced(starts: readonly Start[], options: InputOptions): Snapshot[] {
  const first = present(starts[0]);
  const found = findRules(options.rules, [dirname(first.path)]);
  const uris = { ...absoluteUris(found), ...options.uris };
  const libraries = found.rules?.ignore?.uris ?? [];
  const placeOf = (start: Start, key: string): string =>
    key === basename(first.path) ? start.path : resolve(dirname(start.path), key);
  const bounds = new Map(starts.map((start) => [start, boundOf(dirname(start.path))]));
  const entryOf = (start: Start, key: string): Entry | undefined =>
    isInside(present(bounds.get(start)), placeOf(start, key)) ? start.entryAt(placeOf(start, key)) : undefined;

  // What one version refers to is compared in all, so that a file which is no longer used does not seem deleted.
  const keys = new Set([basename(first.path)]);
  for (const key of keys) {
    for (const start of starts) {
      const [entry, place] = [entryOf(start, key), placeOf(start, key)];
      for (const link of entry && entry.mode !== "link" ? linksIn(start.nameOf(place), entry.read()) : []) {
        if (libraries.some((uri) => matches(`${uri}*`, link))) continue;
        const named = mappedPath(uris, link) ?? (isRelativeLink(link) ? localPath(dirname(place), link) : undefined);
        const target = named && start.spelled(named);
        const next = target && withSlashes(relative(dirname(start.path), target));
        if (next && resolve(target) !== start.path && entryOf(start, next)) keys.add(next);
      }
    }
  }
  const ups = [...keys].reduce((most, key) => Math.max(most, key.split("/").lastIndexOf("..") + 1), 0);
  const topOf = ({ path }: Start): string => resolve(dirname(path), "../".repeat(ups));
  const keyAt = new Map([...keys].map((key) => [withSlashes(relative(topOf(first), placeOf(first, key))), key]));
  return starts.map((start) => ({
    folder: topOf(start),
    nameOf: (path) => start.nameOf(placeOf(start, keyAt.get(path) ?? path)),
    entries: entriesAt(keyAt.keys(), (path) => entryOf(start, present(keyAt.get(path)))),
  }));
}

export function startOnDisk(path: string, options?: ReadOptions): Start {
  onFile(path, "read", () => statSync(path));
  const [folder, spellings] = [dirname(resolve(path)), new Spellings()];
  const spelled = (one: string): string =>
    resolve(folder, spellings.within(folder, withSlashes(relative(folder, one))));
  return { path: spelled(resolve(path)), entryAt: (one) => entryAt(one, options), nameOf: (one) => one, spelled };
}

/** What looks like the file of a link, or like a file's name alone in an element. */
function linksIn(name: string, bytes: Uint8Array): Set<string> {
  const text = attempt(() => decode(name, bytes).text) ?? "";
  return new Set(
    text.match(
      /(?<=["'\s])[^\s"'#<>]{1,500}\.\w+(?=#)|(?<=href=["'])[^"'#<>]{1,500}(?=#)|(?<=>)[^\s<>]{1,500}\.\w+(?=<)/g,
    ),
  );
}
