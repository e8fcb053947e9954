// Git picks a driver by a file's name, so models that only their content tells need patterns of their own.
import { extname, join } from "node:path";
import { groupBy } from "../base/collections";
import { baseName } from "../base/paths";
import { matches } from "../base/patterns";
import { mayBeModel } from "../files/models/documents";
import { isModelFile } from "../files/models/recognise";
import type { Rules } from "../knowledge/rules";
import { gitItems, gitLine } from "./run";

/** Other tools use these endings too, so their patterns name a folder. */
const COMMON = ["", ".xml", ".json", ".ui", ".sys", ".model", ".config"];

interface File {
  readonly path: string;
  readonly isModel: boolean;
}

/** Patterns that fit the repository's models and no other file of it. Those that `known` fits need none. */
export function patternsByContent(folder: string, rules: Rules | undefined, known: readonly string[]): string[] {
  const top = gitLine(folder, ["rev-parse", "--show-toplevel"]);
  const files = [...new Set(gitItems(top, ["ls-files", "--cached", "--others", "--exclude-standard", "-z"]))]
    .filter((path) => mayBeModel(path, rules) && !known.some((pattern) => matches(pattern, baseName(path))))
    .map((path) => ({ path, isModel: isModelFile(join(top, path), rules) }));
  return [...groupBy(files, ({ path }) => extname(path))].flatMap(([ending, own]) =>
    !COMMON.includes(ending) && own.every(({ isModel }) => isModel) ? [`*${literal(ending)}`] : within("", own, ending),
  );
}

/** `files` are all with the ending in or below the folder, which ends in a slash. */
function within(folder: string, files: readonly File[], ending: string): string[] {
  const models = files.filter(({ isModel }) => isModel);
  if (models.length === 0) return [];
  const groups = groupBy(files, ({ path }) => /^[^/]*\//.exec(path.slice(folder.length))?.[0] ?? "");
  const fitsAll = (some: readonly File[]): boolean =>
    ending !== "" && some.length > 1 && some.every(({ isModel }) => isModel);
  if (folder && groups.size > 1 && fitsAll(files)) return [`/${literal(folder)}**/*${literal(ending)}`];
  return [...groups].flatMap(([inner, own]) => {
    if (inner) return within(folder + inner, own, ending);
    if (folder && fitsAll(own)) return [`/${literal(folder)}*${literal(ending)}`];
    return own.flatMap(({ path, isModel }) => (isModel ? [`/${literal(path)}`] : []));
  });
}

function literal(text: string): string {
  return text.replace(/[\\*?[]/g, "\\$&");
}
