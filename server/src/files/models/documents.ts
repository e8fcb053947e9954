// The versions of one file in a set, as documents.
import { isUtf8 } from "node:buffer";
import { isDefined, lazily, obtain, present } from "../../base/collections";
import { InputError, orError } from "../../base/errors";
import { baseName } from "../../base/paths";
import { count } from "../../base/words";
import type { Rules } from "../../knowledge/rules";
import { sameBytes } from "../../syntax/encoding";
import { parseDocument } from "../../syntax/parse";
import { parseAscii } from "../../syntax/xml/parse";
import { isText, plainDocument } from "../../syntax/xml/plain";
import type { XmlDocument } from "../../syntax/xml/tree";
import { hashOf, type Mode } from "../entry";
import type { Snapshot } from "../snapshot";
import { HEAD_BYTES, isModelFile, mayMatter } from "./recognise";

/** The start of the line that stands for a symbolic link. */
export const LINK = "a link to ";

interface FileVersion {
  readonly name: string;
  readonly mode: Mode;
  /** Its content, if that has been read already and is all ASCII. A model then needs no bytes. */
  readonly ascii: string | undefined;
  readonly bytes: () => Uint8Array;
}

export function versionIn(snapshot: Snapshot, path: string, ascii?: string): FileVersion | undefined {
  const entry = snapshot.entries.get(path);
  const read = (): Uint8Array => (ascii === undefined ? present(entry).read() : Buffer.from(ascii, "latin1"));
  return entry && { name: snapshot.nameOf(path), mode: entry.mode, ascii, bytes: lazily(read) };
}

export function mayBeModel(path: string, rules: Rules | undefined): boolean {
  return !path.includes("node_modules/") && (mayMatter(baseName(path)) || isModelFile(path, rules, ""));
}

export function isModelEntry(snapshot: Snapshot, path: string, rules: Rules | undefined): boolean {
  return mayBeModel(path, rules) && isModelFile(path, rules, headOf(present(versionIn(snapshot, path))));
}

/** Undefined for a file that is no model, or a broken one, and is the same in all versions. */
export function documentsOf(
  versions: readonly (FileVersion | undefined)[],
  path: string,
  rules: Rules | undefined,
  isIgnored: boolean,
): (XmlDocument | undefined)[] | undefined {
  const found = versions.filter(isDefined);
  const first = present(found[0]);
  const isSame = versions.every((one) => one?.mode === first.mode && sameContent(one, first));
  const isModel =
    mayBeModel(path, rules) &&
    found.every(({ mode }) => mode !== "link") &&
    found.some((one) => isModelFile(path, rules, headOf(one)));
  if (isModel) {
    const read = new Map<FileVersion, XmlDocument | InputError>();
    const documentOf = (one: FileVersion): XmlDocument | InputError =>
      obtain(read, [...read.keys()].find((other) => sameContent(one, other)) ?? one, () =>
        parsed(one, read.get(first)),
      );
    const documents = versions.map((one) => one && documentOf(one));
    const error = documents.find((one) => one instanceof InputError);
    const models = documents.map((one) => (one instanceof InputError ? undefined : one));
    // A file that went from one syntax to another can only be compared by line.
    if (!error && new Set(models.filter(isDefined).map(({ syntax }) => syntax)).size === 1) return models;
    if (error && !isSame && !isIgnored) throw error;
  }
  if (isSame) return undefined;
  const isUnicode = found.every(({ bytes }) => isUtf8(bytes()));
  return versions.map((one) => one && plain(one, isUnicode));
}

function headOf({ ascii, bytes }: FileVersion): string {
  return ascii?.slice(0, HEAD_BYTES) ?? Buffer.from(bytes().subarray(0, HEAD_BYTES)).toString("latin1");
}

function sameContent(a: FileVersion, b: FileVersion): boolean {
  return a.ascii !== undefined && b.ascii !== undefined ? a.ascii === b.ascii : sameBytes(a.bytes(), b.bytes());
}

function parsed(
  { name, ascii, bytes }: FileVersion,
  other: XmlDocument | InputError | undefined,
): XmlDocument | InputError {
  const like = other instanceof InputError ? undefined : other;
  return orError(
    () => (ascii === undefined ? undefined : parseAscii(name, ascii, like)) ?? parseDocument(name, bytes(), like),
  );
}

function plain({ name, mode, bytes: read }: FileVersion, isUnicode: boolean): XmlDocument {
  const bytes = read();
  const whole = isText(bytes) ? undefined : `${count(bytes.length, "byte")}, ${hashOf(bytes)}`;
  return plainDocument(name, bytes, mode === "link" ? LINK + Buffer.from(bytes).toString() : whole, isUnicode);
}
