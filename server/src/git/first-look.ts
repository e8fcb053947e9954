// The hook's first look at a merge. It compares nothing, so a sound merge costs little more than a scan of the models.
import { present } from "../base/collections";
import { mayHaveNewFaults, type FileSet } from "../engine/engine";
import { changesBetween } from "../files/entry";
import { mayBeModel } from "../files/models/documents";
import { findRules } from "../files/models/knowledge";
import { readSnapshots, type ReadSets } from "../files/models/read-sets";
import { unrelatedPaths } from "../files/models/related";
import type { InputOptions } from "../files/models/sources";
import { filtered, type Snapshot } from "../files/snapshot";
import { readMetamodels } from "../knowledge/metamodel";
import type { SourceFile } from "../model/types";

/** False if the result may have a problem that neither side has. It differs less from the side `near` than from `far`. */
export function isSurelySound(result: Snapshot, near: Snapshot, far: Snapshot, options: InputOptions): boolean {
  const changed = changesBetween(near.entries, result.entries).map(({ path }) => path);
  const { rules } = findRules(options.rules, [near.folder]);
  const all = [near, result, overlaid(near, far, changed)];
  const unrelated = unrelatedPaths(all, changed, rules);
  const read = (snapshots: readonly Snapshot[]): ReadSets =>
    readSnapshots(
      snapshots.map((snapshot) => filtered(snapshot, (path) => !unrelated.has(path))),
      options,
      () => false,
    );
  const { files, gathered, unreadable } = read(all);
  if (unreadable.length > 0) return false;
  const version = ({ entries }: Snapshot, own: readonly SourceFile[] | undefined): FileSet => ({
    files: present(own),
    paths: [...entries.keys()],
  });
  return !mayHaveNewFaults({
    result: version(result, files[1]),
    near: version(near, files[0]),
    far: () => version(far, read([far, far]).files[0]),
    changedInFar: present(files[2]),
    knowledge: {
      rules,
      uris: gathered.uris,
      metamodels: readMetamodels(gathered.metamodels),
      otherPaths: [...far.entries.keys()].filter((path) => !near.entries.has(path) && mayBeModel(path, rules)),
    },
  });
}

/** The files of `under`, with those at some paths as `over` has them. */
function overlaid(under: Snapshot, over: Snapshot, paths: readonly string[]): Snapshot {
  const entries = new Map(under.entries);
  const taken = new Set(paths);
  for (const path of paths) {
    const entry = over.entries.get(path);
    if (entry) entries.set(path, entry);
    else entries.delete(path);
  }
  return { ...under, entries, prefetch: (wanted) => over.prefetch?.(wanted.filter((path) => taken.has(path))) };
}
