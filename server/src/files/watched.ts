// Notices that a file has changed since it was read.
import { failIn } from "../base/errors";
import { decode, detectEncoding, encodeAsDeclared, sameBytes } from "../syntax/encoding";
import { readBytes, readIfPresent, writeBytes } from "./disk";

/** A file as it was when we read it, on disk or in an editor, so that we can tell if it has changed since. */
export class WatchedFile {
  /** The editor's unsaved text if there was any, else what was on disk. */
  readonly bytes: Uint8Array;
  private known: readonly Uint8Array[];
  private expected: Uint8Array;

  constructor(
    readonly path: string,
    unsaved: string | undefined,
  ) {
    const onDisk = readBytes(path);
    this.bytes = this.expected = unsaved === undefined ? onDisk : bytesOfText(path, unsaved, onDisk);
    this.known = [onDisk, this.bytes];
  }

  hasChanged(unsaved: string | undefined): boolean {
    const onDisk = readIfPresent(this.path);
    if (!onDisk || !this.known.some((bytes) => sameBytes(bytes, onDisk))) return true;
    return !sameBytes(this.expected, unsaved === undefined ? onDisk : bytesOfText(this.path, unsaved, onDisk));
  }

  write(bytes: Uint8Array): void {
    const onDisk = readIfPresent(this.path);
    if (!onDisk || !sameBytes(onDisk, bytes)) writeBytes(this.path, bytes);
    this.expected = bytes;
    this.known = [bytes];
  }
}

/** An editor's text as the file would hold it: with the file's mark, in the encoding that the text declares. */
function bytesOfText(path: string, text: string, onDisk: Uint8Array): Uint8Array {
  const stored = detectEncoding(path, onDisk);
  const encoding = stored.mark || stored.name.startsWith("utf-16") ? stored : undefined;
  // An editor that took a code page for UTF-8 has already lost the letters.
  const lost = text.indexOf("\uFFFD");
  if (lost >= 0 && !decode(path, onDisk).text.includes("\uFFFD")) {
    failIn(path, text)(
      lost,
      `the editor does not read this file as ${stored.name}; revert it, and reopen it with that encoding`,
    );
  }
  return encodeAsDeclared(path, text, encoding);
}
