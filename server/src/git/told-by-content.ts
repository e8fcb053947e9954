// Git picks a driver by a file's name, so models that only their content tells need an attribute line each.
import { join } from "node:path";
import { baseName } from "../base/paths";
import { matches } from "../base/patterns";
import { isModelFile } from "../files/models/recognise";
import type { Rules } from "../knowledge/rules";
import { git, gitLine } from "./run";

/** A pattern for each tracked .json file that is a model, and that none of `known` fits. */
export function patternsOfJsonModels(folder: string, rules: Rules | undefined, known: readonly string[]): string[] {
  const top = gitLine(folder, ["rev-parse", "--show-toplevel"]);
  return git(top, ["ls-files", "-z"])
    .toString()
    .split("\0")
    .filter((path) => /\.json$/i.test(path) && !known.some((pattern) => matches(pattern, baseName(path))))
    .filter((path) => isModelFile(join(top, path), rules))
    .map((path) => `/${path.replace(/[\\*?[]/g, "\\$&")}`);
}
