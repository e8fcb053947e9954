// Chooses the parser for a model.
import { decode, type Decoded } from "./encoding";
import { parseJsonText } from "./json/document";
import { parseText } from "./xml/parse";
import type { XmlDocument } from "./xml/tree";

/** For a text, or for bytes read as Latin-1. A conflict may start in the first line. */
export function startsAsJson(head: string): boolean {
  return /^(\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF|\uFEFF)?[\s\0]*(<{7,}.*\s+)?[{[]/.test(head);
}

export function parseDocument(name: string, bytes: Uint8Array, like?: XmlDocument): XmlDocument {
  return parseDecoded(name, decode(name, bytes), like);
}

/** `like` is another version of it, which only saves time. */
export function parseDecoded(name: string, decoded: Decoded, like?: XmlDocument): XmlDocument {
  // A .json file that starts with a stray line is broken JSON, not broken XML.
  const isJson = startsAsJson(decoded.text) || (/\.json$/i.test(name) && /^\s*[^\s<]/.test(decoded.text));
  return isJson ? parseJsonText(name, decoded) : parseText(name, decoded, like);
}
