// Compares versions of one file, with the rules and metamodels found around it.
import { dirname, resolve } from "node:path";
import { isDefined, present } from "../../base/collections";
import { InputError } from "../../base/errors";
import { baseName } from "../../base/paths";
import type { Comparison, LayoutOptions } from "../../diff/types";
import { compare, type Criterion, type Inputs } from "../../engine/engine";
import { readMetamodels } from "../../knowledge/metamodel";
import type { PairRule, Rules } from "../../knowledge/rules";
import type { MatchOptions, Side, Version } from "../../match/types";
import { readModels } from "../../model/read/read";
import type { UriMap } from "../../model/references/addresses";
import type { TypeCache } from "../../model/references/java-scope";
import type { Model, SourceFile } from "../../model/types";
import { decodeJava } from "../../syntax/java/decode";
import { isJavaPath, parseJava } from "../../syntax/java/document";
import { parseDecoded, parseDocument } from "../../syntax/parse";
import { localName, type XmlDocument } from "../../syntax/xml/tree";
import { readBytes } from "../disk";
import { statsOf } from "../names";
import { javaDocuments } from "./java";
import { findRules, gatherMetamodels, type FoundRules, type KnowledgeSources } from "./knowledge";
import { inNewestVersions } from "./metamodel-versions";
import { NameFinder, onDiskAround, type Surroundings } from "./surroundings";

/** One version of a file. */
export interface Source {
  /** What messages call it. */
  readonly name: string;
  /** Where it is, or would be, on disk: rules and metamodels are looked for from there. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** The files beside it, if they are not those on disk. */
  readonly around?: Surroundings | undefined;
}

/** Without a base, `ours` is the old version and `theirs` the new one. */
export interface Sources {
  readonly base?: Source | undefined;
  readonly ours: Source;
  readonly theirs: Source;
}

export interface InputOptions extends Omit<MatchOptions, "rules">, KnowledgeSources, LayoutOptions {
  readonly criterion?: Criterion | undefined;
  /** The side that will win every conflict, if that is known. */
  readonly winner?: Side | undefined;
  readonly elements?: readonly string[] | undefined;
  /** From the start of a URI to an absolute path. These win over those in the rules. */
  readonly uris?: UriMap | undefined;
  /** Rules that hold for this comparison alone, before the user's. */
  readonly corrections?: Pick<Rules, "map" | "distinct"> | undefined;
  /** False compares versions of a metamodel as they are written. */
  readonly migrate?: boolean | undefined;
  /** Whether .java files are models. By default two that are named are, and those in folders if the rules say so. */
  readonly java?: boolean | undefined;
  /** Keeps what the names in a set's Java sources mean. */
  readonly typeCache?: TypeCache | undefined;
  /** Called once it is known that the comparison will take seconds. */
  readonly beforeLongRun?: (() => void) | undefined;
}

/** Compares versions of one file, with the rules and metamodels that are at hand. */
export function compareSources(sources: Sources, options: InputOptions = {}): Comparison {
  const parse = ({ name, bytes }: Source, like?: XmlDocument): XmlDocument => parseDocument(name, bytes, like);
  const warnings: string[] = [];
  const isJava = options.java !== false && isJavaPath(sources.ours.path);
  const java = isJava ? javaDocuments([sources.base, sources.ours, sources.theirs], warnings) : [];
  const unlessEmpty = ({ name, bytes }: Source): XmlDocument | undefined =>
    bytes.length ? parseDocument(name, bytes) : undefined;
  const given = java[0] ?? (sources.base && unlessEmpty(sources.base));
  const ours = java[1] ?? parse(sources.ours, given);
  const theirs = java[2] ?? parse(sources.theirs, given ?? ours);
  for (const other of given ? [theirs, given] : [theirs]) requireSyntaxOf(ours, other);
  const base = given ?? (sources.base && emptyLike(sources.base.name, ours));
  const located = [
    { document: ours, folder: dirname(sources.ours.path) },
    { document: theirs, folder: dirname(sources.theirs.path) },
    ...(given && sources.base ? [{ document: given, folder: dirname(sources.base.path) }] : []),
  ];
  const found = findRules(
    options.rules,
    located.slice(0, 2).map(({ folder }) => folder),
  );
  const metamodels = [...gatherMetamodels(located, options.metamodels, found.rules).values()];
  const names = new NameFinder(found.rules);
  const all = [sources.ours, sources.theirs, ...(given && sources.base ? [sources.base] : [])];
  const disks = new Map(all.map(({ path }) => [dirname(path), onDiskAround(dirname(resolve(path)))]));
  all.forEach(({ path, around }, at) => {
    const places = [around, disks.get(dirname(path)), ...all.map((other) => other.around)].filter(isDefined);
    names.serve(present(located[at]).document, resolve(path), [...new Set(places)]);
  });
  const asSet = (document: XmlDocument): SourceFile[] => [{ path: baseName(sources.ours.path), document }];
  const inputs = { base: base && asSet(base), ours: asSet(ours), theirs: asSet(theirs) };
  return compareWith(inputs, { ...found, metamodels, warnings, near: dirname(sources.ours.path) }, options);
}

function requireSyntaxOf(first: XmlDocument, other: XmlDocument): void {
  const [own, wanted] = [other, first].map(({ syntax = "xml" }) => (syntax === "java" ? "Java" : syntax.toUpperCase()));
  if (own !== wanted)
    throw new InputError(other.name, `this is ${own}, but ${first.name} is ${wanted}`, { line: 1, column: 1 });
}

export interface Gathered extends FoundRules {
  readonly metamodels: readonly XmlDocument[];
  readonly warnings?: readonly string[];
  /** The folder of the models. */
  readonly near: string;
  /** For sets of files. */
  readonly uris?: UriMap;
  readonly ignoresFile?: (path: string) => boolean;
}

export function compareWith(given: Inputs, gathered: Gathered, options: InputOptions): Comparison {
  const rules = withCorrections(gathered.rules, options.corrections);
  const { inputs, metamodels, ...migration } =
    options.migrate === false
      ? { inputs: given, metamodels: gathered.metamodels, migrated: [], guesses: [] }
      : inNewestVersions(given, gathered, gathered.metamodels, gathered.near);
  const { uris, ignoresFile } = gathered;
  return compare(inputs, {
    ...migration,
    guesses: [...(gathered.warnings ?? []), ...(migration.guesses ?? [])],
    ...options,
    rules,
    metamodels: readMetamodels(metamodels),
    uris,
    ignoresFile,
  });
}

function withCorrections(rules: Rules | undefined, corrections: InputOptions["corrections"]): Rules | undefined {
  if (!corrections) return rules;
  const all = [...(corrections.map ?? []), ...(corrections.distinct ?? [])];
  const stands = (rule: PairRule): boolean => !all.some((one) => one.old === rule.old && one.new === rule.new);
  const joined = (kind: "map" | "distinct"): PairRule[] => [
    ...(corrections[kind] ?? []),
    ...(rules?.[kind]?.filter(stands) ?? []),
  ];
  return { version: 1, ...rules, map: joined("map"), distinct: joined("distinct") };
}

/** Where both sides added a file, git passes an empty base. It stands for a root with nothing in it. */
function emptyLike(name: string, { root, text, encoding, syntax }: XmlDocument): XmlDocument {
  if (syntax === "json")
    return parseDecoded(name, { text: text.charAt(root.start) + text.charAt(root.end - 1), encoding });
  const kept = root.attributes.filter(
    (one) => one.name.startsWith("xmlns") || (one.name.includes(":") && localName(one.name) === "type"),
  );
  const attributes = kept.map(({ start, end }) => ` ${text.slice(start, end)}`).join("");
  return parseDecoded(name, { text: `<${root.name}${attributes}/>`, encoding });
}

/** Reads one file, with the rules and metamodels that are at hand. */
export function readModel(source: Source, knowledge: KnowledgeSources): Model {
  return present(readTogether([source], knowledge)[0]);
}

/** A model for each file. What is inferred from one holds for all of its format. */
export function readTogether(sources: readonly Source[], knowledge: KnowledgeSources): readonly Model[] {
  const files = sources.map(({ name, path, bytes }) => ({
    path: baseName(path),
    document: isJavaPath(path) ? parseJava(name, decodeJava(name, bytes)) : parseDocument(name, bytes),
    folder: dirname(path),
  }));
  const { rules } = findRules(
    knowledge.rules,
    files.map(({ folder }) => folder),
  );
  const metamodels = readMetamodels([...gatherMetamodels(files, knowledge.metamodels, rules).values()]);
  return readModels(
    files.map((file) => [file]),
    { rules, metamodels },
  ).sides;
}

/** A large file is read when its bytes are asked for, so that they need not be held beside its text. */
export function sourceAt(path: string): Source {
  const isLarge = (statsOf(path)?.size ?? 0) > HELD_BYTES && !isJavaPath(path);
  const held = isLarge ? undefined : readBytes(path);
  return {
    name: path,
    path,
    get bytes() {
      return held ?? readBytes(path);
    },
  };
}

const HELD_BYTES = 5_000_000;

/** Three versions of the file at a path, as git has them in a merge. There, Java always goes by line. */
export function compareVersions(
  path: string,
  versions: Readonly<Record<Version, Uint8Array>>,
  options?: InputOptions,
  around?: (version: Version) => Surroundings,
): Comparison {
  const source = (version: Version): Source => ({
    name: `${path} (${version})`,
    path,
    bytes: versions[version],
    around: around?.(version),
  });
  return compareSources(
    { base: source("base"), ours: source("ours"), theirs: source("theirs") },
    { ...options, java: false },
  );
}
