import { baseName, folderOf } from "./addresses";
import type { ModelNode } from "./types";

/**
 * The folder that a file owns, with its last slash. In a format with dotted names, `Goods/Goods.mdo` owns `Goods/`:
 * the forms and code in there are found by its name.
 */
export function ownedFolder(node: ModelNode | undefined): string | undefined {
  const file = node?.file;
  if (!file?.inSet || !file.formats.some(({ dottedNames }) => dottedNames)) return undefined;
  const folder = folderOf(file.path);
  return baseName(file.path).replace(/\.[^.]*$/, "") === baseName(folder) ? `${folder}/` : undefined;
}

/** The folders around a path, each with its last slash, the nearest first. */
export function foldersAround(path: string): string[] {
  const folders: string[] = [];
  for (let folder = folderOf(path); folder; folder = folderOf(folder)) folders.push(`${folder}/`);
  return folders;
}

/** Where a path is once folders have moved as a map says. The nearest folder counts. */
export function movedPath(path: string, moves: ReadonlyMap<string, string>): string {
  const folder = moves.size ? foldersAround(path).find((one) => moves.has(one)) : undefined;
  return folder === undefined ? path : (moves.get(folder) ?? "") + path.slice(folder.length);
}
