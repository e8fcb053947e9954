// Tells models from other files.
import { basename, extname, relative } from "node:path";
import { obtain } from "../../base/collections";
import { attempt } from "../../base/errors";
import { matches } from "../../base/patterns";
import { PROFILES } from "../../knowledge/profiles";
import type { Format, Rules } from "../../knowledge/rules";
import { formatsClaiming, startsAs } from "../../knowledge/syntax-formats";
import { startsAsJson } from "../../syntax/parse";
import { readStart, withSlashes } from "../disk";
import { picomatch } from "../libraries";
import { RULES_FILE } from "./knowledge";

export const HEAD_BYTES = 2048;
export const PROJECT_FILES = [".project", RULES_FILE];

/** Files that are never models, so that a large repository need not be opened file by file. */
const NEVER_MODELS =
  /\.(java|class|jar|[cm]?[jt]sx?|map|py|pyc|[ch](pp)?|cs|go|rs|kt|bsl|md|txt|html?|css|png|jpe?g|gif|svg|ico|pdf|zip|gz|properties|ya?ml|sh|lock|log|orig|bak|o|so|dll|exe)$/i;

export function mayMatter(name: string): boolean {
  // Core Data names its model `contents`.
  return PROJECT_FILES.includes(name) || name === "contents" || (extname(name) !== "" && !NEVER_MODELS.test(name));
}

/** Patterns are relative to `folder`. One without a slash fits a name anywhere, and a folder takes all that is in it. */
export function excluder(folder: string, patterns: readonly string[]): (path: string) => boolean {
  const anchored = patterns
    .map((one) => one.replace(/\/$/, ""))
    .filter(Boolean)
    .map((one) => (one.includes("/") ? one.replace(/^\.?\//, "") : `**/${one}`));
  if (anchored.length === 0) return () => false;
  const fits = picomatch()(
    anchored.flatMap((one) => [one, `${one}/**`]),
    { dot: true },
  );
  return (path) => fits(withSlashes(folder ? relative(folder, path) : path));
}

/** A model has the name of a known format, or starts with XMI, with a known namespace, or as a format says. */
export function isModelFile(path: string, rules: Rules | undefined, head = attempt(() => headOf(path)) ?? ""): boolean {
  const formats = rules?.formats ? [...rules.formats, ...PROFILES] : PROFILES;
  const name = basename(path).toLowerCase();
  if (PROJECT_FILES.includes(name)) return false;
  // The content tells the syntax: Camunda has JSON in .form files, and 1C has XML.
  if (startsAsJson(head)) return formatsClaiming(formats, "json", name, head).length > 0;
  if (isNamedBy(PROFILES, name) || (rules?.formats && isNamedBy(rules.formats, name))) return true;
  if (head === "") return false;
  const xml = head.replaceAll("\0", "").replace(/(<{7,}|^={7,}).*\r?\n/gm, "");
  const [, start = "", rootTag = ""] =
    /^[^<]{0,9}(?:(?:<!--(?:[^-]|-(?!->))*-->|<(?:\?|!(?!--))[^>]*>)\s*)*(<([^>]*)[^]*)/.exec(xml) ?? [];
  const uris = [...rootTag.matchAll(/xmlns[^=\s]*\s*=\s*["']([^"']*)/g)].map((found) => found[1] ?? "");
  return (
    rootTag.includes("xmlns:xmi") ||
    formats.some((format) =>
      format.starts
        ? startsAs(format, start)
        : format.namespaces?.some((pattern) => uris.some((uri) => matches(pattern, uri))),
    )
  );
}

const filePatterns = new WeakMap<readonly Format[], string[]>();

/** For a file name in small letters. */
function isNamedBy(formats: readonly Format[], name: string): boolean {
  const patterns = obtain(filePatterns, formats, () =>
    formats.flatMap(({ files = [] }) => files.map((pattern) => basename(pattern).toLowerCase())),
  );
  return patterns.some((pattern) => matches(pattern, name));
}

function headOf(path: string): string {
  return readStart(path, HEAD_BYTES).toString("latin1");
}
