// Keeps what references lead to, in folders with a JSON file for each key.
import { mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { attempt } from "../base/errors";
import type { Target } from "../checks/fault";
import { onFile, readIfPresent, writeBytes } from "../files/disk";

const VERSION = 1;
const MAX_FILES_HELD = 2000;
/** Beyond this many files in the folder, the half that was written first is removed. */
const MAX_FILES_STORED = 40_000;

/** Null where the fragment leads to nothing. */
export type Answer = Target | null;

/** Answers by a key made of all that they depend on. Every folder is read, and the first is added to. */
export class AnswerCache<Kept> {
  misses = 0;
  private readonly excluded = new Set<string>();
  private readonly unsaved = new Map<string, Map<string, Kept>>();
  private readonly held = new LRUCache<string, Map<string, Kept>>({ max: MAX_FILES_HELD });
  /** The keys that have been reset: what other folders say of them no longer counts. */
  private readonly distrusted = new Set<string>();

  constructor(
    public folders: readonly string[],
    private readonly isAnswer: (stored: unknown) => stored is Kept,
  ) {}

  /** `resolve` gives undefined for what it cannot tell, which is not kept. */
  lookUp(file: string, key: string, fragment: string, resolve: () => Kept | undefined): Kept | undefined {
    const answers = this.excluded.has(file) ? undefined : this.answersFor(key);
    if (answers?.has(fragment)) return answers.get(fragment);
    this.misses++;
    const answer = resolve();
    if (answers && answer !== undefined) {
      answers.set(fragment, answer);
      if (this.folders.length) this.unsaved.set(key, answers);
    }
    return answer;
  }

  /** An excluded file is always read. That suits one which changes with every keystroke. */
  exclude(file: string, isExcluded = true): void {
    if (isExcluded) this.excluded.add(file);
    else this.excluded.delete(file);
  }

  reset(key: string): void {
    this.held.delete(key);
    this.unsaved.delete(key);
    this.distrusted.add(key);
    const [first] = this.folders;
    if (first) attempt(() => onFile(first, "written", () => rmSync(pathIn(first, key), { force: true })));
  }

  save(): void {
    const [first] = this.folders;
    const unsaved = [...this.unsaved];
    this.unsaved.clear();
    if (!first || unsaved.length === 0) return;
    onFile(first, "written", () => {
      mkdirSync(first, { recursive: true });
      for (const [key, answers] of unsaved) {
        writeBytes(pathIn(first, key), JSON.stringify({ version: VERSION, answers: [...answers] }), {
          flush: false,
        });
      }
      prune(first);
    });
  }

  private answersFor(key: string): Map<string, Kept> {
    const known = this.unsaved.get(key) ?? this.held.get(key);
    if (known) return known;
    const folders = this.distrusted.has(key) ? this.folders.slice(0, 1) : this.folders;
    const answers = new Map(folders.toReversed().flatMap((folder) => readAnswers(pathIn(folder, key), this.isAnswer)));
    this.held.set(key, answers);
    return answers;
  }
}

/**
 * What fragments lead to in a file, by a key made of that file's content, so that checking one file
 * need not read all those that it refers to.
 */
export class ReferenceCache extends AnswerCache<Answer> {
  constructor(folders: readonly string[]) {
    super(folders, (stored): stored is Answer => stored === null || Array.isArray((stored as Target).lineage));
  }
}

export function prune(folder: string, most = MAX_FILES_STORED): void {
  const names = readdirSync(folder).filter((name) => /^[\w-]{20}\.json$/.test(name));
  if (names.length <= most) return;
  const files = names
    .map((name) => join(folder, name))
    .map((path) => ({ path, written: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }));
  for (const { path } of files.sort((a, b) => b.written - a.written).slice(most / 2)) rmSync(path, { force: true });
}

function pathIn(folder: string, key: string): string {
  return join(folder, `${key}.json`);
}

/** A file that is damaged, or of another version, only costs misses. */
function readAnswers<Kept>(path: string, isAnswer: (stored: unknown) => stored is Kept): [string, Kept][] {
  try {
    const { version, answers } = JSON.parse(Buffer.from(readIfPresent(path) ?? []).toString() || "{}") as {
      version?: number;
      answers: [string, unknown][];
    };
    return version === VERSION ? answers.filter((entry): entry is [string, Kept] => isAnswer(entry[1])) : [];
  } catch {
    return [];
  }
}
