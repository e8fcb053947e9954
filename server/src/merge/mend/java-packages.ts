// A file that a copy added to `shop.custom` belongs in `shop`, for as long as its neighbours stay there.
import { groupBy, only, present } from "../../base/collections";
import { baseName, folderOf } from "../../base/paths";
import { normalNames } from "../../base/patterns";
import type { Comparison } from "../../diff/types";
import { packageNameOf } from "../../model/references/java-scope";
import { isJava } from "../../model/references/java-types";
import { findMerged, replaceSlot, textOf, type Merged, type PlacedFile } from "../tree";

/** Gives such files the package and the folder that their neighbours have in the result. Imports follow later. */
export function joinJavaPackages<File extends PlacedFile>({ options }: Comparison, files: readonly File[]): File[] {
  const normal = (name: string): string => normalNames(options.rules?.normalize ?? [], name);
  const sources = files.filter(({ tree }) => isJava(tree.template));
  const taken = new Set(files.map(({ path }) => path));
  const moved = new Map<File, string>();
  for (const side of ["ours", "theirs"] as const) {
    const byFolder = groupBy(sources, ({ tree }) => tree.match[side] && folderOf(present(tree.match[side].file).path));
    for (const group of byFolder.values()) {
      const neighbours = group.filter(({ tree }) => tree.match.base);
      const home = only([...groupBy(neighbours, ({ path }) => folderOf(path)).values()])?.[0];
      const wanted = home && packageSlotOf(home.tree);
      if (!wanted) continue;
      for (const file of group.filter(({ tree }) => !tree.match.base)) {
        const [own, name] = [packageSlotOf(file.tree), textOf(wanted.slot)];
        const path = `${folderOf(home.path)}/${baseName(file.path)}`.replace(/^\//, "");
        const written = packageNameOf(file.tree.template);
        if (!own || written === name || normal(written) !== normal(name) || taken.has(path)) continue;
        replaceSlot(own.node, own.slot.slot, { ...own.slot, text: name });
        taken.add(path);
        moved.set(file, path);
      }
    }
  }
  return files.map((file) => ({ ...file, path: moved.get(file) ?? file.path }));
}

function packageSlotOf(file: Merged): ReturnType<typeof findMerged> {
  const declaration = file.children[0]?.children.find(({ placed }) => placed.feature.name === "package");
  return declaration && findMerged(declaration, "name");
}
