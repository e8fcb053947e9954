// Files that are not models, dressed as documents.
import { isUtf8 } from "node:buffer";
import type { XmlDocument, XmlElement } from "./tree";

/** A longer file is taken whole, as a binary one is. */
const MAX_TEXT_BYTES = 20_000_000;

export function isText(bytes: Uint8Array): boolean {
  return bytes.length <= MAX_TEXT_BYTES && !bytes.includes(0);
}

/**
 * Any other file as a document of one element, so that it is compared, decided and merged with the models.
 * A text merges by line. `summary` stands in for bytes that can only be taken whole.
 */
export function plainDocument(
  name: string,
  bytes: Uint8Array,
  summary: string | undefined,
  isUnicode = isUtf8(bytes),
): XmlDocument {
  // Latin-1 maps each byte to a character and back, whatever the real encoding is.
  const text = summary ?? Buffer.from(bytes).toString(isUnicode ? "utf8" : "latin1");
  const end = text.length;
  const span = { start: 0, contentStart: 0, textEnd: end, contentEnd: end, end };
  const root: XmlElement = {
    kind: "element",
    name: "#content",
    attributes: [],
    scope: new Map(),
    text,
    children: [],
    size: 1,
    row: 0,
    childAt: () => root,
    readAttributes: () => [],
    ...span,
  };
  const encoding = { name: isUnicode ? "utf-8" : "iso-8859-1", mark: false };
  const plain = { bytes, isText: summary === undefined };
  return { name, text, encoding, contentStart: 0, children: [root], root, entities: new Map(), plain };
}
