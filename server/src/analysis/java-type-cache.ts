// Keeps what the names in Java sources mean in the folders of the reference cache.
import type { Meaning, TypeCache } from "../model/references/java-scope";
import { digest } from "./inputs";
import { AnswerCache } from "./reference-cache";

/** Part of every key. Raise it when a name would resolve otherwise, or `Meaning` gets another form. */
const VERSION = "java types 1";

export class JavaTypeCache implements TypeCache {
  private readonly cache: AnswerCache<Meaning>;

  /** Every folder is read, and the first is added to. */
  constructor(folders: readonly string[]) {
    this.cache = new AnswerCache(folders, isMeaning);
  }

  get misses(): number {
    return this.cache.misses;
  }

  keyOf(text: string): string {
    return digest(`${VERSION}\n${text}`);
  }

  lookUp(file: string, key: string, name: string, resolve: () => Meaning): Meaning {
    return this.cache.lookUp(file, key, name, resolve) ?? resolve();
  }

  save(): void {
    this.cache.save();
  }
}

function isMeaning(stored: unknown): stored is Meaning {
  const { types, imports } = (stored ?? {}) as Partial<Record<keyof Meaning, unknown>>;
  return [types, imports].every((list) => Array.isArray(list) && list.every((one) => typeof one === "string"));
}
