// An index of the long ids in files that refer to each other. It holds 64 bits of hash for each, and no text or node.
import { LINKED_ID } from "../checks/fault";
import { startTagTest } from "../syntax/xml/table";
import type { XmlDocument } from "../syntax/xml/tree";

export interface IndexedFile {
  readonly number: number;
  /** The numbers of the files with which it has an id in common, or had one. */
  readonly sharesWith: Set<number>;
  content: string;
  /** If so, the index still has the ids of its earlier contents. */
  hasChanged: boolean;
}

const ID = /\s(?:xmi:id|id|uuid|uid)\s*=\s*["']/g;

export function idsIn(text: string): string[] {
  return text.match(new RegExp(`(?<=${ID.source})(?:(?<=")[^"]+|(?<=')[^']+)`, "g")) ?? [];
}

/** Beyond this many ids, all are forgotten and gathered again. */
const MAX_IDS = 4_000_000;

// The columns of an entry. The last is the file's number, negative unless the id is an element's xmi:id, and 0 where the entry is free.
const [LOW, HIGH, FILE, WIDTH] = [0, 1, 2, 4];

export class IdIndex {
  private entries = new Int32Array(WIDTH << 10);
  private count = 0;
  private readonly byPath = new Map<string, IndexedFile>();
  private files: IndexedFile[] = [];
  /** The hash that was last worked out. */
  private low = 0;
  private high = 0;

  /** `read` is only called where the file has not been indexed with this `content`, which is a hash of it. */
  fileAt(path: string, content: string, read: () => XmlDocument | undefined): IndexedFile {
    const known = this.byPath.get(path);
    if (known?.content === content) return known;
    const document = read();
    const file = known ?? { number: this.files.length + 1, sharesWith: new Set(), content, hasChanged: false };
    if (known) Object.assign(known, { content, hasChanged: true });
    this.files[file.number - 1] = file;
    this.byPath.set(path, file);
    if (document) this.addAll(file, document);
    return file;
  }

  /** False where it cannot know: for a short id, and for a file that has changed. */
  hasXmiId({ number, hasChanged }: IndexedFile, id: string): boolean {
    if (hasChanged) return false;
    this.hash(id, 0, id.length);
    for (let at = this.placeOf(this.low); this.entries[at + FILE]; at = this.after(at))
      if (this.hasHashAt(at) && this.entries[at + FILE] === number) return true;
    return false;
  }

  /** To be called between checks. */
  trim(): void {
    if (this.count <= MAX_IDS) return;
    this.entries = new Int32Array(WIDTH << 10);
    this.count = 0;
    this.files = [];
    this.byPath.clear();
  }

  private addAll(file: IndexedFile, { text, table }: XmlDocument): void {
    const isInTag = table && startTagTest(table);
    for (ID.lastIndex = 0; ID.test(text);) {
      const start = ID.lastIndex;
      const end = text.indexOf(text.charAt(start - 1), start);
      if (end - start < LINKED_ID) continue;
      this.hash(text, start, end);
      this.add(file, text.startsWith(":id=", start - 5) && isInTag?.(start) === true);
    }
  }

  private add(file: IndexedFile, isXmiId: boolean): void {
    let at = this.placeOf(this.low);
    for (; this.entries[at + FILE]; at = this.after(at)) {
      const other = this.hasHashAt(at) ? this.files[Math.abs(this.entries[at + FILE] ?? 0) - 1] : undefined;
      if (other === file) return;
      if (other) file.sharesWith.add(other.number);
      other?.sharesWith.add(file.number);
    }
    this.put(at, this.low, this.high, isXmiId ? file.number : -file.number);
    if (3 * WIDTH * ++this.count > 2 * this.entries.length) this.grow();
  }

  private grow(): void {
    const old = this.entries;
    this.entries = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += WIDTH) {
      if (!old[from + FILE]) continue;
      let at = this.placeOf(old[from + LOW] ?? 0);
      while (this.entries[at + FILE]) at = this.after(at);
      this.put(at, old[from + LOW] ?? 0, old[from + HIGH] ?? 0, old[from + FILE] ?? 0);
    }
  }

  private put(at: number, low: number, high: number, file: number): void {
    this.entries[at + LOW] = low;
    this.entries[at + HIGH] = high;
    this.entries[at + FILE] = file;
  }

  private hasHashAt(at: number): boolean {
    return this.entries[at + LOW] === this.low && this.entries[at + HIGH] === this.high;
  }

  private placeOf(low: number): number {
    return (low * WIDTH) & (this.entries.length - 1);
  }

  private after(at: number): number {
    return (at + WIDTH) & (this.entries.length - 1);
  }

  private hash(text: string, start: number, end: number): void {
    let [low, high] = [1, 1];
    for (let at = start; at < end; at++) {
      const code = text.charCodeAt(at);
      low = Math.imul(low ^ code, 0x85ebca6b);
      low ^= low >>> 15;
      high = Math.imul(high ^ code, 0xc2b2ae35);
      high ^= high >>> 13;
    }
    this.low = low;
    this.high = high;
  }
}
