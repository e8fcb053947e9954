// Finds the rules and metamodels that apply to a file.
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { words } from "../../base/collections";
import { attempt } from "../../base/errors";
import { unescapeUri } from "../../base/paths";
import { formatsOf } from "../../knowledge/formats";
import { isMetamodel } from "../../knowledge/metamodel";
import { rulesSchema, type Rules } from "../../knowledge/rules";
import { isXmlSchema } from "../../knowledge/xsd/definitions";
import type { UriMap } from "../../model/references/addresses";
import { parseJson } from "../../syntax/json/read";
import { parseXml } from "../../syntax/xml/parse";
import { attributeValue, childElements, type XmlDocument } from "../../syntax/xml/tree";
import { onFile, readBytes, readText } from "../disk";
import { declaredAt } from "./namespaces";

export const RULES_FILE = ".modelmerge.json";

export interface KnowledgeSources {
  /** Files, or folders to search for .ecore files. */
  readonly metamodels?: readonly string[] | undefined;
  /** By default, the nearest `.modelmerge.json`. */
  readonly rules?: string | undefined;
}

/** Rules, and the folder that their paths start from. */
export interface FoundRules {
  readonly rules: Rules | undefined;
  readonly folder: string;
}

/** The rules in the given file, or else the nearest above one of the folders. */
export function findRules(given: string | undefined, folders: readonly string[]): FoundRules {
  const path = given ?? folders.map((folder) => findUpwards(folder, RULES_FILE)).find(Boolean);
  return {
    rules: path === undefined ? undefined : rulesAt(path),
    folder: resolve(path === undefined ? (folders[0] ?? "") : dirname(path)),
  };
}

/** A document, and the folder that its relative links start from. */
export interface Located {
  readonly document: XmlDocument;
  readonly folder: string;
}

/** The metamodels that describe some documents, by their absolute paths. Only local files are ever opened. */
export function gatherMetamodels(
  documents: readonly Located[],
  given: readonly string[] | undefined,
  rules?: Rules,
): Map<string, XmlDocument> {
  const searched = new Set<string>();
  const found = new Map<string, XmlDocument>();
  const load = (path: string, isGuess: boolean): void => {
    if (found.has(resolve(path))) return;
    const document = isGuess ? readIfMetamodel(path) : parseXml(path, readBytes(path));
    if (!document) return;
    found.set(resolve(path), document);
    for (const file of linkedMetamodels(document, dirname(path))) load(file, true);
  };

  for (const path of given ?? []) {
    if (!onFile(path, "read", () => statSync(path).isDirectory())) load(path, false);
    else for (const file of metamodelFilesIn(path)) load(file, false);
  }
  for (const { document, folder } of documents) {
    for (const file of locatedMetamodels(document, folder)) load(file, true);
    if (document.plain || formatsOf(document, rules).length > 0) continue;
    const uris = [...document.root.scope.values()];
    if (searched.size === searched.add([folder, ...uris].join("\n")).size) continue;
    for (const file of nearbyMetamodels(folder))
      if (declaredAt(file, uris).some((uri) => uris.includes(uri))) load(file, true);
  }
  return found;
}

/** The files that a metamodel refers to by a relative path. */
export function linkedMetamodels(document: XmlDocument, folder: string): string[] {
  const { text, root } = document;
  if (isXmlSchema(document))
    return localFiles(
      childElements(root).map((one) => attributeValue(one, "schemaLocation") ?? ""),
      folder,
    );
  const links = Array.from(text.matchAll(/\.ecore#(?<=[\s"']([^\s"'#:<>]+\.ecore)#)/g), ([, file = ""]) => file);
  return [...new Set(links)].map((file) => localPath(folder, file));
}

/** The .ecore and .xsd files that a model's xsi:schemaLocation names by a relative path. */
export function locatedMetamodels({ root }: XmlDocument, folder: string): string[] {
  const locations = root.attributes.filter(({ name }) => /:(noNamespaceS|s)chemaLocation$/.test(name));
  return localFiles(
    locations.flatMap(({ value }) => words(value)),
    folder,
  );
}

function localFiles(links: readonly string[], folder: string): string[] {
  return links
    .flatMap((link) => /^[^#:]+\.(ecore|xsd)(?=#|$)/i.exec(link)?.[0] ?? [])
    .map((file) => localPath(folder, file));
}

export function rulesAt(path: string): Rules {
  return parseJson(path, readText(path), rulesSchema());
}

export function findUpwards(start: string, name: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (dirname(folder) === folder) return undefined;
  }
}

/** Beside the model, or in the `model` folder where EMF projects keep them. */
function nearbyMetamodels(folder: string): string[] {
  const folders = [folder, join(folder, "model"), join(folder, "..", "model")];
  return folders.flatMap((one) => (existsSync(one) ? attempt(() => ecoreFilesIn(one, false)) : undefined) ?? []);
}

/** Schemas only count where there is no .ecore file, since EMF generates them beside its own. */
export function metamodelFilesIn(folder: string): string[] {
  const packages = ecoreFilesIn(folder, true);
  return packages.length ? packages : filesIn(folder, true, /\.xsd$/i);
}

export function ecoreFilesIn(folder: string, recursive: boolean): string[] {
  return filesIn(folder, recursive, /\.ecore$/i);
}

function filesIn(folder: string, recursive: boolean, ending: RegExp): string[] {
  const names = onFile(folder, "read", () => readdirSync(folder, { recursive, encoding: "utf8" }));
  return names
    .filter((name) => ending.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** A metamodel that nobody asked for only helps, so a missing or broken one is passed over. */
function readIfMetamodel(path: string): XmlDocument | undefined {
  const document = ifFile(path, () => parseXml(path, readBytes(path)));
  return document && isMetamodel(document) ? document : undefined;
}

function ifFile<Result>(path: string, read: () => Result): Result | undefined {
  return attempt(() => onFile(path, "read", () => statSync(path).isFile())) ? attempt(read) : undefined;
}

/** Joined, not resolved: a link that starts with two slashes would name another machine on Windows. */
export function localPath(folder: string, link: string): string {
  return join(folder, unescapeUri(link));
}

export function absoluteUris({ rules, folder }: FoundRules): UriMap {
  return Object.fromEntries(Object.entries(rules?.uris ?? {}).map(([prefix, path]) => [prefix, resolve(folder, path)]));
}

/** The given metamodels, those in the given folders, and all that they refer to. */
export function metamodelFilesAt(paths: readonly string[]): string[] {
  return [...gatherMetamodels([], paths).keys()];
}

/** How far links are followed from a folder: to its repository, or else to beside its project or itself. */
export function boundOf(folder: string): string {
  const [repository, project] = [findUpwards(folder, ".git"), findUpwards(folder, ".project")];
  return dirname(repository ?? (project ? dirname(project) : folder));
}
