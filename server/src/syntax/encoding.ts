// Bytes to text and back, in the encoding that a file has.
import { isAscii, isUtf8 } from "node:buffer";
import { failIn, InputError } from "../base/errors";
import { Archive, ZIP } from "./archive";
import { iconv } from "./libraries";
import { mayHavePackedPages, PackedPages } from "./packed-pages";
import { characterReference } from "./xml/escape";

export interface Encoding {
  /** In lower case, as iconv-lite knows it. */
  readonly name: string;
  /** Whether the file starts with a byte-order mark. */
  readonly mark: boolean;
  /** The ZIP archive that the text is in. */
  readonly archive?: Archive;
  /** The compressed pages that the text has unpacked. */
  readonly pages?: PackedPages;
}

export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
}

const DECLARED = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;

/** The number of bytes by which a file's kind and encoding are told. */
export const HEAD = 512;

export function detectEncoding(file: string, data: Uint8Array): Encoding {
  return encodingByHead(file, asBuffer(data).toString("latin1", 0, HEAD));
}

/** A mark wins over the declaration, and UTF-8 is the default. */
export function encodingByHead(file: string, head: string): Encoding {
  if (head.startsWith("\xEF\xBB\xBF")) return { name: "utf-8", mark: true };
  if (head.startsWith("\xFF\xFE")) return { name: "utf-16le", mark: true };
  if (head.startsWith("\xFE\xFF")) return { name: "utf-16be", mark: true };
  if (/^[<{[\s]\0[^\0]\0/.test(head)) return { name: "utf-16le", mark: false };
  if (/^\0[<{[\s]\0[^\0]/.test(head)) return { name: "utf-16be", mark: false };
  const declared = DECLARED.exec(head);
  const name = declared?.[1]?.toLowerCase() ?? "utf-8";
  // A declaration that we could read as single bytes is not UTF-16, whatever it says.
  if (/^utf-?(8|16|32)/.test(name)) return { name: "utf-8", mark: false };
  if (!iconv().encodingExists(name) || /^(hex|base64|binary|utf-?7.*)$/.test(name)) {
    failIn(file, head)(head.indexOf("encoding"), `the encoding "${declared?.[1] ?? ""}" is not known`);
  }
  return { name, mark: false };
}

/** Decodes only what can be encoded back to the same bytes, so that no save can change them. */
export function decode(file: string, data: Uint8Array): Decoded {
  const bytes = asBuffer(data);
  if (!ZIP.test(bytes.toString("latin1", 0, 4))) return unpacked(file, decodeXml(file, bytes));
  const archive = new Archive(file, bytes);
  const { text, encoding } = decodeXml(file, asBuffer(archive.model));
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? "\n";
  return { text: text + archive.lines.map((line) => line + lineEnd).join(""), encoding: { ...encoding, archive } };
}

function unpacked(file: string, decoded: Decoded): Decoded {
  if (!mayHavePackedPages(decoded.text)) return decoded;
  const pages = new PackedPages(file, decoded.text);
  return { text: pages.text, encoding: { ...decoded.encoding, pages } };
}

function decodeXml(file: string, bytes: Buffer): Decoded {
  const encoding = detectEncoding(file, bytes);
  refuseOtherKinds(file, bytes, encoding);
  if (encoding.name === "utf-8" && isAscii(bytes)) return { text: bytes.toString("latin1"), encoding };
  if (encoding.name === "utf-8" && isUtf8(bytes)) {
    return { text: bytes.toString("utf8", encoding.mark ? 3 : 0), encoding };
  }
  const text = iconv().decode(bytes, encoding.name);
  const unicode = isUnicode(encoding);
  if (!bytes.equals(encode(text, encoding)) || (!unicode && text.includes("\uFFFD"))) {
    const offset = text.indexOf("\uFFFD");
    const advice = /^\s*[{[]/.test(text)
      ? "save the file as UTF-8"
      : "name the file's real encoding in its XML declaration";
    failIn(file, text)(
      offset < 0 ? text.length : offset,
      `these bytes are not valid ${encoding.name.toUpperCase()}; ${advice}`,
    );
  }
  return { text, encoding };
}

/** `others` are the archives of other versions, whose entries the text may list. */
export function encode(text: string, encoding: Encoding, others: readonly Archive[] = []): Uint8Array {
  const { archive, pages, ...plain } = encoding;
  if (pages) return encode(pages.pack(text), plain);
  const all = [...(archive ? [archive] : []), ...others];
  if (all.length) return Archive.pack(text, (xml) => encode(xml, plain), all, archive);
  const marked = encoding.mark ? `\uFEFF${text}` : text;
  return encoding.name === "utf-8" ? Buffer.from(marked) : iconv().encode(marked, encoding.name);
}

/** Replaces each character that the encoding lacks. */
export function replaceUnencodable(text: string, encoding: Encoding, replace: (character: string) => string): string {
  if (isUnicode(encoding)) return text;
  return text.replace(/[^\0-\x7F]/gu, (character) =>
    character !== "\uFFFD" && iconv().decode(iconv().encode(character, encoding.name), encoding.name) === character
      ? character
      : replace(character),
  );
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a === b || Buffer.compare(a, b) === 0;
}

function isUnicode(encoding: Encoding): boolean {
  return encoding.name.startsWith("utf-");
}

function asBuffer(data: Uint8Array): Buffer {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

const OTHER_KINDS: readonly (readonly [RegExp, string])[] = [
  [/^version https:\/\/git-lfs/, "this is a Git LFS pointer, not the model; run `git lfs pull`"],
  [/\0/, "this is a binary file, not XML"],
];

function refuseOtherKinds(file: string, bytes: Buffer, encoding: Encoding): void {
  if (encoding.name.startsWith("utf-16")) return;
  const head = bytes.toString("latin1", 0, HEAD);
  const kind = OTHER_KINDS.find(([pattern]) => pattern.test(head));
  if (kind) throw new InputError(file, kind[1], { line: 1, column: 1 });
}

/** A text in the encoding that it declares. What that lacks is written as a reference. */
export function encodeAsDeclared(
  file: string,
  text: string,
  encoding = detectEncoding(file, Buffer.from(text.slice(0, HEAD))),
): Uint8Array {
  return encode(replaceUnencodable(text, encoding, characterReference), encoding);
}
