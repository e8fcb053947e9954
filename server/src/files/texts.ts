// Reads many small files quickly.
import { isAscii } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { attempt } from "../base/errors";
import type { Span } from "../syntax/span";
import { onFile } from "./disk";
import { raw } from "./names";

/** Node keeps a string outside V8's heap from about this length, so that the garbage collector never copies it. */
const EXTERNAL_FROM = 1 << 20;

export interface Sized {
  readonly path: string;
  readonly size: number;
}

/**
 * Reads many small files as slices of a few large strings, a batch at a time. It gives undefined for each that is not
 * ASCII, is large, or cannot be read as it was listed: those are for the caller to read in the usual way.
 */
export function* asciiTexts(files: readonly (Sized | undefined)[]): Generator<string | undefined, undefined> {
  const buffer = Buffer.allocUnsafeSlow(2 * EXTERNAL_FROM);
  let spans: (Span | undefined)[] = [];
  let used = 0;
  for (const [at, file] of files.entries()) {
    const isRead = file && file.size < EXTERNAL_FROM && readsInto(buffer, used, file);
    spans.push(isRead ? { start: used, end: (used += file.size) } : undefined);
    if (used < EXTERNAL_FROM && at < files.length - 1) continue;
    const all = buffer.toString("latin1", 0, used);
    for (const span of spans) yield span && all.slice(span.start, span.end);
    spans = [];
    used = 0;
  }
}

function readsInto(buffer: Buffer, start: number, { path, size }: Sized): boolean {
  const read = (): number => {
    const file = openSync(raw(path), "r");
    try {
      // One byte more, to notice a file that has grown.
      return readSync(file, buffer, start, size + 1, 0);
    } finally {
      closeSync(file);
    }
  };
  return attempt(() => onFile(path, "read", read)) === size && isAscii(buffer.subarray(start, start + size));
}
