// Names such as `Catalog.Goods`, by which 1C:EDT refers to other files.
import { folderOf } from "../../base/paths";
import type { ModelNode, Value } from "../types";

/** For a name such as `CatalogRef.Goods`: its file, from the folder that has the `anchor`, and its name in that file. */
export function dottedFileOf(
  holder: ModelNode,
  text: string,
): { anchor: string; path: string; name: string } | undefined {
  const names = holder.file?.formats.find(({ dottedNames }) => dottedNames)?.dottedNames;
  const [, word = "", name = ""] = (names && /^(\w+)\.([\p{L}\d_]+)(\.[\p{L}\d_]+)*$/u.exec(text)) ?? [];
  if (!names || !word || names.except?.includes(holder.feature.local)) return undefined;
  const kinds = ["", ...(names.suffixes ?? [])].flatMap((suffix) =>
    word.endsWith(suffix) ? [word.slice(0, word.length - suffix.length)] : [],
  );
  const kind = kinds.find((one) => Object.hasOwn(names.files, one));
  if (kind === undefined) return undefined;
  const pattern = names.files[kind] ?? "";
  const words = text.split(".");
  const depth = names.nested?.includes(kind) ? nestingOf(text) : 0;
  const folders = words.filter((_, at) => at % 2 === 1 && at < 2 * depth).map((one) => filled(folderOf(pattern), one));
  return {
    anchor: names.anchor,
    path: [...folders, filled(pattern, words[2 * depth + 1] ?? name)].join("/"),
    name: [kind, ...words.slice(2 * depth + 1)].join("."),
  };
}

function filled(pattern: string, name: string): string {
  return pattern.replaceAll("*", () => name);
}

/** How many objects of its own kind a name passes first: one in `Subsystem.Stock.Subsystem.Yard`. */
export function nestingOf(text: string): number {
  const words = text.split(".");
  let depth = 0;
  while (words[2 * depth + 2] === words[0] && 2 * depth + 3 < words.length) depth++;
  return depth;
}

/** The names of the objects of its own kind that the file of a root lies within, the outermost first. */
export function outerNames(root: ModelNode, path: string): string[] {
  const names = root.file?.formats.find(({ dottedNames }) => dottedNames)?.dottedNames;
  if (!names?.nested?.includes(root.type.name)) return [];
  const [folder] = names.files[root.type.name]?.split("/") ?? [];
  const steps = path.split("/").slice(0, -3);
  const outer: string[] = [];
  while (steps.at(-2) === folder) outer.unshift(steps.splice(-2)[1] ?? "");
  return outer;
}

/** How many objects the target of a dotted name lies within. Undefined if the name does not pass them all. */
export function nestingReached({ text, target }: Value): number | undefined {
  const { length } = target?.file ? outerNames(target, target.file.path) : [];
  return length <= nestingOf(text) ? length : undefined;
}
