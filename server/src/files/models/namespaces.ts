// Tells which namespaces an .ecore file declares, without reading a large one whole.
import { attempt } from "../../base/errors";
import { decode, type Decoded } from "../../syntax/encoding";
import { isFile, readBytes, readStart } from "../disk";

const START_BYTES = 65_536;

export function declaredIn(text: string): string[] {
  return Array.from(text.matchAll(/nsURI(?<=\snsURI)\s*=\s*["']([^"']+)/g), ([, uri = ""]) => uri);
}

export function declaresAny({ text }: Decoded, uris: readonly string[]): boolean {
  return declaredIn(text).some((uri) => uris.includes(uri));
}

/**
 * Those at the start of the file. The rest, where subpackages are, is only read if one of these begins as a
 * wanted one does: with the same host, or the same first name. A file that cannot be read declares none.
 */
export function declaredAt(path: string, wanted: readonly string[]): string[] {
  const start = isFile(path) ? attempt(() => readStart(path, START_BYTES)) : undefined;
  if (!start) return [];
  const uris = declaredIn(start.toString().replaceAll("\0", ""));
  const origins = new Set(wanted.map(originOf));
  const mayHaveMore = start.length === START_BYTES && uris.some((uri) => origins.has(originOf(uri)));
  const isMisread = uris.some((uri) => uri.includes("\uFFFD"));
  return mayHaveMore || isMisread ? declaredIn(attempt(() => decode(path, readBytes(path)).text) ?? "") : uris;
}

function originOf(uri: string): string {
  return /^(\w+:\/*)?[^/:]*/.exec(uri)?.[0].replace(/^\w+:\/*|[._-]?\d.*/g, "") ?? "";
}
