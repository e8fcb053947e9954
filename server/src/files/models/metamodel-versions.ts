// Finds the versions of a metamodel on disk, and brings models to the newest.
import { dirname, relative, resolve } from "node:path";
import { lazily, obtain, present } from "../../base/collections";
import { attempt, InputError } from "../../base/errors";
import type { Inputs } from "../../engine/engine";
import { deriveMapping, guessesIn, type Derived } from "../../evolve/derive";
import { parseMapping, Translation } from "../../evolve/mapping";
import { MetamodelVersion } from "../../evolve/metamodel-version";
import { migrate, type MigrateOptions, type Migration } from "../../evolve/migrate";
import { virtualVersions, type VirtualVersion } from "../../evolve/objects/virtual";
import { familyOf, newestOf, versionWith } from "../../evolve/versions";
import { formatsOf } from "../../knowledge/formats";
import { readMetamodels } from "../../knowledge/metamodel";
import type { Rules } from "../../knowledge/rules";
import { VERSIONS, type Version } from "../../match/types";
import type { SourceFile } from "../../model/types";
import type { XmlDocument } from "../../syntax/xml/tree";
import { readText, withSlashes } from "../disk";
import { filesUnder, projectRootOf } from "../walk";
import { findRules, findUpwards, gatherMetamodels, type FoundRules } from "./knowledge";
import { declaredAt, declaredIn, declaresAny } from "./namespaces";

export interface MetamodelPaths {
  readonly from: readonly string[];
  readonly to: readonly string[];
  readonly mapping?: string | undefined;
}

/** Files or folders of .ecore files, with those that they refer to. */
function metamodelAt(paths: readonly string[]): MetamodelVersion {
  const documents = [...gatherMetamodels([], paths).values()];
  if (documents.length === 0) throw new InputError(paths.join(", "), "there is no .ecore file here");
  return new MetamodelVersion(documents);
}

export function deriveAt({ from, to, mapping }: MetamodelPaths, rules: Rules | undefined): Derived {
  return deriveBetween(metamodelAt(from), metamodelAt(to), mapping, rules);
}

function deriveBetween(
  old: MetamodelVersion,
  now: MetamodelVersion,
  mapping: string | undefined,
  rules: Rules | undefined,
): Derived {
  return deriveMapping(
    old,
    now,
    rules,
    mapping === undefined ? undefined : parseMapping(mapping, readText(mapping), old, now),
  );
}

/** The `migrations` in some rules, with absolute paths. */
export function migrationsIn({ rules, folder }: FoundRules): MetamodelPaths[] {
  const absolute = (paths: string | string[]): string[] => [paths].flat().map((path) => resolve(folder, path));
  return (rules?.migrations ?? []).map(({ from, to, mapping }) => ({
    from: absolute(from),
    to: absolute(to),
    mapping: mapping && resolve(folder, mapping),
  }));
}

export function urisIn(files: readonly SourceFile[]): Set<string> {
  return new Set(files.flatMap(({ document }) => [...document.root.scope.values()]));
}

/** Brings instances to newer versions of their metamodels: by the rules' `migrations`, or else by the numbers in the nsURI. */
export class Upgrader {
  private readonly listed: () => { paths: MetamodelPaths; from: MetamodelVersion; to: MetamodelVersion }[];
  private readonly derived = new Map<string, Derived>();
  /** The doubtful renames that upgrades have used. */
  readonly guesses = new Set<string>();
  readonly documents: XmlDocument[] = [];

  constructor(
    private readonly found: FoundRules,
    known: readonly XmlDocument[],
  ) {
    this.add(known);
    this.listed = lazily(() =>
      migrationsIn(found).map((paths) => ({ paths, from: metamodelAt(paths.from), to: metamodelAt(paths.to) })),
    );
  }

  /** Takes in the .ecore files of the project around a folder that have a version of one of these namespaces. */
  search(folder: string, uris: readonly string[]): void {
    const repository = findUpwards(folder, ".git");
    const families = new Set(uris.map(familyOf));
    const paths = [...filesUnder(projectRootOf(folder) ?? (repository ? dirname(repository) : folder))].filter(
      (path) => /\.ecore$/i.test(path) && declaredAt(path, uris).some((uri) => families.has(familyOf(uri))),
    );
    for (const path of paths) this.add(attempt(() => gatherMetamodels([], [path]))?.values() ?? []);
  }

  /** The namespaces that follow one by the rules, in order. */
  successorsOf(uri: string): string[] {
    const chain = [uri];
    for (const one of chain) {
      const step = this.listed().find(({ from }) => from.metamodels.has(one));
      const next = step && this.derivedFor(step).translation.uriOf(one);
      if (next !== undefined && !chain.includes(next)) chain.push(next);
    }
    return chain.slice(1);
  }

  /** `goalOf` names the namespace that one is to become. Returns the same files if there is nothing to do. */
  upgrade(
    files: readonly SourceFile[],
    goalOf: (uri: string) => string | undefined,
    options: MigrateOptions,
  ): Migration {
    let migration: Migration = { files, losses: [] };
    const done = new Set<Translation>();
    for (;;) {
      const derived = this.nextStep([...urisIn(migration.files)], goalOf);
      if (!derived || done.has(derived.translation)) return migration;
      const { translation } = derived;
      done.add(translation);
      for (const guess of guessesIn(derived, migration.files)) this.guesses.add(guess);
      const models = migration.files.filter(({ document }) => !document.plain);
      const next = migrate(models, translation, { ...options, rules: this.found.rules });
      const byPath = new Map(next.files.map((file) => [file.path, file]));
      migration = {
        files: migration.files.map((file) => byPath.get(file.path) ?? file),
        losses: [...migration.losses, ...next.losses],
      };
      this.add(translation.to.documents);
    }
  }

  /** Of two files with one namespace, the first counts. */
  private add(documents: Iterable<XmlDocument>): void {
    for (const document of documents) {
      const uris = declaredIn(document.text);
      if (!this.documents.some((known) => declaresAny(known, uris))) this.documents.push(document);
    }
  }

  private nextStep(uris: readonly string[], goalOf: (uri: string) => string | undefined): Derived | undefined {
    const outdated = uris.filter((uri) => goalOf(uri) !== undefined);
    if (outdated.length === 0) return undefined;
    const step = this.listed().find(({ from }) => outdated.some((uri) => from.metamodels.has(uri)));
    if (step) return this.derivedFor(step);
    const all = readMetamodels(this.documents);
    const olds = outdated.filter((uri) => all.has(uri) && all.has(present(goalOf(uri))));
    const packages = Object.fromEntries(olds.map((uri) => [uri, present(goalOf(uri))]));
    const derive = (): Derived =>
      deriveMapping(versionWith(all, olds), versionWith(all, Object.values(packages)), this.found.rules, {
        version: 1,
        packages,
      });
    return olds.length ? obtain(this.derived, JSON.stringify(packages), derive) : undefined;
  }

  private derivedFor({
    paths,
    from,
    to,
  }: {
    paths: MetamodelPaths;
    from: MetamodelVersion;
    to: MetamodelVersion;
  }): Derived {
    return obtain(this.derived, JSON.stringify(paths), () => deriveBetween(from, to, paths.mapping, this.found.rules));
  }
}

/** Where some versions have left a namespace for a newer one, brings the others there too. */
export function inNewestVersions(
  inputs: Inputs,
  found: FoundRules,
  known: readonly XmlDocument[],
  near: string,
): { inputs: Inputs; metamodels: readonly XmlDocument[]; migrated: Version[]; guesses?: string[] } {
  const sides = VERSIONS.flatMap((version) =>
    inputs[version] ? [{ version, files: inputs[version], uris: urisIn(inputs[version]) }] : [],
  );
  const partial = [...new Set(sides.flatMap(({ uris }) => [...uris]))].filter((uri) =>
    sides.some(({ uris }) => !uris.has(uri)),
  );
  const upgrader = new Upgrader(found, known);
  const goalOf = (uri: string): string | undefined => {
    const elsewhere = sides.flatMap(({ uris }) => (uris.has(uri) ? [] : [...uris]));
    return upgrader.successorsOf(uri).findLast((one) => elsewhere.includes(one)) ?? newestOf(uri, elsewhere);
  };
  const outdated = partial.length > 1 ? partial.filter(goalOf) : [];
  if (outdated.length === 0) return { inputs, metamodels: known, migrated: [] };
  const isUnknown = ({ document }: SourceFile): boolean =>
    !document.plain && formatsOf(document, found.rules).length === 0;
  if (sides.some(({ files }) => files.some(isUnknown))) upgrader.search(near, outdated);
  const upgraded = sides.map(({ version, files }) => ({
    version,
    files: attempt(() => upgrader.upgrade(files, goalOf, { keepsLosses: true }).files) ?? files,
  }));
  return {
    inputs: { ...inputs, ...Object.fromEntries(upgraded.map(({ version, files }) => [version, files])) },
    metamodels: upgrader.documents,
    guesses: [...upgrader.guesses],
    migrated: upgraded.filter(({ version, files }) => files !== inputs[version]).map(({ version }) => version),
  };
}

/** The links by which migrated files in a folder name the new .ecore files. */
export function locatorFrom(folder: string): NonNullable<MigrateOptions["locate"]> {
  return (file, { document }) => encodeURI(withSlashes(relative(dirname(resolve(folder, file)), document.name)));
}

/** One view over versions of a metamodel, the oldest first. Each mapping leads from one of them to the next. */
export function virtualVersionsAt(
  paths: readonly (readonly string[])[],
  mappings: readonly (string | undefined)[],
  rulesFile: string | undefined,
): VirtualVersion[] {
  if (paths.length < 2) throw new InputError(paths.flat().join(", "), "give at least two versions of a metamodel");
  const metamodelVersions = paths.map(metamodelAt);
  const { rules } = findRules(
    rulesFile,
    metamodelVersions.toReversed().map(({ documents }) => dirname(present(documents[0]).name)),
  );
  return virtualVersions(
    metamodelVersions,
    metamodelVersions
      .slice(1)
      .map((now, at) => deriveBetween(present(metamodelVersions[at]), now, mappings[at], rules).translation),
  );
}
