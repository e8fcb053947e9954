import { randomUUID } from "node:crypto";
import { existsSync, lstatSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { attempt, InputError } from "../base/errors";
import { foldersAround } from "../base/paths";
import { onFile, withSlashes } from "../files/disk";
import { contentChanges, entryAt, type FileChange, type Files } from "../files/entry";
import { withLock } from "../files/lock";
import { isModelEntry } from "../files/models/documents";
import { excluder } from "../files/models/recognise";
import { filtered, snapshotOf, type Includes, type Snapshot } from "../files/snapshot";
import { isSkippedFolder } from "../files/walk";
import { gitIgnorer } from "../git/ignored";
import { keepBackup } from "./backups";
import { requireReadable } from "./safeguards";
import { manifestOf, namesIn, StateStore, type SyncState } from "./state";
import { Refusal, targetAt, type Target } from "./targets";

/** Both ends as they are now, and as they last agreed. */
export interface Ends {
  readonly base: Snapshot;
  readonly ours: Snapshot;
  readonly theirs: Snapshot;
}

/** One connection of a project, ready to be used. */
export class Connection {
  readonly store: StateStore;
  readonly target: Target;
  state: SyncState;

  constructor(
    readonly project: string,
    readonly name: string,
  ) {
    this.store = new StateStore(project, name);
    this.state = this.store.read();
    if (!this.store.isAllowed(this.state)) {
      throw new Refusal(
        name,
        `this connection to ${this.state.target} came with the project; agree to it with \`modelmerge sync allow ${name}\``,
      );
    }
    this.target = targetAt(project, this.state.target);
  }

  /** Runs an action while no other process works on this connection, or writes the project. */
  exclusively<Result>(action: () => Result): Result {
    return withLock(this.project, () =>
      withLock(this.store.folder, () => {
        this.state = this.store.read();
        this.settlePush();
        return action();
      }),
    );
  }

  update(part: Partial<SyncState>, files?: Files, along?: readonly FileChange[]): void {
    const state = { ...this.state, ...part };
    if (along?.length || JSON.stringify(state) !== JSON.stringify(this.state))
      this.store.write(state, files?.values(), along);
    this.state = state;
  }

  /** With `mayBeEmpty`, a target without our files is taken for what it seems. */
  read(mayBeEmpty = false): Ends {
    const { project, state, target } = this;
    const isExcluded = excluder("", state.exclude);
    const isIgnored = state.gitignore ? gitIgnorer(project) : undefined;
    const includes: Includes = (path, kind) =>
      kind !== "link" &&
      !path.split("/").some(isSkippedFolder) &&
      !isExcluded(path) &&
      !isIgnored?.(path, kind === "folder");
    // A target within the project, this one or another's, is no part of what is synchronised.
    const inner = namesIn(project).flatMap((name) => {
      const folder = attempt(() => targetAt(project, new StateStore(project, name).read().target))?.folder;
      return folder !== undefined && existsSync(folder)
        ? [withSlashes(relative(realpathSync(project), realpathSync(folder)))]
        : [];
    });
    const isOwn = (path: string): boolean => !inner.some((folder) => `${path}/`.startsWith(`${folder}/`));
    const ours = snapshotOf(project, { includes: (path, kind) => includes(path, kind) && isOwn(path) });
    const base = filtered(this.store.agreedOf(state), (path) => includes(path, "file"));
    const theirs = target.read(includes, [base.entries, ours.entries]);
    requireNoLinks(project, base, ours);
    if (target.folder !== undefined) requireNoLinks(target.folder, base, theirs);
    const isGone = [...theirs.entries.keys()].every(
      (path) => !base.entries.has(path) && !isModelEntry(theirs, path, undefined),
    );
    if (base.entries.size > 0 && isGone && !mayBeEmpty) {
      throw new InputError(
        target.folder ?? state.target,
        "the target has none of the files that it had, so it may not be mounted; reload fills it again",
      );
    }
    return { base, ours, theirs: filtered(theirs, isOwn) };
  }

  /** The project's files and the agreed state change in one step. */
  takeIn({ ours, theirs }: Omit<Ends, "base">, merged: Files): string[] {
    const changes = contentChanges(ours.entries, merged);
    const link = changes.find(({ path, before }) => !before && entryAt(join(this.project, path)));
    if (link) throw new Refusal(join(this.project, link.path), "this is a link, and nothing is written through one");
    requireReadable(this.project, (path) => theirs.nameOf(path), changes);
    keepBackup(this.project, this.name, "project", changes);
    this.update({ agreed: manifestOf(theirs.entries), failure: undefined }, theirs.entries, changes);
    return changes.map(({ path }) => join(this.project, path));
  }

  /** The intent is saved first, so that after a kill the target can be asked whether it took the push. */
  send(changes: readonly FileChange[], agreed: Files): void {
    if (changes.length === 0) return this.update({ agreed: manifestOf(agreed), failure: undefined }, agreed);
    keepBackup(this.project, this.name, "target", changes);
    const id = randomUUID();
    this.update({ pushing: { id, files: manifestOf(agreed) } }, agreed);
    try {
      this.target.write(changes, id);
    } finally {
      this.settlePush();
    }
  }

  private settlePush(): void {
    const { pushing } = this.state;
    if (!pushing) return;
    // An empty mount point must not be heard to say no.
    const isTaken = this.target.took(pushing.id);
    if (!isTaken) this.read();
    this.update({ pushing: undefined, ...(isTaken && { agreed: pushing.files, failure: undefined }) });
    this.target.forget(pushing.id);
  }
}

/** Links are not followed, so an agreed file that is now behind one would seem deleted. */
function requireNoLinks(folder: string, agreed: Snapshot, now: Snapshot): void {
  const missing = [...agreed.entries.keys()].filter((path) => !now.entries.has(path));
  for (const path of new Set(
    missing.flatMap((one) => [...foldersAround(one).map((outer) => outer.slice(0, -1)), one]),
  )) {
    const place = join(folder, path);
    if (attempt(() => onFile(place, "read", () => lstatSync(place).isSymbolicLink())))
      throw new Refusal(place, "this has become a link, and nothing is read or written through one");
  }
}
