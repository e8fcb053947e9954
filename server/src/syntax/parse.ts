// Chooses the parser for a model.
import { decode, type Decoded } from "./encoding";
import { parseJsonText } from "./json/document";
import { parseText } from "./xml/parse";
import type { XmlDocument } from "./xml/tree";

/** For a text, or for bytes read as Latin-1. A conflict may start in the first line. */
export function startsAsJson(head: string): boolean {
  return /^(\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF|\uFEFF)?[\s\0]*(<{7,}.*\s+)?[{[]/.test(head);
}

export function parseDocument(name: string, bytes: Uint8Array): XmlDocument {
  return parseDecoded(name, decode(name, bytes));
}

export function parseDecoded(name: string, decoded: Decoded): XmlDocument {
  return (startsAsJson(decoded.text) ? parseJsonText : parseText)(name, decoded);
}
