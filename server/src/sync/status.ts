import { existsSync } from "node:fs";
import { groupBy, present } from "../base/collections";
import { attempt, InputError, orError } from "../base/errors";
import { isOfElement, subjectOf } from "../diff/subject";
import { contentChanges } from "../files/entry";
import { writersOf } from "../files/lock";
import { compareSets } from "../files/models/sets";
import type { Snapshot } from "../files/snapshot";
import { pathOf, typeLabelOf } from "../model/names";
import type { ConnectionStatus, PendingObject } from "../protocol";
import { Connection } from "./connection";
import { freshState, namesIn, StateStore } from "./state";
import { kindOfTarget } from "./targets";

/** With `mayLook` false, as in an untrusted workspace, no target is touched. */
export function statusesIn(project: string, mayLook = true, only?: string): ConnectionStatus[] {
  if (only !== undefined) new StateStore(project, only).read();
  return (only === undefined ? namesIn(project) : [only]).map((name) => statusOf(project, name, mayLook));
}

function statusOf(project: string, name: string, mayLook: boolean): ConnectionStatus {
  const store = new StateStore(project, name);
  const isBusy = existsSync(store.folder) && writersOf(store.folder).length > 0;
  const stored = orError(() => store.read());
  const state = stored instanceof InputError ? { ...freshState({ target: "" }), failure: stored.message } : stored;
  const { target, strategy, paused, failure } = state;
  const allowed = store.isAllowed(state);
  const look = (): Pick<ConnectionStatus, "equality" | "pending" | "incoming"> => {
    const connection = new Connection(project, name);
    if (state.pushing) connection.exclusively(() => undefined);
    const { base, ours, theirs } = connection.read();
    const differ = (a: Snapshot, b: Snapshot): boolean => contentChanges(a.entries, b.entries).length > 0;
    if (!differ(ours, theirs)) return { equality: "equal", pending: [], incoming: [] };
    const equality = !differ(base, theirs) ? "project-ahead" : differ(base, ours) ? "diverged" : "target-ahead";
    return { equality, pending: objectsBetween(base, ours), incoming: objectsBetween(base, theirs) };
  };
  const found = allowed && mayLook && !isBusy ? orError(look) : undefined;
  const seen = found instanceof InputError ? undefined : found;
  const message =
    found instanceof InputError
      ? found.message
      : !mayLook
        ? "The workspace is not trusted."
        : (failure ?? (allowed ? undefined : "It came with the project, and waits for you to allow it."));
  const idle = seen?.equality === "equal" ? "synchronised" : failure === undefined ? "not-synchronised" : "failed";
  return {
    ...{ project, name, target, kind: kindOfTarget(target), strategy, allowed },
    state: isBusy ? "in-progress" : paused ? "paused" : idle,
    ...(seen ?? { equality: "unknown", pending: [], incoming: [] }),
    ...(message !== undefined && idle !== "synchronised" && { message }),
  };
}

/** A file that differs only in its layout, or that cannot be read as a model, counts as one object. */
function objectsBetween(old: Snapshot, now: Snapshot): PendingObject[] {
  const changes = contentChanges(old.entries, now.entries);
  const differences = changes.length
    ? (attempt(() => compareSets({ ours: old, theirs: now }))?.comparison.differences ?? [])
    : [];
  const objects = [...groupBy(differences, ({ element }) => element).values()].map((group): PendingObject => {
    const node = subjectOf(present(group[0]));
    const kind = group.find(isOfElement)?.kind;
    const isFile = node.kind === "file" || node.file?.document.plain !== undefined;
    return {
      change: kind === "add" ? "added" : kind === "delete" ? "deleted" : "changed",
      file: node.file?.path ?? "",
      type: isFile ? "File" : typeLabelOf(node),
      path: isFile ? "" : pathOf(node),
    };
  });
  const told = new Set(
    differences.flatMap(({ element }) => [element.base, element.theirs].map((node) => node?.file?.path)),
  );
  const rest = changes.filter(({ path }) => !told.has(path));
  return [
    ...objects,
    ...rest.map(({ path, before, after }): PendingObject => ({
      change: !before ? "added" : after ? "changed" : "deleted",
      file: path,
      type: "File",
      path: "",
    })),
  ];
}
