// What owns a folder, and what lists it: a format's `folder` rule, applied to its files.
import { baseName, folderOf, foldersAround } from "../base/paths";
import type { FolderRule, Format } from "../knowledge/rules";
import { findValue } from "./keys";
import { dottedFileOf } from "./references/dotted";
import { contentOf, fileOf, isWrapper, type Feature, type ModelFile, type ModelNode } from "./types";

/** The rule of a file's format. One with dotted names and no such rule has `Goods/Goods.ext` own `Goods/`. */
export function folderRuleOf({ path, formats }: Pick<ModelFile, "path" | "formats">): FolderRule | undefined {
  const declared = formats.find(({ folder }) => folder)?.folder;
  return declared ?? (formats.some(hasNames) ? { owner: baseName(path).replace(/^.*(?=\.)/, "*") } : undefined);
}

const hasNames = ({ dottedNames }: Format): boolean => dottedNames !== undefined;

/** Whether a file owns the folder that it lies in. */
export function isOwner(file: Pick<ModelFile, "path" | "formats">): boolean {
  const owner = folderRuleOf(file)?.owner;
  if (owner === undefined) return false;
  const [folder = "", name] = ["", ...file.path.split(/[/\\]/)].slice(-2);
  return owner.replaceAll("*", folder) === name;
}

/** The folder that a file of a set owns, with its last slash. */
export function ownedFolder(node: ModelNode | undefined): string | undefined {
  const file = node?.file;
  return file?.inSet && file.path.includes("/") && isOwner(file) ? `${folderOf(file.path)}/` : undefined;
}

/** A child of an owner's root that stands for a folder: a form of a 1C catalog, or an entry of the configuration. */
export interface Listing {
  /** An element owns that folder. A value only names it, and a file in there owns it. */
  readonly node: ModelNode;
  readonly name: string;
  /** From the folder of its file, to the file that must be there, if any. Each `*` stands for the name. */
  readonly pattern: string;
}

/** By feature, in small letters, the patterns of the folders that a file lists. */
export function listedPatterns(file: ModelFile): Map<string, string> {
  const patterns = new Map<string, string>();
  if (!isOwner(file)) return patterns;
  const names = file.formats.find(hasNames)?.dottedNames;
  if (names && `/${file.path.replaceAll("\\", "/")}`.endsWith(`/${names.anchor}`)) {
    const up = "../".repeat(foldersAround(names.anchor).length);
    for (const path of Object.values(names.files)) patterns.set(path.split("/")[0]?.toLowerCase() ?? "", up + path);
  } else {
    for (const [feature, path] of Object.entries(folderRuleOf(file)?.parts ?? {}))
      patterns.set(feature.toLowerCase(), path);
  }
  return patterns;
}

export function listingsOf({ file, children }: ModelNode): Listing[] {
  const patterns = file && listedPatterns(file);
  if (!patterns?.size) return [];
  return (children.find(({ kind }) => kind === "element")?.children ?? []).flatMap((node) => {
    const pattern = patterns.get(node.feature.local.toLowerCase());
    const text = pattern && (node.kind === "value" ? contentOf(node) : findValue(node, "name")?.slot)?.text;
    return text ? [{ node, pattern, name: dottedFileOf(node, text) ? text.slice(text.indexOf(".") + 1) : text }] : [];
  });
}

/** The folder in a pattern, with its last slash. */
export function listedFolder(pattern: string, name: string): string {
  return `${folderOf(pattern).replaceAll("*", () => name)}/`;
}

/** Where a file is, told so that it holds wherever its owner goes. */
export interface Place {
  /** A file, or an element that is a part of one. */
  readonly owner: ModelNode;
  /** The path from the owner's folder. */
  readonly rest: string;
}

const ownersByModel = new WeakMap<ModelNode, ReadonlyMap<string, ModelNode>>();

/** The files and the parts that own folders in one version of a set, by folder. */
export function ownersIn(root: ModelNode): ReadonlyMap<string, ModelNode> {
  const known = ownersByModel.get(root);
  if (known) return known;
  const owners = new Map<string, ModelNode>();
  for (const file of root.children) {
    const folder = ownedFolder(file);
    if (folder === undefined) continue;
    owners.set(folder, file);
    for (const { node, pattern, name } of listingsOf(file))
      if (node.kind === "element") owners.set(folder + listedFolder(pattern, name), node);
  }
  ownersByModel.set(root, owners);
  return owners;
}

/** The nearest owner around a file, other than itself. */
export function placeOf(node: ModelNode | undefined): Place | undefined {
  if (!node?.parent || !node.file) return undefined;
  const owners = ownersIn(node.parent);
  for (const folder of owners.size ? foldersAround(node.file.path) : []) {
    const owner = owners.get(folder);
    if (owner && fileOf(owner) !== node) return { owner, rest: node.file.path.slice(folder.length) };
  }
  return undefined;
}

/** Where a path is once folders have moved as a map says. The nearest folder counts. */
export function movedPath(path: string, moves: ReadonlyMap<string, string>): string {
  const folder = moves.size ? foldersAround(path).find((one) => moves.has(one)) : undefined;
  return folder === undefined ? path : (moves.get(folder) ?? "") + path.slice(folder.length);
}

/** For a format with owned folders: the folder of the whole model that a file belongs to. `has` tells if a file is there. */
export function topFolderOf(
  file: Pick<ModelFile, "path" | "formats">,
  has: (path: string) => boolean,
): string | undefined {
  const rule = folderRuleOf(file);
  if (!rule) return undefined;
  const folders = [...foldersAround(file.path), ""];
  const anchor = file.formats.find(hasNames)?.dottedNames?.anchor;
  if (anchor !== undefined) return folders.find((folder) => has(folder + anchor));
  return folders.findLast((folder) => has(folder + rule.owner.replaceAll("*", baseName(folder.slice(0, -1)))));
}

/** The feature by which a root names the element in whose file it belongs, as a stereotype application does. */
export function companionFeatureOf(root: ModelNode): Feature | undefined {
  if (!root.parent || !isWrapper(root.parent)) return undefined;
  return [...root.slots, ...root.children].find(({ feature }) => feature.rule.sameFile)?.feature;
}
