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
import { unchangedMembers } from "../../syntax/java/unchanged";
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
  const sources = parsed(versions, warnings);
  return sources ? sources.map((one) => one && javaDocument(one)) : byLine(versions);
}

interface SetOptions {
  readonly rules: Rules | undefined;
  readonly elements?: readonly string[] | undefined;
  readonly corrections?: Pick<Rules, "map" | "distinct"> | undefined;
  readonly ignoresFile: (path: string) => boolean;
  readonly warnings: string[];
  readonly typeCache?: TypeCache | undefined;
}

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
  const maySkip = !isSteered(options);
  const documents = new Map<string, Versions<XmlDocument>>();
  // A file and its renamed copy are read together, so that no syntax tree has to be kept for later.
  for (const group of groupBy(files, (file) =>
    file.versions.every(isDefined) ? file : normal(typeIn(file)),
  ).values()) {
    const read = group.map(({ path, versions }) => parsed(versions, options.ignoresFile(path) ? [] : options.warnings));
    const bySide = snapshots.map((_, side) => read.flatMap((sources) => sources?.[side] ?? []));
    const isOneFile = bySide.every(({ length }) => length === 1);
    const unchanged = maySkip && isOneFile ? unchangedMembers(bySide.flat(), normal) : [];
    const made = new Map<ParsedSource, XmlDocument>();
    const documentOf = (source: ParsedSource | undefined, side: number): XmlDocument | undefined =>
      source && obtain(made, source, () => javaDocument(source, unchanged[side]));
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

function parsed(versions: Versions<JavaVersion>, warnings: string[]): Versions<ParsedSource> | undefined {
  const read: (ParsedSource | undefined)[] = [];
  for (const one of versions) {
    const same = one && read.find((other, at) => other && sameBytes(one.bytes, present(versions[at]).bytes));
    const source = one && (same ?? orError(() => parseSource(one.name, decodeJava(one.name, one.bytes))));
    if (source instanceof InputError) {
      warnings.push(`${source.message}, so the file is compared by line`);
      return undefined;
    }
    read.push(source);
  }
  return read;
}

function byLine(versions: Versions<JavaVersion>): Versions<XmlDocument> {
  const isUnicode = versions.every((one) => !one || isUtf8(one.bytes));
  return versions.map((one) => one && plainDocument(one.name, one.bytes, undefined, isUnicode));
}
