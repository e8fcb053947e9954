import { InputError, messageOf } from "../base/errors";
import type { Confirmation, PendingObject, StrategyInfo, SyncResult, TargetKind } from "../protocol";

/** What a strategy can have done for its connection. */
export interface SyncHost {
  push(confirmed?: Confirmation): Promise<SyncResult>;
  pull(confirmed?: Confirmation): Promise<SyncResult>;
  reload(confirmed?: Confirmation): Promise<SyncResult>;
  /** Waits until the project is checked. */
  hasErrors(): Promise<boolean>;
  /** Says why changes have not gone out; undefined once they have. */
  holdBack(reason: string | undefined): void;
}

/** Decides when the changes of one connection go out. */
export interface Strategy {
  /** The connection is ready: it is new, has been resumed, or the workspace has been opened. */
  connected(): void;
  changed(objects: readonly PendingObject[]): void;
  deleted(objects: readonly PendingObject[]): void;
  /** These three are the user's requests. */
  update(confirmed?: Confirmation): Promise<SyncResult>;
  pull(confirmed?: Confirmation): Promise<SyncResult>;
  reload(confirmed?: Confirmation): Promise<SyncResult>;
  dispose(): void;
}

const QUIET_MS = 1000;

export const STRATEGIES: readonly (StrategyInfo & { create(host: SyncHost): Strategy })[] = [
  {
    id: "manual",
    name: "Manual",
    description: "Changes wait until you push.",
    kinds: ["folder", "branch"],
    create: manual,
  },
  {
    id: "on-save",
    name: "On save",
    description: "Changes are pushed a moment after you save, unless the project has errors.",
    kinds: ["folder", "branch"],
    create: onSave,
  },
];

export function requireStrategy(id: string, kind: TargetKind): (typeof STRATEGIES)[number] {
  const fitting = STRATEGIES.filter(({ kinds }) => kinds.includes(kind));
  const strategy = fitting.find((one) => one.id === id);
  if (!strategy)
    throw new InputError(id, `the strategies for a ${kind} are ${fitting.map((one) => one.id).join(" and ")}`);
  return strategy;
}

/** The buffer is the difference from the agreed state, so there is nothing to keep here. */
function manual(host: SyncHost): Strategy {
  const wait = (): void => undefined;
  return {
    connected: wait,
    changed: wait,
    deleted: wait,
    dispose: wait,
    update: (confirmed) => host.push(confirmed),
    pull: (confirmed) => host.pull(confirmed),
    reload: (confirmed) => host.reload(confirmed),
  };
}

/** It never confirms a deletion, and connecting alone sends nothing. */
function onSave(host: SyncHost): Strategy {
  let timer: NodeJS.Timeout | undefined;
  const send = async (own: NodeJS.Timeout | undefined): Promise<string | undefined> => {
    if (await host.hasErrors()) return "The project has errors.";
    const result = own === timer ? await host.push() : undefined;
    return result?.status === "confirm"
      ? "Deleting needs your confirmation: push by hand."
      : result?.status === "done"
        ? undefined
        : result?.message;
  };
  const later = (): void => {
    clearTimeout(timer);
    timer = setTimeout(
      () =>
        void send(timer)
          .catch(messageOf)
          .then((reason) => host.holdBack(reason)),
      QUIET_MS,
    );
  };
  return { ...manual(host), changed: later, deleted: later, dispose: () => (clearTimeout(timer), (timer = undefined)) };
}
