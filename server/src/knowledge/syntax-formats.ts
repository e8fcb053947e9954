// Tells which formats a file in JSON or Java is in. Such a file has no namespace to go by.
import { baseName } from "../base/paths";
import { matches } from "../base/patterns";
import type { Syntax } from "../syntax/xml/tree";
import type { Format } from "./rules";

/** The formats that claim a file by its name, or by the start of its text. */
export function formatsClaiming(all: readonly Format[], syntax: Syntax, path: string, head: string): Format[] {
  const name = baseName(path.replaceAll("\\", "/")).toLowerCase();
  const start = head.replace(/^[^{[]*|[\s\0]+/g, "");
  return all.filter(
    ({ syntax: own, files = [], starts = [] }) =>
      own === syntax &&
      (files.some((pattern) => matches(baseName(pattern).toLowerCase(), name)) ||
        starts.some((pattern) => matches(`${pattern.replace(/\s+/g, "")}*`, start))),
  );
}

/** With those that they include, and last those that hold for every file of the syntax. */
export function formatsInSyntax(all: readonly Format[], syntax: Syntax, path: string, text: string): Format[] {
  const claiming = formatsClaiming(all, syntax, path, text.slice(0, START));
  const included = claiming.flatMap(({ includes }) => all.filter(({ name }) => includes?.includes(name)));
  const general = all.filter((format) => format.syntax === syntax && !format.files && !format.starts);
  return [...new Set([...claiming, ...included, ...general])];
}

/** The characters of a model that its `starts` are held against. */
const START = 20_000;
