// Tells formats by a file's name, or by the start of its text. JSON and Java have nothing else to go by.
import { baseName } from "../base/paths";
import { matches } from "../base/patterns";
import type { Syntax } from "../syntax/xml/tree";
import type { Format } from "./rules";

/** The characters of a model that its `starts` are held against. */
export const START = 20_000;

/** `start` runs from the root. White space counts for nothing, and all quotes are the same. */
export function startsAs({ starts = [] }: Format, start: string): boolean {
  const bare = (text: string): string => text.replace(/[\s\0]+/g, "").replaceAll("'", '"');
  // The first sign spares most texts the rest.
  return starts.some((pattern) => ["*", start[0]].includes(pattern[0]) && matches(`${bare(pattern)}*`, bare(start)));
}

export function formatsClaiming(all: readonly Format[], syntax: Syntax, path: string, head: string): Format[] {
  const name = baseName(path.replaceAll("\\", "/")).toLowerCase();
  const start = head.replace(/^[^{[]*/, "");
  return all.filter(
    (format) =>
      format.syntax === syntax &&
      (format.files?.some((pattern) => matches(baseName(pattern).toLowerCase(), name)) === true ||
        startsAs(format, start)),
  );
}

/** With those that they include, and last those that hold for every file of the syntax. */
export function formatsInSyntax(all: readonly Format[], syntax: Syntax, path: string, text: string): Format[] {
  const general = all.filter((format) => format.syntax === syntax && !format.files && !format.starts);
  return [...new Set([...withIncluded(formatsClaiming(all, syntax, path, text.slice(0, START)), all), ...general])];
}

export function withIncluded(formats: readonly Format[], all: readonly Format[]): Format[] {
  const included = formats.flatMap(({ includes }) => all.filter(({ name }) => includes?.includes(name)));
  return [...new Set([...formats, ...included])];
}
