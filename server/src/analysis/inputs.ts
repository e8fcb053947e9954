// Records what a check reads, so that it only runs again when that has changed.
import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { obtain } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { isFile, readBytes, readText } from "../files/disk";
import { decode, type Decoded } from "../syntax/encoding";
import { parseDecoded } from "../syntax/parse";
import type { XmlDocument } from "../syntax/xml/tree";

/** All that a result was made from: files by path, and facts by `kind:argument`, each with its hash. */
export type Stamp = Readonly<Record<string, string>>;

export const MISSING = "";
/** Characters of source text. A model takes some twenty times its text in memory. */
const MAX_HELD = 32_000_000;

export class TooLarge extends InputError {}

export function digest(content: string | Uint8Array): string {
  return createHash("sha1").update(content).digest("base64url").slice(0, 20);
}

/**
 * Everything that checks read goes through here, and is noted. So a result knows just what it depends on,
 * and is made again only when one of those has changed.
 */
export class Inputs {
  private readonly hashes = new Map<string, string>();
  private readonly facts = new Map<string, string>();
  private readonly texts = new Map<string, string>();
  private readonly recorders: Map<string, string>[] = [];
  private readonly derived = new LRUCache<string, { value: unknown; stamp: Stamp; size: number }>({
    maxSize: MAX_HELD,
    sizeCalculation: ({ size }) => Math.min(MAX_HELD / 2, size + 1000),
  });

  /** The size at which each of these files has filled the heap. */
  readonly tooLarge = new Map<string, number>();
  onRead: ((path: string, size: number) => void) | undefined;

  /** `sources` give the value of each kind of fact. With `isOneRun`, nothing is checked again, and so nothing is noted. */
  constructor(
    private readonly sources: Readonly<Record<string, (argument: string) => string>>,
    readonly isOneRun: boolean,
  ) {}

  /** An editor's text takes the place of the file; undefined goes back to the disk. */
  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, text);
    this.forget([path]);
  }

  isInEditor(path: string): boolean {
    return this.texts.has(path);
  }

  /** Facts are cheap, and may rest on any file, so they are all worked out again. */
  forget(paths: Iterable<string> = [...this.hashes.keys()]): void {
    for (const path of paths) this.hashes.delete(path);
    this.facts.clear();
  }

  dropResults(): void {
    this.derived.clear();
  }

  hash(path: string): string {
    return this.note(path, this.peek(path));
  }

  isThere(path: string): boolean {
    return this.isOneRun ? isFile(path) : this.hash(path) !== MISSING;
  }

  fact(kind: string, argument: string): string {
    const key = `${kind}::${argument}`;
    return this.note(key, this.peek(key));
  }

  /** For a file in UTF-8. */
  text(path: string): string {
    this.hash(path);
    return this.texts.get(path) ?? readText(path);
  }

  parse(path: string): XmlDocument {
    return parseDecoded(path, this.decode(path));
  }

  decode(path: string): Decoded {
    const text = this.texts.get(path);
    if (text !== undefined) {
      this.hash(path);
      this.admit(path, text.length);
      return { text, encoding: { name: "utf-8", mark: false } };
    }
    this.note(path, MISSING);
    const bytes = readBytes(path);
    // The file may have changed since it was hashed, and the stamp must be of what was read.
    if (!this.isOneRun || this.hashes.has(path)) this.hashes.set(path, this.note(path, digest(bytes)));
    this.admit(path, bytes.length);
    return decode(path, bytes);
  }

  private admit(path: string, size: number): void {
    if (size < 0.9 * (this.tooLarge.get(path) ?? Infinity)) return this.onRead?.(path, size);
    this.fact("heap", "");
    throw new TooLarge(
      path,
      "this model is too large to be checked in the editor; run modelmerge check on it, with NODE_OPTIONS=--max-old-space-size=8192",
    );
  }

  holds(stamp: Stamp): boolean {
    return Object.entries(stamp).every(([key, hash]) => this.peek(key) === hash);
  }

  record<Value>(compute: () => Value): { value: Value; stamp: Stamp } {
    const recorder = new Map<string, string>();
    this.recorders.push(recorder);
    try {
      return { value: compute(), stamp: Object.fromEntries(recorder) };
    } finally {
      this.recorders.pop();
      for (const [key, hash] of recorder) this.note(key, hash);
    }
  }

  /** A result that is kept, while there is room and its inputs stay as they are. */
  derive<Value>(key: string, compute: () => Value, sizeOf: (value: Value) => number = () => 0): Value {
    const known = this.derived.get(key);
    if (known && this.isOneRun) return known.value as Value;
    if (known && this.holds(known.stamp)) {
      for (const entry of Object.entries(known.stamp)) this.note(...entry);
      return known.value as Value;
    }
    const made = this.record(compute);
    this.derived.set(key, { ...made, size: sizeOf(made.value) });
    return made.value;
  }

  private peek(key: string): string {
    const kind = /^(\w\w+)::/.exec(key)?.[1];
    if (kind)
      return obtain(this.facts, key, () =>
        this.apart(() => this.sources[kind]?.(key.slice(kind.length + 2)) ?? MISSING),
      );
    return obtain(this.hashes, key, () => {
      const content = this.texts.get(key) ?? (isFile(key) ? attempt(() => readBytes(key)) : undefined);
      return content === undefined ? MISSING : digest(content);
    });
  }

  /** Whoever uses a fact depends on its value, not on all that it was worked out from. */
  private apart<Value>(compute: () => Value): Value {
    this.recorders.push(new Map());
    try {
      return compute();
    } finally {
      this.recorders.pop();
    }
  }

  private note(key: string, hash: string): string {
    if (!this.isOneRun) this.recorders.at(-1)?.set(key, hash);
    return hash;
  }
}
