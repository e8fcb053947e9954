// Keeps committed markers on disk.
import { createHash } from "node:crypto";
import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { messageOf } from "../base/errors";
import type { ObjectId, Packed } from "./marker";

const VERSION = 1;
/** The journal is written afresh once it is this many times as long as what it holds. */
const MAX_GROWTH = 3;
const MIN_REWRITE_BYTES = 1_000_000;

/** All that is stored of a top object: its markers, and a note from whoever made them. */
export type Entry = readonly [top: ObjectId, markers: readonly Packed[], note: unknown];

/** One line. A commit settles the objects that were being written; only a recovery settles those in doubt. */
type Line =
  | { readonly version: number; readonly project: string }
  | { readonly writing: readonly ObjectId[] }
  | { readonly commit: readonly Entry[] }
  | { readonly doubt: readonly ObjectId[] };

export interface Stored {
  readonly entries: ReadonlyMap<ObjectId, Entry>;
  readonly doubt: ReadonlySet<ObjectId>;
}

/** A project's commits, as lines with a checksum that are only ever appended. No failure of it stops the store. */
export class Journal {
  private length = 0;
  private rewrittenLength = 0;
  private isBroken = false;

  constructor(
    private readonly path: string,
    private readonly project: string,
    private readonly warn: (message: string) => void,
  ) {}

  get isLong(): boolean {
    return this.length > Math.max(MIN_REWRITE_BYTES, MAX_GROWTH * this.rewrittenLength);
  }

  /** Reads what is stored, and leaves the file ready for more. A damaged file counts as empty. */
  open(): Stored {
    const entries = new Map<ObjectId, Entry>();
    let [doubt, writing] = [new Set<ObjectId>(), new Set<ObjectId>()];
    let isWhole: boolean;
    try {
      const lines = readFileSync(this.path, "utf8").split("\n");
      // What follows the last line end is a line that a crash cut short.
      isWhole = lines.pop() === "";
      const [head, ...rest] = lines.map(parseLine);
      if (!head || !("version" in head) || head.version !== VERSION || head.project !== this.project)
        throw new Error("it is of another version");
      for (const line of rest) {
        if ("writing" in line) for (const top of line.writing) writing.add(top);
        if ("doubt" in line) doubt = new Set(line.doubt);
        if (!("commit" in line)) continue;
        for (const entry of line.commit) entries.set(entry[0], entry);
        writing = new Set();
      }
      this.length = lines.reduce((sum, { length }) => sum + length, 0);
      this.rewrittenLength = lines.reduce((most, { length }) => Math.max(most, length), 0);
    } catch (error) {
      if (!messageOf(error).startsWith("ENOENT"))
        this.warn(`The stored markers in ${this.path} are rebuilt: ${messageOf(error)}`);
      [isWhole, doubt, writing] = [false, new Set(), new Set()];
      entries.clear();
    }
    const stored = { entries, doubt: new Set([...doubt, ...writing]) };
    if (!isWhole || writing.size) this.rewrite([...entries.values()], stored.doubt);
    return stored;
  }

  append(line: Line): void {
    const text = formatLine(line);
    this.length += text.length;
    if (!this.isBroken) this.attempt(() => appendFileSync(this.path, text));
  }

  rewrite(entries: readonly Entry[], doubt: ReadonlySet<ObjectId>): void {
    const text = [{ version: VERSION, project: this.project }, { commit: entries }, { doubt: [...doubt] }]
      .map(formatLine)
      .join("");
    this.length = this.rewrittenLength = text.length;
    this.isBroken = false;
    this.attempt(() => {
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileAtomic.sync(this.path, text, { fsync: false });
    });
  }

  /** After a failed write the file has a gap, so nothing is added until it is written afresh. */
  private attempt(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.isBroken = true;
      this.warn(`Markers are not stored in ${this.path}: ${messageOf(error)}`);
    }
  }
}

function checksum(json: string): string {
  return createHash("sha1").update(json).digest("hex").slice(0, 12);
}

function formatLine(line: Line): string {
  const json = JSON.stringify(line);
  return `${checksum(json)} ${json}\n`;
}

function parseLine(line: string): Line {
  const json = line.slice(13);
  if (checksum(json) !== line.slice(0, 12)) throw new Error("a line is damaged");
  return JSON.parse(json) as Line;
}
