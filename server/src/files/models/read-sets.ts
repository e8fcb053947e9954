// Reads the versions of a set of files as documents, with the rules and metamodels that apply to them.
import { dirname, join, relative, resolve } from "node:path";
import { present } from "../../base/collections";
import { attempt, InputError, orError } from "../../base/errors";
import { baseName, folderOf } from "../../base/paths";
import { formatsOf } from "../../knowledge/formats";
import { packagesOf } from "../../knowledge/metamodel";
import type { Rules } from "../../knowledge/rules";
import type { UriMap } from "../../model/references/addresses";
import type { SourceFile } from "../../model/types";
import { isJavaPath } from "../../syntax/java/document";
import type { XmlDocument } from "../../syntax/xml/tree";
import { isInside, withSlashes } from "../disk";
import { sameEntry } from "../entry";
import type { Snapshot } from "../snapshot";
import { asciiTexts } from "../texts";
import { documentsOf, mayBeModel, versionIn } from "./documents";
import { javaFiles } from "./java";
import { absoluteUris, findRules, gatherMetamodels, type FoundRules } from "./knowledge";
import { declaresAny } from "./namespaces";
import { excluder, isModelFile } from "./recognise";
import type { Gathered, InputOptions } from "./sources";
import { NameFinder, onDiskAround } from "./surroundings";

export interface ReadSets {
  /** For each snapshot, in their order. */
  readonly files: readonly (readonly SourceFile[])[];
  readonly gathered: Gathered;
  /** The files that are no models and that no version has changed, so that they are not compared. */
  readonly unchanged: readonly string[];
  readonly compared: readonly string[];
  /** The models that were left out, since a version of them is broken. */
  readonly unreadable: readonly InputError[];
}

/** With `isOwned`, it takes only the models that can be read and the files that they own. */
export function readSnapshots(
  all: readonly Snapshot[],
  options: InputOptions,
  isOwned?: (path: string) => boolean,
): ReadSets {
  const [ours, theirs] = [present(all[0]), present(all[1])];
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
  const gathered = {
    ...found,
    ignoresFile,
    warnings,
    near: ours.folder,
    metamodels: metamodelsOf(all, files, options, found.rules),
    uris: urisOf(all, found, options.uris),
  };
  return {
    files,
    gathered,
    unchanged: paths.filter((path) => !compared.has(path)),
    compared: [...compared],
    unreadable,
  };
}

/** A metamodel in the set comes before one on disk, which may be of another revision. */
function metamodelsOf(
  all: readonly Snapshot[],
  files: readonly (readonly SourceFile[])[],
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
