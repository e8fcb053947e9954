// Connect, push, pull and reload.
import { present } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { count } from "../base/words";
import { subjectOf } from "../diff/subject";
import { mergeDecisions, openConflicts, soundOutcome } from "../engine/engine";
import { Changed } from "../files/disk";
import { contentChanges, type Files } from "../files/entry";
import { Busy, withLock } from "../files/lock";
import { isModelEntry } from "../files/models/documents";
import { findRules } from "../files/models/knowledge";
import { compareSets, entriesOf } from "../files/models/sets";
import { describeConflict } from "../present/questions";
import type { Confirmation, Side, SyncRequest, SyncResult } from "../protocol";
import { BACKUP_DAYS, backupsOf } from "./backups";
import { Connection, type Ends } from "./connection";
import { restore } from "./restore";
import { deletionsFrom, requireReadable } from "./safeguards";
import { freshState, namesIn, StateStore, type SyncState } from "./state";
import { requireStrategy } from "./strategies";
import { kindOfTarget, Refusal, targetAt } from "./targets";

/** Does what a request asks. Trouble is thrown; a refusal is a result. */
export function perform(request: SyncRequest): SyncResult {
  try {
    if (request.kind === "restore") return restore(request);
    if (request.kind === "backups") {
      const backups = backupsOf(request.project, request.name);
      return { status: "done", message: `${request.name} has ${count(backups.length, "backup")}.`, backups };
    }
    return request.kind === "push" || request.kind === "pull" || request.kind === "reload"
      ? transfer(request)
      : arrange(request);
  } catch (error) {
    if (error instanceof Refusal || error instanceof Busy || error instanceof Changed)
      return { status: "refused", message: error.message };
    throw error;
  }
}

function arrange(request: SyncRequest): SyncResult {
  const { project, name } = request;
  const store = new StateStore(project, name);
  const settle = (state: SyncState, message: string): SyncResult => {
    requireStrategy(state.strategy, kindOfTarget(state.target));
    store.setAllowed(state, true);
    store.write(state);
    return { status: "done", message };
  };
  return withLock(project, (): SyncResult => {
    if (request.kind === "connect") {
      if (namesIn(project, false).includes(name))
        throw new Refusal(name, `this is connected to ${store.read().target} already; disconnect it first`);
      targetAt(project, request.target).read(() => false);
      return settle(freshState(request), `${name} is connected to ${request.target}. Nothing has been copied.`);
    }
    if (request.kind === "disconnect") {
      // A state that cannot be read can still be given up.
      const state = namesIn(project, false).includes(name) ? attempt(() => store.read()) : store.read();
      if (state) store.setAllowed(state, false);
      store.write(undefined);
      return { status: "done", message: `${name} is disconnected. Nothing has been deleted.` };
    }
    if (request.kind === "allow")
      return settle(store.read(), `${name} may now be synchronised with ${store.read().target}.`);
    const { state } = new Connection(project, name);
    if (request.kind === "strategy")
      return settle({ ...state, strategy: request.strategy }, `${name} now has the strategy ${request.strategy}.`);
    return settle(
      { ...state, paused: request.kind === "pause" },
      `${name} is ${request.kind === "pause" ? "paused" : "resumed"}.`,
    );
  });
}

function transfer(request: SyncRequest): SyncResult {
  const connection = new Connection(request.project, request.name);
  const confirmed = "confirmed" in request ? request.confirmed : undefined;
  return connection.exclusively(() => {
    if (connection.state.paused) throw new Refusal(request.name, "this connection is paused; resume it first");
    try {
      const result =
        request.kind === "pull"
          ? pull(connection, request.prefer, confirmed)
          : connection.target.writing(() => (request.kind === "push" ? push : reload)(connection, confirmed));
      if (result.status === "conflicts") connection.update({ failure: result.message });
      return result;
    } catch (error) {
      if (error instanceof InputError && !(error instanceof Busy))
        attempt(() => connection.update({ failure: error.message }));
      throw error;
    }
  });
}

function pull(connection: Connection, preferred: Side | undefined, confirmed: Confirmation | undefined): SyncResult {
  const ends = connection.read();
  const merged = mergeOf(ends, connection.name, preferred);
  if ("status" in merged) return merged;
  const { items, isMost } = deletionsFrom(ends.ours, merged);
  if (isMost && !isConfirmed(items, confirmed))
    return {
      status: "confirm",
      message: `The pull would delete most of the project, as ${connection.name} no longer has these.`,
      items,
    };
  const files = connection.takeIn(ends, merged);
  const gone = [...ends.ours.entries.keys()].filter((path) => !merged.has(path));
  const deleted = gone.length
    ? ` Deleted: ${gone.slice(0, 10).join(", ")}${gone.length > 10 ? " and more" : ""}. A backup is kept for ${BACKUP_DAYS} days.`
    : "";
  return {
    status: "done",
    files,
    message: files.length
      ? `${count(files.length, "file")} pulled from ${connection.name}.${deleted}`
      : `${connection.name} has nothing new.`,
  };
}

function push(connection: Connection, confirmed: Confirmation | undefined): SyncResult {
  const ends = connection.read();
  const { name } = connection;
  const merged = mergeOf(ends, name);
  if ("status" in merged) return merged;
  const { ours, theirs } = ends;
  const changes = contentChanges(theirs.entries, merged);
  requireReadable(ours.folder, (path) => theirs.nameOf(path), contentChanges(ours.entries, merged));
  requireReadable(ours.folder, (path) => ours.nameOf(path), changes);
  if (deletionsFrom(ours, merged).isMost)
    throw new Refusal(
      name,
      "most of the project is gone from this target; reload puts it back, and pull deletes it here too",
    );
  const { items } = deletionsFrom(theirs, merged);
  if (items.length && !isConfirmed(items, confirmed))
    return { status: "confirm", message: `The push would delete these from ${name}.`, items };
  // A push never deletes a file from the project. If the target's changes would, they all wait for a pull.
  const waits = [...ours.entries.keys()].some((path) => !merged.has(path));
  const isBehind = contentChanges(ends.base.entries, theirs.entries).length > 0;
  const files = isBehind && !waits ? connection.takeIn(ends, merged) : [];
  connection.send(changes, waits ? ours.entries : merged);
  const pulled = waits
    ? "; what was deleted there waits for a pull"
    : files.length
      ? `, after merging ${count(files.length, "file")} from it`
      : "";
  return {
    status: "done",
    files,
    message: changes.length
      ? `${count(changes.length, "file")} pushed to ${name}${pulled}.`
      : `${name} has all of the project's changes${pulled}.`,
  };
}

/** The target's other files stay, unless the project has or had them. */
function reload(connection: Connection, confirmed: Confirmation | undefined): SyncResult {
  const { base, ours, theirs } = connection.read(true);
  const { rules } = findRules(undefined, [ours.folder]);
  const kept = [...theirs.entries].filter(([path]) => !base.entries.has(path) && !isModelEntry(theirs, path, rules));
  const changes = contentChanges(theirs.entries, new Map([...kept, ...ours.entries]));
  requireReadable(ours.folder, (path) => ours.nameOf(path), changes);
  const items = changes.map(
    ({ path, before, after }) => `${path} is ${!before ? "added" : after ? "replaced" : "deleted"}`,
  );
  if (!isConfirmed(items, confirmed)) {
    return {
      status: "confirm",
      message: `A reload replaces the models in ${connection.name} with the project's, and what was changed there is lost.`,
      items,
    };
  }
  connection.send(changes, ours.entries);
  return { status: "done", message: `${connection.name} is reloaded: ${count(changes.length, "file")} changed.` };
}

/** Where only one end has changed, its files stand as they are. */
function mergeOf(ends: Ends, name: string, preferred?: Side): Files | SyncResult {
  const { base, ours, theirs } = ends;
  if (
    contentChanges(base.entries, theirs.entries).length === 0 ||
    contentChanges(ours.entries, theirs.entries).length === 0
  )
    return ours.entries;
  if (contentChanges(base.entries, ours.entries).length === 0) return theirs.entries;
  const set = compareSets(ends);
  const { comparison } = set;
  const decisions = mergeDecisions(comparison, { prefer: preferred });
  const items = openConflicts(comparison, decisions).map(
    (one) => `${subjectOf(present(one.ours[0])).file?.path ?? ""}: ${describeConflict(comparison, one)}`,
  );
  if (items.length)
    return { status: "conflicts", message: `The project and ${name} have ${count(items.length, "conflict")}.`, items };
  return entriesOf(set, soundOutcome(comparison, decisions, name));
}

function isConfirmed(items: readonly string[], confirmed: Confirmation | undefined): boolean {
  const seen = new Set(typeof confirmed === "object" ? confirmed : []);
  return typeof confirmed === "object" ? items.every((item) => seen.has(item)) : confirmed === true;
}
