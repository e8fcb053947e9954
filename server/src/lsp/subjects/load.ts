import { basename, dirname, relative, sep } from "node:path";
import { present } from "../../base/collections";
import { InputError } from "../../base/errors";
import { isFolder } from "../../files/disk";
import { readSets, type Snapshots } from "../../files/models/sets";
import type { Source } from "../../files/models/sources";
import { WatchedFile } from "../../files/watched";
import { readRevisions } from "../../git/revisions";
import { gitPath } from "../../git/run";
import { INDEX } from "../../git/stored";
import { inRepository } from "../../git/work-tree";
import { pathsOf, shortRevision, type Subject } from "../../protocol";
import { Connection } from "../../sync/connection";
import { deletionsFrom } from "../../sync/safeguards";
import { loadConflict } from "./conflict";
import { loadedFile, type LoadContext, type Loaded } from "./loaded";
import { loadMigration } from "./migration";
import { loadedSet, type SetPlan } from "./sets";
import { loadWholeMerge } from "./whole-merge";

export function load(subject: Subject, context: LoadContext): Loaded {
  switch (subject.kind) {
    case "files":
      return loadFiles(subject, context);
    case "conflict":
      return loadConflict(subject.path, context);
    case "merge":
      return loadWholeMerge(subject.path, context);
    case "migration":
      return loadMigration(subject.path, context);
    case "sync":
      return loadConnection(subject, context);
    case "git":
      return loadRevisions(subject, context);
  }
}

function loadFiles(subject: Extract<Subject, { kind: "files" }>, { unsaved, follow }: LoadContext): Loaded {
  const label = (path: string, other: string): string =>
    (basename(path) === basename(other) ? relative(dirname(other), path).replaceAll(`..${sep}`, "") : basename(path)) +
    (unsaved[path] === undefined ? "" : " (unsaved)");
  const labels = { ours: label(subject.ours, subject.theirs), theirs: label(subject.theirs, subject.ours) };
  const paths = pathsOf(subject);
  if (follow ?? paths.some(isFolder)) {
    const read = (): { snapshots: Snapshots } => ({ snapshots: present(readSets(paths, follow)) });
    return loadedSet({ read, labels, mode: "apply", watch: follow ? paths.map((path) => dirname(path)) : [] }, unsaved);
  }
  const watch = (path: string): WatchedFile => new WatchedFile(path, unsaved[path]);
  const [ours, theirs] = [watch(subject.ours), watch(subject.theirs)];
  const base = subject.base === undefined ? undefined : watch(subject.base);
  const source = ({ path, bytes }: WatchedFile): Source => ({ name: path, path, bytes });
  const others = [theirs, ...(base ? [base] : [])].filter(({ path }) => path !== ours.path);
  return loadedFile(
    { base: base && source(base), ours: source(ours), theirs: source(theirs) },
    [ours, ...others],
    labels,
  );
}

function loadRevisions(
  { path, old, new: now }: Extract<Subject, { kind: "git" }>,
  { unsaved, trusted, follow, options }: LoadContext,
): Loaded {
  if (!trusted)
    throw new InputError(path, "git is not asked in Restricted Mode; trust the workspace to compare revisions");
  const { top } = inRepository(path);
  const label = (revision: string | undefined): string =>
    revision === undefined ? "Working tree" : revision === INDEX ? "Index" : shortRevision(revision);
  const watch = ["index", "logs/HEAD"].map((name) => gitPath(top, name));
  const read = (): ReturnType<SetPlan["read"]> => readRevisions(path, [old, now], options, follow !== undefined);
  return loadedSet(
    { read, labels: { ours: label(old), theirs: label(now) }, mode: now === undefined ? "revert" : "read", watch },
    unsaved,
  );
}

function loadConnection(
  { path, name, pull }: Extract<Subject, { kind: "sync" }>,
  { unsaved, trusted }: LoadContext,
): Loaded {
  if (!trusted) throw new InputError(path, "connections do nothing until the workspace is trusted");
  const { folder } = new Connection(path, name).target;
  const plan = { labels: { ours: basename(path), theirs: name }, watch: folder === undefined ? [] : [folder] };
  const read = (): ReturnType<SetPlan["read"]> => {
    const connection = new Connection(path, name);
    const ends = connection.state.pushing ? connection.exclusively(() => connection.read()) : connection.read();
    return { snapshots: pull ? ends : { ours: ends.ours, theirs: ends.theirs } };
  };
  if (!pull) return loadedSet({ ...plan, read, mode: "read" }, unsaved);
  const commit: SetPlan["commit"] = (ours, theirs, merged, { conflicts }) => {
    if (conflicts.length)
      throw new InputError(
        name,
        `a pull writes nothing while a conflict is open, and there ${conflicts.length === 1 ? "is one" : `are ${conflicts.length}`}`,
      );
    const connection = new Connection(path, name);
    connection.exclusively(() => connection.takeIn({ ours, theirs }, merged));
  };
  const asks: SetPlan["asks"] = (ours, merged) =>
    deletionsFrom(ours, merged).isMost ? ["This deletes most of the project."] : [];
  return { ...loadedSet({ ...plan, read, commit, asks, mode: "apply" }, unsaved), resolves: true };
}
