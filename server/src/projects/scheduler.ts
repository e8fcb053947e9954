import { present } from "../base/collections";

export const STAGES = ["load", "link", "check", "commit"] as const;
export type Stage = (typeof STAGES)[number];

/** An interrupted job runs again. A cancelled one does not, and neither do the stages after it. */
export type JobResult = "complete" | "interrupted" | "cancelled";
export type Job = (project: string, stage: Stage, signal: AbortSignal) => Promise<JobResult>;

export interface OperationSpec {
  readonly name: string;
  readonly projects: readonly string[];
  /**
   * - `exclusive`: nothing else runs on its projects.
   * - `half-exclusive`: no other operation does, nor the stages up to `after`.
   * - `background`: gives way to the others, changes no model, and runs beside the pipeline.
   */
  readonly kind: "exclusive" | "half-exclusive" | "background";
  /** It waits for this stage and the earlier ones, as far as they were asked for before it was. */
  readonly after?: Stage;
}

export interface Operation extends OperationSpec {
  readonly id: number;
  readonly state: "waiting" | "running" | "ended" | "cancelled";
  /** True once it may run; false if it was cancelled first. */
  readonly started: Promise<boolean>;
  readonly finished: Promise<void>;
  readonly signal: AbortSignal;
  end(): void;
  /** A running operation is only told so by its signal, and holds its projects until it ends. */
  cancel(): void;
}

type Entry = { -readonly [Key in keyof Operation]: Operation[Key] } & { passed: number; begin(): void };

/** A stage that is due or running. Tickets and operations' ids come from one counter, so they tell which was first. */
interface Turn {
  readonly stage: Stage;
  ticket: number;
  /** How often it was held back or interrupted for something newer. */
  passed: number;
}

interface Pipeline {
  readonly due: Map<Stage, Turn>;
  running?: Turn & { readonly controller: AbortController };
}

/** Whatever has given way this often goes next, so that nothing starves. */
const PATIENCE = 3;

const rank = (stage: Stage | undefined): number => (stage ? STAGES.indexOf(stage) : -1);

/** Decides which jobs and operations may run, and runs the jobs. */
export class Scheduler {
  private readonly pipelines = new Map<string, Pipeline>();
  private readonly queue: Entry[] = [];
  private tickets = 0;
  private isPlanned = false;

  constructor(
    private readonly job: Job,
    private readonly onChange: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  get operations(): readonly Operation[] {
    return this.queue;
  }

  /** The stage that a project is running or waiting for. */
  stageOf(project: string): Stage | undefined {
    const pipeline = this.pipelines.get(project);
    return pipeline?.running?.stage ?? STAGES.find((stage) => pipeline?.due.has(stage));
  }

  /** Asks for a stage to run, and so for those after it. A later stage that is running is interrupted. */
  request(project: string, stage: Stage): void {
    const pipeline = this.pipelines.get(project) ?? { due: new Map<Stage, Turn>() };
    this.pipelines.set(project, pipeline);
    this.makeDue(pipeline, { stage, ticket: ++this.tickets, passed: 0 });
    if (pipeline.running && rank(pipeline.running.stage) > rank(stage)) this.interrupt(pipeline);
    this.changed();
  }

  /** Drops what is due, and cancels the job that is running. */
  cancelJobs(project: string): void {
    const pipeline = this.pipelines.get(project);
    pipeline?.due.clear();
    pipeline?.running?.controller.abort("cancelled");
    if (pipeline?.running) pipeline.running.ticket = Infinity;
    this.changed();
  }

  enqueue(spec: OperationSpec): Operation {
    const entry = this.create(spec);
    this.queue.push(entry);
    this.changed();
    return entry;
  }

  /** Starts an operation now, or not at all. */
  tryStart(spec: OperationSpec): Operation | undefined {
    const entry = this.create(spec);
    if (!this.mayStart(entry, this.waiting())) return undefined;
    this.queue.push(entry);
    this.begin(entry);
    return entry;
  }

  private create(spec: OperationSpec): Entry {
    const controller = new AbortController();
    let settleStart: (started: boolean) => void;
    let settleEnd: () => void;
    const finish = (): void => {
      if (entry.state !== "waiting" && entry.state !== "running") return;
      entry.state = controller.signal.aborted || entry.state === "waiting" ? "cancelled" : "ended";
      this.onChange();
      this.queue.splice(this.queue.indexOf(entry), 1);
      settleStart(false);
      settleEnd();
      this.changed();
    };
    const entry: Entry = {
      ...spec,
      id: ++this.tickets,
      state: "waiting",
      passed: 0,
      signal: controller.signal,
      started: new Promise((resolve) => (settleStart = resolve)),
      finished: new Promise((resolve) => (settleEnd = resolve)),
      begin: () => settleStart(true),
      end: finish,
      cancel: () => {
        controller.abort("cancelled");
        if (entry.state === "waiting") finish();
      },
    };
    return entry;
  }

  private changed(): void {
    this.onChange();
    if (this.isPlanned) return;
    this.isPlanned = true;
    queueMicrotask(() => {
      this.isPlanned = false;
      for (const entry of this.waiting()) {
        const waiting = this.waiting();
        if (entry.state === "waiting" && this.mayStart(entry, waiting.slice(0, waiting.indexOf(entry))))
          this.begin(entry);
      }
      for (const [project, pipeline] of this.pipelines) this.advance(project, pipeline);
    });
  }

  /** In the order of their turns: first come, first served, but background work last while it has patience. */
  private waiting(): Entry[] {
    const waiting = this.queue.filter(({ state }) => state === "waiting");
    const yields = ({ kind, passed }: Entry): boolean => kind === "background" && passed < PATIENCE;
    return [...waiting.filter((entry) => !yields(entry)), ...waiting.filter(yields)];
  }

  private mayStart(entry: Entry, ahead: readonly Entry[]): boolean {
    const others = [...ahead, ...this.queue.filter(({ state }) => state === "running")];
    if (
      others.some(
        (other) => sharesProject(entry, other) && (entry.kind !== "background" || other.kind !== "background"),
      )
    )
      return false;
    return entry.projects.every((project) => {
      const { due, running } = this.pipelines.get(project) ?? { due: new Map<Stage, Turn>() };
      const isOwed = (turn: Turn): boolean =>
        awaits(entry, turn) || (turn.passed >= PATIENCE && excludes(entry, turn.stage) && turn.ticket < entry.id);
      return (
        ![...due.values()].some(isOwed) && !(running && (awaits(entry, running) || excludes(entry, running.stage)))
      );
    });
  }

  private begin(entry: Entry): void {
    entry.state = "running";
    for (const other of this.queue)
      if (other.state === "waiting" && other.id < entry.id && sharesProject(entry, other)) other.passed++;
    for (const project of entry.projects) {
      for (const turn of this.pipelines.get(project)?.due.values() ?? [])
        if (excludes(entry, turn.stage)) turn.passed++;
    }
    entry.begin();
    this.changed();
  }

  private advance(project: string, pipeline: Pipeline): void {
    const here = ({ projects }: Entry): boolean => projects.includes(project);
    const active = this.queue.filter((entry) => entry.state === "running" && here(entry));
    // Only the operation that is next holds jobs back, so the oldest one always gets what it waits for.
    const next = this.waiting().find((entry) => here(entry) && entry.kind !== "background");
    const isHeld = (turn: Turn): boolean =>
      next !== undefined &&
      excludes(next, turn.stage) &&
      !awaits(next, turn) &&
      !(turn.passed >= PATIENCE && turn.ticket < next.id);
    if (pipeline.running) return isHeld(pipeline.running) ? this.interrupt(pipeline) : undefined;

    const due = STAGES.flatMap((stage) => pipeline.due.get(stage) ?? []);
    const ready = due.filter((turn) => !isHeld(turn) && !active.some((entry) => excludes(entry, turn.stage)));
    // A stage only overtakes an earlier one that was asked for after it.
    const mayOvertake = (turn: Turn): boolean =>
      due.slice(0, due.indexOf(turn)).every(({ ticket }) => ticket > turn.ticket);
    const turn = ready.findLast((one) => one.passed >= PATIENCE && mayOvertake(one)) ?? ready.find(mayOvertake);
    if (!turn) return;
    for (const later of due.slice(due.indexOf(turn) + 1)) if (later.ticket < turn.ticket) later.passed++;
    pipeline.due.delete(turn.stage);
    pipeline.running = { ...turn, controller: new AbortController() };
    this.onChange();
    void this.run(project, pipeline);
  }

  private async run(project: string, pipeline: Pipeline): Promise<void> {
    const turn = present(pipeline.running);
    const { signal } = turn.controller;
    let result: JobResult = "cancelled";
    try {
      result = await this.job(project, turn.stage, signal);
    } catch (error) {
      this.onError(error);
    }
    delete pipeline.running;
    const stage = result === "interrupted" ? turn.stage : STAGES[rank(turn.stage) + 1];
    // A job that paused of its own accord has had its turn.
    const passed = result === "interrupted" ? (signal.aborted ? turn.passed + 1 : 0) : turn.passed;
    if (stage && result !== "cancelled" && turn.ticket !== Infinity)
      this.makeDue(pipeline, { stage, ticket: turn.ticket, passed });
    this.changed();
  }

  private makeDue({ due }: Pipeline, turn: Turn): void {
    const known = due.get(turn.stage) ?? turn;
    due.set(turn.stage, {
      stage: turn.stage,
      ticket: Math.min(known.ticket, turn.ticket),
      passed: Math.max(known.passed, turn.passed),
    });
  }

  private interrupt({ running }: Pipeline): void {
    if (running && running.passed < PATIENCE) running.controller.abort("interrupted");
  }
}

function sharesProject(a: OperationSpec, b: OperationSpec): boolean {
  return a.projects.some((project) => b.projects.includes(project));
}

function excludes({ kind, after }: OperationSpec, stage: Stage): boolean {
  return kind === "exclusive" || (kind === "half-exclusive" && rank(stage) <= rank(after));
}

function awaits({ after, id }: Operation, { stage, ticket }: Turn): boolean {
  return rank(stage) <= rank(after) && ticket < id;
}
