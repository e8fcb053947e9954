import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { obtain, words } from "../model/collections";
import { packagesOf, readMetamodels } from "../model/metamodel";
import { unescapeUri } from "../model/paths";
import { parseRules, type Rules } from "../model/rules";
import { formatsOf, type Knowledge } from "../model/schema";
import { InputError } from "../xml/error";
import { parseXml } from "../xml/parse";
import { localName, type XmlDocument } from "../xml/tree";
import { onFile, readBytes } from "./files";

export const RULES_FILE = ".modelmerge.json";

export interface KnowledgeSources {
  /** Files, or folders to search for .ecore files. */
  readonly metamodels?: readonly string[] | undefined;
  /** By default, the nearest `.modelmerge.json`. */
  readonly rules?: string | undefined;
  /** The folder from which to look for it, if not the documents' own. */
  readonly near?: string;
}

/** A document, and the folder that its relative links start from. */
export interface Located {
  readonly document: XmlDocument;
  readonly folder: string;
}

/** Gathers the rules and the metamodels for some documents. Only local files are ever opened. */
export function gatherKnowledge(documents: readonly Located[], sources: KnowledgeSources): Knowledge {
  const folders = sources.near === undefined ? documents.map(({ folder }) => folder) : [sources.near];
  const rules = loadRules(sources.rules ?? folders.map((folder) => findUpwards(folder, RULES_FILE)).find(Boolean));
  const candidates = new Map<string, (readonly [string, XmlDocument | undefined])[]>();
  const found = new Map<string, XmlDocument>();
  const load = (path: string, isGuess: boolean): void => {
    if (found.has(resolve(path))) return;
    const document = isGuess ? readIfMetamodel(path) : parseXml(path, readBytes(path));
    if (!document) return;
    found.set(resolve(path), document);
    for (const file of linkedMetamodels(document, dirname(path))) load(file, true);
  };

  for (const path of sources.metamodels ?? []) {
    if (!onFile(path, "read", () => statSync(path).isDirectory())) load(path, false);
    else for (const file of ecoreFilesIn(path, true)) load(file, false);
  }
  for (const { document, folder } of documents) {
    for (const file of locatedMetamodels(document, folder)) load(file, true);
    if (formatsOf(document, rules).length > 0) continue;
    const uris = [...document.root.scope.values()];
    const nearby = obtain(candidates, folder, () =>
      nearbyMetamodels(folder).map((file) => [file, readIfMetamodel(file)] as const),
    );
    for (const [file, candidate] of nearby) {
      if (candidate && uris.some((uri) => candidate.text.includes(`nsURI="${uri}"`))) load(file, true);
    }
  }
  return { ...(rules && { rules }), metamodels: readMetamodels([...found.values()]) };
}

/** The .ecore files that a metamodel refers to by a relative path. */
export function linkedMetamodels({ text }: XmlDocument, folder: string): string[] {
  return [...new Set(text.match(/(?<=[\s"'])[^\s"'#:<>]+\.ecore(?=#)/g))].map((file) => localPath(folder, file));
}

/** The .ecore files that a model's xsi:schemaLocation names by a relative path. */
export function locatedMetamodels({ root }: XmlDocument, folder: string): string[] {
  const location = root.attributes.find(({ name }) => localName(name) === "schemaLocation")?.value ?? "";
  return words(location)
    .flatMap((word) => /^[^#:]+\.ecore(?=#|$)/i.exec(word)?.[0] ?? [])
    .map((file) => localPath(folder, file));
}

export function rulesAt(path: string): Rules {
  return parseRules(path, Buffer.from(readBytes(path)).toString());
}

function loadRules(path: string | undefined): Rules | undefined {
  return path === undefined ? undefined : rulesAt(path);
}

export function nearestRules(folder: string): Rules | undefined {
  return loadRules(findUpwards(folder, RULES_FILE));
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

export function ecoreFilesIn(folder: string, recursive: boolean): string[] {
  const names = onFile(folder, "read", () => readdirSync(folder, { recursive, encoding: "utf8" }));
  return names
    .filter((name) => /\.ecore$/i.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** A metamodel that nobody asked for only helps, so a missing or broken one is passed over. */
function readIfMetamodel(path: string): XmlDocument | undefined {
  const isFile = attempt(() => onFile(path, "read", () => statSync(path).isFile()));
  const document = isFile ? attempt(() => parseXml(path, readBytes(path))) : undefined;
  return document && packagesOf(document).length > 0 ? document : undefined;
}

export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Joined, not resolved: a link that starts with two slashes would name another machine on Windows. */
export function localPath(folder: string, link: string): string {
  return join(folder, unescapeUri(link));
}
