// Names such as `Catalog.Goods`, by which 1C:EDT refers to other files.
import type { ModelNode } from "../types";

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
  return {
    anchor: names.anchor,
    path: names.files[kind]?.replaceAll("*", name) ?? "",
    name: kind + text.slice(word.length),
  };
}
