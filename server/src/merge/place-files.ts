// Gives each file of a result its path: a file goes wherever the owner of its folder has gone.
import { present } from "../base/collections";
import { folderOf } from "../base/paths";
import type { Match, Matching } from "../match/types";
import { listedFolder, listedPatterns, ownedFolder, placeOf } from "../model/folders";
import type { ModelNode } from "../model/types";
import { findMerged, textOf, type Merged } from "./tree";

export interface Unplaced {
  readonly tree: Merged;
  /** The versions whose place it may have, the best first. */
  readonly sources: readonly ModelNode[];
}

/** The paths, in the order of the files. */
export function pathsOf(matching: Matching, files: readonly Unplaced[]): string[] {
  /** For each owner in the result: its file, and the way from that file's folder to its own. */
  const owners = new Map<Match, { readonly file: Unplaced; readonly inner: string }>();
  for (const file of files) {
    const [source] = file.sources;
    if (ownedFolder(source) === undefined) continue;
    owners.set(file.tree.match, { file, inner: "" });
    const patterns = listedPatterns(present(source?.file));
    for (const part of patterns.size ? file.tree.children.flatMap(({ children }) => children) : []) {
      const pattern = part.template.kind === "element" && patterns.get(part.placed.feature.local.toLowerCase());
      const name = pattern && findMerged(part, "name");
      if (name) owners.set(part.match, { file, inner: listedFolder(pattern, textOf(name.slot)) });
    }
  }
  const written = ({ sources }: Unplaced): string => present(sources[0]?.file).path;
  const paths = new Map<Unplaced, string>();
  const pathOf = (file: Unplaced): string => {
    if (paths.has(file)) return present(paths.get(file));
    // Folders that were moved into each other find this, and go no further.
    paths.set(file, written(file));
    for (const place of owners.size ? file.sources.map(placeOf) : []) {
      const owner = place && owners.get(matching.of(place.owner));
      if (!owner) continue;
      paths.set(file, `${folderOf(pathOf(owner.file))}/${owner.inner}${place.rest}`);
      break;
    }
    return present(paths.get(file));
  };
  const taken = new Set(files.filter((file) => pathOf(file) === written(file)).map(written));
  return files.map((file) => (taken.size < taken.add(pathOf(file)).size ? pathOf(file) : written(file)));
}
