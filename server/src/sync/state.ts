import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { lazily } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { entryIn } from "../evolve/mapping";
import { onFile, readIfPresent, readText } from "../files/disk";
import { entryAt, entryOf, hashOf, type Entry, type FileChange, type Files } from "../files/entry";
import { settleSave } from "../files/journal";
import { OWN_FOLDER } from "../files/lock";
import { RULES_FILE, rulesAt } from "../files/models/knowledge";
import { withSmallDrive } from "../files/names";
import type { Snapshot } from "../files/snapshot";
import { saveFiles } from "../files/transaction";
import type { Rules } from "../knowledge/rules";
import { parseJson } from "../syntax/json/read";
import { fileNameFor, stateHome } from "./home";

const stateSchema = lazily(() => {
  const manifest = z.array(z.tuple([z.string(), z.string().check(z.regex(/^[\da-f]{40}$/))]));
  return z.object({
    version: z.literal(1),
    target: z.string(),
    strategy: z.string(),
    exclude: z.array(z.string()),
    /** Whether what .gitignore names is left out. */
    gitignore: z.optional(z.boolean()),
    paused: z.boolean(),
    /** The path and hash of each file, as both ends last had them. */
    agreed: z.optional(manifest),
    /** A push that was begun: if the target took it, its files are the agreed ones. */
    pushing: z.optional(z.object({ id: z.string().check(z.regex(/^[\w-]+$/)), files: manifest })),
    failure: z.optional(z.string()),
  });
});
export type SyncState = Readonly<z.infer<ReturnType<typeof stateSchema>>>;

const NAME = /^[\p{L}\d][\p{L}\d_.-]{0,63}$/u;

/** What a project keeps of one connection: a state file, and a copy of each agreed file under its hash. */
export class StateStore {
  private readonly inner: string;
  readonly folder: string;

  constructor(
    readonly project: string,
    readonly name: string,
  ) {
    if (!NAME.test(name))
      throw new InputError(
        name,
        "a connection's name starts with a letter or a digit, and has only those, dots, dashes and underscores",
      );
    this.inner = `${OWN_FOLDER}/sync/${name}`;
    this.folder = join(project, this.inner);
  }

  /** Its own state, or else a fresh one for a connection that the project's rules declare. */
  find(): SyncState | undefined {
    settleSave(this.project);
    const path = join(this.folder, "state.json");
    if (existsSync(path)) return parseJson(path, readText(path), stateSchema());
    const declared = entryIn(declaredIn(this.project), this.name);
    return declared && freshState(declared);
  }

  read(): SyncState {
    const state = this.find();
    if (!state)
      throw new InputError(
        this.project,
        `there is no connection named ${this.name}; \`modelmerge sync status\` lists them`,
      );
    return state;
  }

  /** Saves the state, the copies that it needs of `files`, and changes to the project's own files, all in one step. */
  write(state: SyncState | undefined, files: Iterable<Entry> = [], along: readonly FileChange[] = []): void {
    const own = (path: string): Entry | undefined => entryAt(join(this.project, path));
    const change = (path: string, after: Entry | undefined): FileChange => ({ path, before: own(path), after });
    const needed = new Set([...(state?.agreed ?? []), ...(state?.pushing?.files ?? [])].map(([, hash]) => hash));
    const stored = new Set(existsSync(join(this.folder, "objects")) ? readdirSync(join(this.folder, "objects")) : []);
    const fresh = new Map(
      [...files]
        .filter((entry) => needed.has(entry.hash()) && !stored.has(entry.hash()))
        .map((entry) => [entry.hash(), entry]),
    );
    const isLast = !state && namesIn(this.project, false).every((name) => name === this.name);
    const ignore = `${OWN_FOLDER}/.gitignore`;
    saveFiles(this.project, [
      ...along,
      ...[...fresh].map(([hash, entry]) => change(`${this.inner}/objects/${hash}`, { ...entry, mode: "file" })),
      ...[...stored]
        .filter((hash) => !needed.has(hash))
        .map((hash) => change(`${this.inner}/objects/${hash}`, undefined)),
      change(`${this.inner}/state.json`, state && entryOf(Buffer.from(`${JSON.stringify(state)}\n`))),
      ...(isLast ? [change(ignore, undefined)] : own(ignore) ? [] : [change(ignore, entryOf(Buffer.from("*\n")))]),
    ]);
  }

  agreedOf({ agreed = [] }: SyncState): Snapshot {
    const entryFor = (hash: string): Entry => ({
      mode: "file",
      hash: () => hash,
      read: () => {
        const bytes = readIfPresent(join(this.folder, "objects", hash));
        if (!bytes || hashOf(bytes) !== hash)
          throw new InputError(this.folder, "the copy of the agreed state is damaged; disconnect and connect again");
        return bytes;
      },
    });
    return {
      folder: this.project,
      entries: new Map(agreed.map(([path, hash]) => [path, entryFor(hash)])),
      nameOf: (path) => `${path} (last agreed)`,
    };
  }

  /** The user's consent is kept outside the project, so that no repository can bring it along. */
  isAllowed(state: SyncState): boolean {
    return this.consentsFor(state).some(existsSync);
  }

  setAllowed(state: SyncState, isAllowed: boolean): void {
    for (const path of this.consentsFor(state)) {
      onFile(path, "written", () =>
        isAllowed
          ? (mkdirSync(dirname(path), { recursive: true }), writeFileSync(path, ""))
          : rmSync(path, { force: true }),
      );
    }
  }

  /** One for each way to write the drive letter. */
  private consentsFor({ target, strategy, exclude }: SyncState): string[] {
    const small = withSmallDrive(realpathSync(this.project));
    const spellings = new Set([small, small.charAt(0).toUpperCase() + small.slice(1)]);
    return [...spellings].map((project) =>
      join(stateHome(), "allowed", fileNameFor([project, this.name, target, strategy, exclude])),
    );
  }
}

export function freshState({
  target,
  strategy = "manual",
  exclude = [],
  gitignore = true,
}: {
  target: string;
  strategy?: string | undefined;
  exclude?: readonly string[] | undefined;
  gitignore?: boolean | undefined;
}): SyncState {
  return { version: 1, target, strategy, exclude: [...exclude], gitignore, paused: false };
}

export function manifestOf(files: Files): NonNullable<SyncState["agreed"]> {
  return [...files].map(([path, entry]) => [path, entry.hash()]);
}

export function namesIn(project: string, withDeclared = true): string[] {
  const folder = join(project, OWN_FOLDER, "sync");
  const own = existsSync(folder)
    ? readdirSync(folder).filter((name) => existsSync(join(folder, name, "state.json")))
    : [];
  return [...new Set([...own, ...Object.keys((withDeclared && attempt(() => declaredIn(project))) || {})])]
    .filter((name) => NAME.test(name))
    .sort();
}

function declaredIn(project: string): Rules["connections"] {
  return existsSync(join(project, RULES_FILE)) ? rulesAt(join(project, RULES_FILE)).connections : undefined;
}
