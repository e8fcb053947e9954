// Finds the ids that a file shares with other files of its model, from a scan of their text.
import { existsSync } from "node:fs";
import { append, obtain } from "../base/collections";
import { attempt } from "../base/errors";
import { matches } from "../base/patterns";
import { withSlashes } from "../files/disk";
import type { Format } from "../knowledge/rules";
import { topFolderOf } from "../model/folders";
import { idsIn } from "./id-index";
import type { Inputs } from "./inputs";

/** Among the files of formats whose folders make up a model: for each, the ids that another has too, with that one. */
export function sharedWithinModels(
  inputs: Inputs,
  paths: Iterable<string>,
  formats: readonly Format[],
): Map<string, [id: string, other: string][]> {
  const known = new Map<string, boolean>();
  const has = (path: string): boolean => obtain(known, path, () => existsSync(path));
  const withFolders = formats.flatMap((format) =>
    format.folder ? [[format, ...formats.filter(({ name }) => format.includes?.includes(name))] as const] : [],
  );
  const homes = new Map<string, string[]>();
  for (const path of paths) {
    const name = withSlashes(path).split("/").at(-1) ?? "";
    const own = withFolders.find(([{ folder }]) => matches(folder?.holds ?? folder?.owner ?? "", name));
    const top = own && topFolderOf({ path: withSlashes(path), formats: own }, has);
    if (top === undefined) continue;
    const scan = (): Set<string> => new Set(idsIn(attempt(() => inputs.decode(path))?.text ?? ""));
    for (const id of inputs.derive(`ids ${path}`, scan, ({ size }) => 4 * size)) append(homes, `${top}\n${id}`, path);
  }
  const shared = new Map<string, [string, string][]>();
  for (const [key, all] of homes) {
    const [first = "", ...others] = all.length > 1 ? all.sort() : [];
    for (const path of others) append(shared, path, [key.slice(key.indexOf("\n") + 1), first]);
  }
  return shared;
}
