// Compares and saves folders of files as one model.
import { dirname, join, relative, resolve } from "node:path";
import { present } from "../../base/collections";
import { attempt, InputError, orError } from "../../base/errors";
import { baseName, folderOf } from "../../base/paths";
import type { Comparison } from "../../diff/types";
import type { Outcome } from "../../engine/engine";
import { formatsOf } from "../../knowledge/formats";
import { packagesOf } from "../../knowledge/metamodel";
import type { Rules } from "../../knowledge/rules";
import { VERSIONS } from "../../match/types";
import type { UriMap } from "../../model/references/addresses";
import type { SourceFile } from "../../model/types";
import { sameBytes } from "../../syntax/encoding";
import { isJavaPath } from "../../syntax/java/document";
import type { XmlDocument } from "../../syntax/xml/tree";
import { isFolder, isInside, withSlashes } from "../disk";
import { entryOf, sameEntry, type Entry, type Mode } from "../entry";
import { snapshotOf, type ReadOptions, type Snapshot } from "../snapshot";
import { asciiTexts } from "../texts";
import { changesIn, saveInto } from "../transaction";
import { documentsOf, LINK, mayBeModel, versionIn } from "./documents";
import { startOnDisk, withReferenced } from "./follow";
import { javaFiles } from "./java";
import { absoluteUris, declaresAny, findRules, gatherMetamodels, type FoundRules } from "./knowledge";
import { excluder, isModelFile } from "./recognise";
import { compareSources, compareWith, type InputOptions, type Source, type Sources } from "./sources";
import { NameFinder, onDiskAround } from "./surroundings";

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

export interface ComparedSets {
  readonly comparison: Comparison;
  readonly snapshots: Snapshots;
  /** The files that are no models and that no version has changed, so that they are not compared. */
  readonly unchanged: readonly string[];
  readonly compared: readonly string[];
  /** The models that were left out, since a version of them is broken. */
  readonly unreadable: readonly InputError[];
}

/** Compares all the files of two or three snapshots as one model. With `isOwned`, it takes only the models that can be read and the files that they own. */
export function compareSets(
  snapshots: Snapshots,
  options: InputOptions = {},
  isOwned?: (path: string) => boolean,
): ComparedSets {
  const { base, ours, theirs } = snapshots;
  const all = [ours, theirs, ...(base ? [base] : [])];
  const found = findRules(options.rules, [ours.folder, theirs.folder]);
  const patterns = found.rules?.ignore?.files ?? [];
  const isIgnored = excluder("", patterns);
  const ignoresFile = (path: string): boolean =>
    patterns.length > 0 && (isIgnored(path) || isIgnored(relative(found.folder, join(ours.folder, path))));
  const paths = [...new Set(all.flatMap(({ entries }) => [...entries.keys()]))].sort();
  const isSame = (path: string): boolean =>
    all.every(({ entries }) => sameEntry(entries.get(path), ours.entries.get(path)));
  // An unchanged model is read for its references. A large file in Git LFS is not fetched just to see if it is one.
  const mayRefer = (path: string): boolean =>
    mayBeModel(path, found.rules) && (isModelFile(path, found.rules, "") || !ours.isFiltered?.(path));
  const isJava = (path: string): boolean =>
    !isOwned &&
    (options.java ?? found.rules?.java ?? false) &&
    isJavaPath(path) &&
    all.every(({ entries }) => entries.get(path)?.mode !== "link");
  const candidates = paths.filter(
    (path) => mayRefer(path) || isJava(path) || (!isSame(path) && (!isOwned || isOwned(path))),
  );
  for (const snapshot of all) snapshot.prefetch?.(candidates);
  // A partial clone may lack a file that no version has changed.
  const isAbsent = (path: string): boolean => {
    const entry = ours.entries.get(path);
    return entry?.blob !== undefined && isSame(path) && !attempt(() => entry.read());
  };
  const wanted = candidates.filter((path) => !isAbsent(path));

  const files = all.map((): SourceFile[] => []);
  const compared = new Set<string>();
  const unreadable: InputError[] = [];
  const warnings: string[] = [];
  const texts = all.map(({ entries }) => asciiTexts(wanted.map((path) => entries.get(path)?.onDisk)));
  const java = javaFiles(all, wanted.filter(isJava), { ...options, rules: found.rules, ignoresFile, warnings });
  for (const path of wanted) {
    const versions = all.map((snapshot, at) => versionIn(snapshot, path, texts[at]?.next().value));
    const documents = java.get(path) ?? orError(() => documentsOf(versions, path, found.rules, ignoresFile(path)));
    if (documents instanceof InputError) {
      if (!isOwned) throw documents;
      unreadable.push(documents);
      continue;
    }
    if (isOwned && documents?.some((document) => document?.plain) && !isOwned(path)) continue;
    documents?.forEach((document, at) => document && files[at]?.push({ path, document }));
    if (documents) compared.add(path);
  }
  const names = new NameFinder(found.rules);
  all.forEach(({ folder, around }, at) => {
    const places = [around ?? onDiskAround(resolve(folder))];
    for (const { path, document } of present(files[at])) names.serve(document, resolve(folder, path), places);
  });
  const inputs = { ours: present(files[0]), theirs: present(files[1]), base: files[2] };
  const gathered = {
    ...found,
    ignoresFile,
    warnings,
    near: ours.folder,
    metamodels: metamodelsOf(all, files, options, found.rules),
    uris: urisOf(all, found, options.uris),
  };
  const comparison = compareWith(inputs, gathered, options);
  options.typeCache?.save();
  return {
    comparison,
    snapshots,
    unchanged: paths.filter((path) => !compared.has(path)),
    compared: [...compared],
    unreadable,
  };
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
  for (const { path, bytes, origins, whole } of files) {
    const versions = VERSIONS.map((version) => snapshots[version]?.entries.get(origins[version] ?? ""));
    const [base, ours, theirs] = versions.map((entry) => entry?.mode);
    // A file's mode is no difference. It is ours, unless only they changed it.
    const merged = (snapshots.base && ours === base ? theirs : undefined) ?? ours ?? theirs ?? base ?? "file";
    const mode: Mode =
      whole?.text.startsWith(LINK) && !whole.plain?.isText ? "link" : merged === "link" ? "file" : merged;
    const withheld = versions.reduce((all, entry) => all | (entry?.withheld ?? 0), 0);
    const blob = versions.find((entry) => entry?.blob && sameBytes(entry.read(), bytes))?.blob;
    entries.set(path, { ...entryOf(bytes, mode, withheld), blob });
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

/** A metamodel in the set comes before one on disk, which may be of another revision. */
function metamodelsOf(
  all: readonly Snapshot[],
  files: readonly SourceFile[][],
  options: InputOptions,
  rules: Rules | undefined,
): XmlDocument[] {
  const located = files.flatMap((own, at) =>
    own.map(({ path, document }) => ({ document, folder: dirname(join(present(all[at]).folder, path)) })),
  );
  const instances = located.filter(({ document }) => !document.plain && formatsOf(document, rules).length === 0);
  const uris = [...new Set(instances.flatMap(({ document }) => [...document.root.scope.values()]))];
  const [ours = [], theirs = [], base = []] = files.map((own) =>
    own.map(({ document }) => document).filter((one) => uris.length && packagesOf(one).length),
  );
  const inSet = [...new Set([...ours.filter((one) => !base.includes(one)), ...theirs, ...ours, ...base])];
  const given = gatherMetamodels([], options.metamodels);
  const around = [...gatherMetamodels(located, [], rules)]
    .filter(([path]) => !given.has(path))
    .map(([, document]) => document);
  return [...given.values(), ...(inSet.some((one) => declaresAny(one, uris)) ? inSet : []), ...around];
}

/** The user's URIs as paths in the set, after those of the Eclipse projects in it. */
function urisOf(all: readonly Snapshot[], found: FoundRules, given: UriMap = {}): UriMap {
  const uris: Record<string, string> = {};
  const project = (name: string, folder: string): void => {
    for (const kind of ["resource", "plugin"]) uris[`platform:/${kind}/${name}/`] ??= folder;
  };
  for (const { entries } of all) {
    for (const [path, entry] of entries) {
      const name =
        baseName(path) === ".project"
          ? /<name>\s*([^<\s]+)/.exec(Buffer.from(attempt(() => entry.read()) ?? []).toString())?.[1]
          : undefined;
      if (name) project(name, folderOf(path));
    }
  }
  for (const [prefix, place] of Object.entries({ ...absoluteUris(found), ...given })) {
    const inside = all.find(({ folder }) => isInside(resolve(folder), place)) ?? present(all[0]);
    uris[prefix] = withSlashes(relative(inside.folder, place));
  }
  return uris;
}
