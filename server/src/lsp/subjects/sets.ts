import { join } from "node:path";
import { present } from "../../base/collections";
import type { Outcome } from "../../engine/engine";
import { writeBytes } from "../../files/disk";
import { changesBetween, contentChanges, entryOf, type Files } from "../../files/entry";
import {
  asSnapshots,
  compareSets,
  entriesOf,
  sourcesIn,
  writeSet,
  type ComparedSets,
  type Snapshots,
} from "../../files/models/sets";
import { compareSources } from "../../files/models/sources";
import type { Snapshot } from "../../files/snapshot";
import { saveFiles } from "../../files/transaction";
import { WatchedFile } from "../../files/watched";
import type { Summary, Unsaved } from "../../protocol";
import type { Loaded } from "./loaded";

export interface SetPlan {
  /** Reads the versions as they are now. `file` is set where only that one is compared. */
  read(): { readonly snapshots: Snapshots; readonly file?: string };
  /** Takes the place of a plain save, where their version becomes the base by it. */
  readonly commit?: (ours: Snapshot, theirs: Snapshot, merged: Files, outcome: Outcome) => void;
  /** What the user must agree to before the target's files become these. */
  readonly asks?: (ours: Snapshot, merged: Files) => string[];
  readonly labels: Summary["labels"];
  readonly mode: Summary["mode"];
  readonly watch: readonly string[];
}

/** Folders or revisions. An editor's unsaved text takes the place of its file. */
export function loadedSet(plan: SetPlan, unsaved: Unsaved): Loaded {
  const { snapshots: onDisk, file } = plan.read();
  const side = plan.mode === "revert" ? "theirs" : "ours";
  const { folder } = onDisk[side];
  const target = join(folder, file ?? "");
  const all = (snapshots: Snapshots): Snapshot[] => [
    snapshots.ours,
    snapshots.theirs,
    ...(snapshots.base ? [snapshots.base] : []),
  ];
  const snapshots = asSnapshots(all(onDisk).map((one) => withUnsaved(one, unsaved)));
  /** What the target has on disk, and what each version has to be. */
  let stored: Files = onDisk[side].entries;
  const expected = all(snapshots).map(({ entries }) => entries);
  let set: ComparedSets | undefined;

  const writeInPlace = (outcome: Outcome): string[] => {
    const after: Files = set
      ? entriesOf(set, outcome)
      : new Map([[present(file), entryOf(present(outcome.files[0]).bytes, stored.get(present(file))?.mode)]]);
    const changes = changesBetween(stored, after);
    if (plan.commit) {
      plan.commit({ ...onDisk.ours, entries: stored }, onDisk.theirs, after, outcome);
      expected[2] = onDisk.theirs.entries;
    } else if (set) saveFiles(folder, changes);
    else for (const change of changes) writeBytes(target, present(change.after).read());
    stored = expected[side === "ours" ? 0 : 1] = after;
    return changes.map(({ path }) => join(folder, path));
  };
  return {
    ...plan,
    resolves: false,
    target,
    isSet: file === undefined,
    contents: () =>
      all(snapshots).flatMap(({ entries }) =>
        [...entries].map(([path, entry]) => `${path} ${entry.blob ?? entry.hash()}`).sort(),
      ),
    compare: (options) =>
      file === undefined
        ? (set = compareSets(snapshots, options)).comparison
        : compareSources(sourcesIn(snapshots, file), options),
    changed: (texts) =>
      all(plan.read().snapshots).flatMap((now, at) =>
        contentChanges(present(expected[at]), withUnsaved(now, texts).entries).map(({ path }) =>
          join(now.folder, path),
        ),
      )[0],
    questions: (path, _, outcome) =>
      plan.asks && set && path === target
        ? plan.asks({ ...onDisk.ours, entries: stored }, entriesOf(set, outcome))
        : [],
    replaces: (path) => all(snapshots).some((one) => join(one.folder, file ?? "") === path),
    write(outcome, path) {
      if (path === target) return writeInPlace(outcome);
      if (set) writeSet(set, outcome, path);
      else writeBytes(path, present(outcome.files[0]).bytes);
      return [path];
    },
  };
}

function withUnsaved(snapshot: Snapshot, unsaved: Unsaved): Snapshot {
  const edited = [...snapshot.entries].flatMap(([path, { mode }]) => {
    const name = snapshot.nameOf(path);
    return Object.hasOwn(unsaved, name)
      ? [[path, entryOf(new WatchedFile(name, unsaved[name]).bytes, mode)] as const]
      : [];
  });
  return { ...snapshot, entries: new Map([...snapshot.entries, ...edited]) };
}
