// The way in: bytes or text to a document.
import { codeOf, failIn, InputError } from "../../base/errors";
import { decode, encodingByHead, HEAD, type Decoded } from "../encoding";
import { mayHavePackedPages } from "../packed-pages";
import { FORBIDDEN } from "./grammar";
import { topNodes } from "./nodes";
import { readProlog } from "./prolog";
import { scan } from "./scan";
import type { XmlDocument } from "./tree";

export const CONFLICT_MARKERS = "the file holds conflict markers from a merge; resolve them first";

export function parseXml(name: string, bytes: Uint8Array): XmlDocument {
  return parseText(name, decode(name, bytes));
}

/** For a file whose bytes are all ASCII. Undefined unless it starts as XML does, and is in UTF-8. */
export function parseAscii(name: string, text: string, like?: XmlDocument): XmlDocument | undefined {
  const head = text.slice(0, HEAD);
  if (!/^\s*<[^\0]*$/.test(head) || mayHavePackedPages(text)) return undefined;
  const encoding = encodingByHead(name, head);
  return encoding.name === "utf-8" ? parseText(name, { text, encoding }, like) : undefined;
}

/** `like` is another version of it, which only saves time. */
export function parseText(name: string, { text, encoding }: Decoded, like?: XmlDocument): XmlDocument {
  const fail = failIn(name, text);
  try {
    const prolog = readProlog(text, fail);
    const table = scan(text, prolog, fail, like?.table);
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
    if (!(error instanceof InputError)) throw error;
    if (/^\s*[{[]/.test(text)) fail(0, "this is JSON, not XML");
    const marker = /^<{7,}(?: |$)/m.exec(text);
    if (marker) fail(marker.index, CONFLICT_MARKERS);
    const forbidden = FORBIDDEN.exec(text);
    if (forbidden) fail(forbidden.index, `the character ${codeOf(forbidden[0])} is not allowed in XML`);
    throw error;
  }
}

/** The same document with nodes of its own. An element keeps its children, so this lets them go with the copy. */
export function withOwnNodes(document: XmlDocument): XmlDocument {
  const children = document.table && topNodes(document.table);
  const root = children?.find((child) => child.kind === "element");
  return children && root ? { ...document, children, root } : document;
}
