import { decode, encodingByHead, HEAD, type Decoded } from "./encoding";
import { failIn, InputError } from "./error";
import { topNodes } from "./nodes";
import { readProlog } from "./prolog";
import { scan } from "./scan";
import type { XmlDocument } from "./tree";

export const CONFLICT_MARKERS = "the file holds conflict markers from a merge; resolve them first";

const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/;

export function parseXml(name: string, bytes: Uint8Array): XmlDocument {
  return parseText(name, decode(name, bytes));
}

/** For a file whose bytes are all ASCII. Undefined unless it is in UTF-8. */
export function parseAscii(name: string, text: string): XmlDocument | undefined {
  const encoding = encodingByHead(name, text.slice(0, HEAD));
  return encoding.name === "utf-8" ? parseText(name, { text, encoding }) : undefined;
}

export function parseText(name: string, { text, encoding }: Decoded): XmlDocument {
  const fail = failIn(name, text);
  try {
    const forbidden = FORBIDDEN.exec(text);
    if (forbidden) fail(forbidden.index, `the character ${codeOf(forbidden[0])} is not allowed in XML`);
    const prolog = readProlog(text, fail);
    const table = scan(text, prolog, fail);
    const children = topNodes(table);
    const root =
      children.find((child) => child.kind === "element") ??
      fail(text.length, text.trim() ? "the file has no root element" : "the file is empty");
    return {
      name,
      text,
      encoding,
      contentStart: prolog.declarationEnd,
      children,
      root,
      entities: prolog.entities,
      table,
    };
  } catch (error) {
    const marker = error instanceof InputError ? /^<{7,}(?: |$)/m.exec(text) : null;
    if (marker) fail(marker.index, CONFLICT_MARKERS);
    throw error;
  }
}

export function codeOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
