// The connections of the editor's workspace.
import { groupBy, obtain } from "../base/collections";
import { isInside } from "../files/disk";
import { withSmallDrive } from "../files/names";
import type { LiveWorkspace } from "../projects/live-workspace";
import type { Connections, ConnectionStatus, SyncRequest, SyncResult } from "../protocol";
import { namesIn } from "./state";
import { requireStrategy, STRATEGIES, type Strategy } from "./strategies";

/** Does the work somewhere else, and gives it up when the signal says so. */
export interface SyncRunner {
  perform(request: SyncRequest, signal: AbortSignal): Promise<SyncResult>;
  statuses(project: string, mayLook: boolean): Promise<ConnectionStatus[]>;
}

interface Live {
  readonly id: string;
  readonly strategy: Strategy;
  heldBack?: string | undefined;
}

const VERBS = {
  push: "Push to",
  pull: "Pull from",
  reload: "Reload",
  restore: "Restore a backup of",
  backups: "List the backups of",
} as Readonly<Record<string, string | undefined>>;

/** Keeps the status of the workspace's connections current, and tells their strategies what happens. */
export class SyncManager {
  trusted = false;
  private readonly statuses = new Map<string, readonly ConnectionStatus[]>();
  private readonly live = new Map<string, Live>();
  private readonly running = new Set<string>();
  private looking: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly workspace: LiveWorkspace,
    private readonly runner: SyncRunner,
    private readonly publish: (connections: Connections) => void,
  ) {}

  get connections(): Connections {
    const connections = [...this.statuses.values()].flat().map((status): ConnectionStatus => {
      const heldBack = status.pending.length ? this.live.get(keyOf(status))?.heldBack : undefined;
      return {
        ...status,
        ...(heldBack && { message: `Held back. ${heldBack}` }),
        ...(this.running.has(keyOf(status)) && { state: "in-progress" }),
      };
    });
    return {
      connections,
      strategies: STRATEGIES.map(({ id, name, description, kinds }) => ({ id, name, description, kinds })),
    };
  }

  /** Looks at the connections of all projects, or of those in which some files were saved. */
  refresh(saved?: readonly string[]): Promise<Connections> {
    const look = async (): Promise<Connections> => {
      const projects = this.workspace.activity.projects.map(({ id }) => id);
      for (const project of this.statuses.keys()) if (!projects.includes(project)) this.take(project, [], false);
      for (const project of projects.filter((one) => saved?.some((path) => isInside(one, path)) ?? true))
        this.take(
          project,
          namesIn(project).length ? await this.runner.statuses(project, this.trusted) : [],
          saved !== undefined,
        );
      this.publish(this.connections);
      return this.connections;
    };
    const looked = this.looking.then(look);
    this.looking = looked.catch(() => undefined);
    return looked;
  }

  /** A push, a pull and a reload go to the connection's strategy, which decides what to do. */
  async request(given: SyncRequest): Promise<SyncResult> {
    const request = { ...given, project: withSmallDrive(given.project) };
    if (!this.trusted) return { status: "refused", message: "Connections do nothing until the workspace is trusted." };
    const strategy = this.live.get(keyOf(request))?.strategy;
    if (strategy && request.kind === "push") return strategy.update(request.confirmed);
    if (strategy && request.kind === "reload") return strategy.reload(request.confirmed);
    return strategy && request.kind === "pull" && !request.prefer
      ? strategy.pull(request.confirmed)
      : this.run(request);
  }

  dispose(): void {
    for (const project of [...this.statuses.keys()]) this.take(project, [], false);
  }

  private async run(request: SyncRequest): Promise<SyncResult> {
    const { project, name, kind } = request;
    const spec = {
      name: `${VERBS[kind] ?? "Change the connection"} ${name}`,
      projects: [project],
      kind: "exclusive",
    } as const;
    this.running.add(keyOf(request));
    this.publish(this.connections);
    try {
      const result = await this.workspace.orchestrator.run(spec, (signal) => this.runner.perform(request, signal));
      if (result.status === "done" && result.files?.length) this.workspace.changed(result.files);
      return result;
    } finally {
      this.running.delete(keyOf(request));
      // This also finishes what a cancelled operation had begun.
      await this.refresh();
    }
  }

  private take(project: string, statuses: readonly ConnectionStatus[], wasSaved: boolean): void {
    const isActive = ({ allowed, state, strategy }: ConnectionStatus): boolean =>
      this.trusted && allowed && state !== "paused" && STRATEGIES.some(({ id }) => id === strategy);
    const active = new Map(statuses.filter(isActive).map((status) => [keyOf(status), status]));
    for (const key of (this.statuses.get(project) ?? []).map(keyOf)) {
      if (this.live.get(key)?.id === active.get(key)?.strategy) continue;
      this.live.get(key)?.strategy.dispose();
      this.live.delete(key);
    }
    if (statuses.length) this.statuses.set(project, statuses);
    else this.statuses.delete(project);
    for (const [key, status] of active) {
      const { strategy } = obtain(this.live, key, () => this.start(status));
      const objects = groupBy(wasSaved ? status.pending : [], ({ change }): "deleted" | "changed" =>
        change === "deleted" ? change : "changed",
      );
      for (const [event, some] of objects) strategy[event](some);
    }
  }

  private start({ project, name, strategy: id, kind }: ConnectionStatus): Live {
    const live: Live = {
      id,
      strategy: requireStrategy(id, kind).create({
        push: (confirmed) => this.run({ project, name, kind: "push", confirmed }),
        pull: (confirmed) => this.run({ project, name, kind: "pull", confirmed }),
        reload: (confirmed) => this.run({ project, name, kind: "reload", confirmed }),
        hasErrors: async () => ((await this.workspace.report([project])).error ?? 0) > 0,
        holdBack: (reason) => {
          live.heldBack = reason;
          this.publish(this.connections);
        },
      }),
    };
    live.strategy.connected();
    return live;
  }
}

function keyOf({ project, name }: { readonly project: string; readonly name: string }): string {
  return `${project}\n${name}`;
}
