// Models that own the folder which they lie in.
import { baseName, folderOf, foldersAround } from "../base/paths";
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

/** Where a path is once folders have moved as a map says. The nearest folder counts. */
export function movedPath(path: string, moves: ReadonlyMap<string, string>): string {
  const folder = moves.size ? foldersAround(path).find((one) => moves.has(one)) : undefined;
  return folder === undefined ? path : (moves.get(folder) ?? "") + path.slice(folder.length);
}
