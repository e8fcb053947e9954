// The versions of Java files, as models, or else as lines.
import { isUtf8 } from "node:buffer";
import { groupBy, isDefined, obtain, present } from "../../base/collections";
import { InputError, orError } from "../../base/errors";
import { baseName } from "../../base/paths";
import { normalNames } from "../../base/patterns";
import type { Rules } from "../../knowledge/rules";
import { setTypeCache, type TypeCache } from "../../model/references/java-scope";
import { sameBytes } from "../../syntax/encoding";
import { decodeJava } from "../../syntax/java/decode";
import { javaDocument } from "../../syntax/java/document";
import { parseSource, type ParsedSource } from "../../syntax/java/parse";
import { bodiesKnownFrom, parsedBesides, unchangedMembers } from "../../syntax/java/unchanged";
import { plainDocument } from "../../syntax/xml/plain";
import type { XmlDocument } from "../../syntax/xml/tree";
import type { Snapshot } from "../snapshot";

interface JavaVersion {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** One for each version, where that has the file. */
type Versions<One> = readonly (One | undefined)[];

/** If one version does not parse, all go by line, and `warnings` gets the reason. */
export function javaDocuments(versions: Versions<JavaVersion>, warnings: string[]): Versions<XmlDocument> {
  const sources = new VersionParser(false).parse(versions, warnings);
  return sources ? sources.map((one) => one && javaDocument(one)) : byLine(versions);
}

interface SetOptions {
  readonly rules: Rules | undefined;
  readonly elements?: readonly string[] | undefined;
  readonly corrections?: Pick<Rules, "map" | "distinct"> | undefined;
  readonly ignoresFile: (path: string) => boolean;
  readonly warnings: string[];
  readonly typeCache?: TypeCache | undefined;
  readonly beforeLongRun?: (() => void) | undefined;
}

/** The number of files from which parsing them takes seconds. */
const MANY_FILES = 200;

interface JavaFile {
  readonly path: string;
  readonly versions: Versions<JavaVersion>;
}

/** The same for the files of a set, by path. Methods that no version has changed get no statements. */
export function javaFiles(
  snapshots: readonly Snapshot[],
  paths: readonly string[],
  options: SetOptions,
): Map<string, Versions<XmlDocument>> {
  const normal = (name: string): string => normalNames(options.rules?.normalize ?? [], name);
  const files = paths.map((path): JavaFile => ({
    path,
    versions: snapshots.map((snapshot) => {
      const entry = snapshot.entries.get(path);
      return entry && { name: snapshot.nameOf(path), bytes: entry.read() };
    }),
  }));
  if (paths.length >= MANY_FILES) options.beforeLongRun?.();
  const maySkip = !isSteered(options);
  const documents = new Map<string, Versions<XmlDocument>>();
  // A file and its renamed copy are read together, so that no syntax tree has to be kept for later.
  const groups = groupBy(files, (file) => (file.versions.every(isDefined) ? file : normal(typeIn(file))));
  for (const group of groups.values()) {
    const isOneFile = snapshots.every((_, side) => group.filter(({ versions }) => versions[side]).length === 1);
    const parser = new VersionParser(maySkip && isOneFile);
    const read = group.map(({ path, versions }) =>
      parser.parse(versions, options.ignoresFile(path) ? [] : options.warnings),
    );
    const bySide = snapshots.flatMap((_, side) => read.flatMap((sources) => sources?.[side] ?? []));
    // If one version goes by line, so does the other, under whichever name.
    if (isOneFile && !read.every(isDefined)) read.fill(undefined);
    const unchanged = maySkip && isOneFile && read.every(isDefined) ? unchangedMembers(bySide, normal) : [];
    const made = new Map<ParsedSource, XmlDocument>();
    const documentOf = (source: ParsedSource | undefined, side: number): XmlDocument | undefined => {
      const members = unchanged[side] ?? new Set();
      return source && obtain(made, source, () => javaDocument(parsedBesides(source, members), members));
    };
    group.forEach(({ path, versions }, at) => documents.set(path, read[at]?.map(documentOf) ?? byLine(versions)));
    if (options.typeCache) for (const document of made.values()) setTypeCache(document, options.typeCache);
  }
  return documents;
}

/** Whether the user has a say in which elements are the same, and so may name any statement. */
function isSteered({ rules, elements, corrections }: SetOptions): boolean {
  const lists = [elements, rules?.map, rules?.distinct, corrections?.map, corrections?.distinct];
  const hasOwnRules = rules?.formats?.some(({ syntax }) => syntax === "java");
  return lists.some((list) => list?.length) || rules?.strict === true || hasOwnRules === true;
}

/** A guess at the qualified name of a file's type, before it is parsed. */
function typeIn({ path, versions }: JavaFile): string {
  const text = Buffer.from(present(versions.find(isDefined)).bytes).toString();
  const [, name = ""] = /^[^\w*/\n]*package\s+([^\s;]+)/m.exec(text) ?? [];
  return `${name}.${baseName(path).slice(0, -".java".length)}`;
}

/** Parses versions of one source. With `skipsBodies`, later ones leave out the bodies that the first has too. */
class VersionParser {
  private readonly read: { readonly bytes: Uint8Array; readonly source: ParsedSource }[] = [];

  constructor(private readonly skipsBodies: boolean) {}

  /** Undefined if one does not parse, and `warnings` then gets the reason. */
  parse(versions: Versions<JavaVersion>, warnings: string[]): Versions<ParsedSource> | undefined {
    const sources = orError(() => versions.map((one) => one && this.sourceOf(one)));
    if (!(sources instanceof InputError)) return sources;
    warnings.push(`${sources.message}, so the file is compared by line`);
    return undefined;
  }

  private sourceOf({ name, bytes }: JavaVersion): ParsedSource {
    const same = this.read.find((one) => sameBytes(one.bytes, bytes) && baseName(one.source.name) === baseName(name));
    if (same) return same.source;
    const first = this.skipsBodies ? this.read[0]?.source : undefined;
    const source = parseSource(name, decodeJava(name, bytes), first && ((tokens) => bodiesKnownFrom(first, tokens)));
    this.read.push({ bytes, source });
    return source;
  }
}

function byLine(versions: Versions<JavaVersion>): Versions<XmlDocument> {
  const isUnicode = versions.every((one) => !one || isUtf8(one.bytes));
  return versions.map((one) => one && plainDocument(one.name, one.bytes, undefined, isUnicode));
}
