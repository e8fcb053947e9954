import { Scheduler, type Job, type Operation, type OperationSpec, type Stage } from "./scheduler";

export type ProjectState = "stopped" | "starting" | "started" | "stopping";

export interface ProjectHooks {
  /** A clean start drops the project's caches. */
  start(project: string, clean: boolean): Promise<void>;
  stop(project: string): Promise<void>;
  readonly job: Job;
  onError(error: unknown): void;
}

class Cancelled extends Error {
  constructor(name: string) {
    super(`"${name}" was cancelled.`);
  }
}

/** Starts and stops projects in the order of their dependencies, and lets jobs and operations take turns on them. */
export class Orchestrator {
  private readonly scheduler: Scheduler;
  private readonly states = new Map<string, ProjectState>();
  private dependencies: ReadonlyMap<string, readonly string[]> = new Map();
  private readonly listeners = new Set<() => void>();
  private lifecycle: Promise<unknown> = Promise.resolve();

  constructor(private readonly hooks: ProjectHooks) {
    this.scheduler = new Scheduler(
      hooks.job,
      () => this.notify(),
      (error) => hooks.onError(error),
    );
  }

  get operations(): readonly Operation[] {
    return this.scheduler.operations;
  }

  /** Says, for each project, which others it depends on. */
  setDependencies(dependencies: ReadonlyMap<string, readonly string[]>): void {
    this.dependencies = dependencies;
  }

  stateOf(project: string): ProjectState {
    return this.states.get(project) ?? "stopped";
  }

  stageOf(project: string): Stage | undefined {
    return this.scheduler.stageOf(project);
  }

  /** Listeners run after every change in the state of a project, a job or an operation. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  until(holds: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const look = (): void => void (holds() && (stop(), resolve()));
      const stop = this.onChange(look);
      look();
    });
  }

  waitFor(project: string, state: ProjectState): Promise<void> {
    return this.until(() => this.stateOf(project) === state);
  }

  /** Projects that are started already stay as they are. */
  start(projects: readonly string[], { clean = false } = {}): Promise<void> {
    return this.change("Start", () => projects.filter((one) => this.stateOf(one) === "stopped"), {
      start: true,
      clean,
    });
  }

  stop(projects: readonly string[]): Promise<void> {
    return this.change("Stop", () => projects.filter((one) => this.stateOf(one) === "started"), {
      start: false,
      clean: false,
    });
  }

  restart(projects: readonly string[], { clean = false } = {}): Promise<void> {
    return this.change(clean ? "Rebuild" : "Restart", () => projects, { start: true, clean });
  }

  /** Does nothing for a project that is not started: its start will ask for every stage. */
  request(project: string, stage: Stage): void {
    if (this.stateOf(project) === "started") this.scheduler.request(project, stage);
  }

  cancelJobs(project: string): void {
    this.scheduler.cancelJobs(project);
  }

  enqueue(spec: OperationSpec): Operation {
    return this.scheduler.enqueue(spec);
  }

  tryStart(spec: OperationSpec): Operation | undefined {
    return this.scheduler.tryStart(spec);
  }

  /** Waits for an operation's turn, does the work, and ends it. Throws `Cancelled` if it never gets to start. */
  async run<Result>(
    spec: OperationSpec,
    work: (signal: AbortSignal) => Promise<Result>,
    outer?: AbortSignal,
  ): Promise<Result> {
    const operation = this.enqueue(spec);
    const cancel = (): void => operation.cancel();
    if (outer?.aborted) cancel();
    outer?.addEventListener("abort", cancel);
    try {
      if (!(await operation.started) || operation.signal.aborted) throw new Cancelled(spec.name);
      return await work(operation.signal);
    } finally {
      outer?.removeEventListener("abort", cancel);
      operation.end();
    }
  }

  /** One change at a time, so that each sees the states that the one before left. */
  private change(
    verb: string,
    select: () => readonly string[],
    { start, clean }: { start: boolean; clean: boolean },
  ): Promise<void> {
    const done = this.lifecycle.then(async () => {
      const chosen = new Set(select());
      if (chosen.size === 0) return;
      const affected = this.inOrder(this.withDependents(chosen));
      const name = `${verb} ${chosen.size === 1 ? "a project" : `${chosen.size} projects`}`;
      await this.run({ name, projects: affected, kind: "exclusive" }, async () => {
        for (const project of affected.toReversed())
          if (this.stateOf(project) === "started") await this.stopOne(project);
        for (const project of affected)
          if (start || !chosen.has(project)) await this.startOne(project, clean && chosen.has(project));
      });
    });
    this.lifecycle = done.catch(() => undefined);
    return done;
  }

  private async startOne(project: string, clean: boolean): Promise<void> {
    this.setState(project, "starting");
    try {
      await this.hooks.start(project, clean);
    } catch (error) {
      this.hooks.onError(error);
      return this.setState(project, "stopped");
    }
    this.scheduler.request(project, "load");
    this.setState(project, "started");
  }

  private async stopOne(project: string): Promise<void> {
    this.setState(project, "stopping");
    this.scheduler.cancelJobs(project);
    await this.hooks.stop(project).catch((error: unknown) => this.hooks.onError(error));
    this.setState(project, "stopped");
  }

  /** Adds the started projects that depend on these, directly or not. */
  private withDependents(projects: ReadonlySet<string>): Set<string> {
    const reached = new Set(projects);
    for (const project of reached)
      for (const [dependent, needed] of this.dependencies) if (needed.includes(project)) reached.add(dependent);
    return new Set([...reached].filter((project) => projects.has(project) || this.stateOf(project) === "started"));
  }

  /** Each after those that it depends on, as far as there is no cycle. */
  private inOrder(projects: ReadonlySet<string>): string[] {
    const seen = new Set<string>();
    const visit = (project: string): string[] => {
      if (seen.has(project)) return [];
      seen.add(project);
      return [...(this.dependencies.get(project) ?? []).flatMap(visit), project];
    };
    return [...projects].flatMap(visit).filter((project) => projects.has(project));
  }

  private setState(project: string, state: ProjectState): void {
    this.states.set(project, state);
    this.notify();
  }

  private notify(): void {
    for (const listener of [...this.listeners]) {
      try {
        listener();
      } catch (error) {
        this.hooks.onError(error);
      }
    }
  }
}
