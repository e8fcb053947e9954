// The stages that one project goes through after a change.
import { setTimeout as sleep } from "node:timers/promises";
import type { Analyzer, Report } from "../analysis/analyzer";
import { SEVERITIES, type Severity } from "../checks/fault";
import type { Marker } from "../markers/marker";
import type { MarkerStore } from "../markers/store";
import type { JobResult, Stage } from "./scheduler";

/** The analyzer as it is called from another process. */
export type RemoteAnalyzer = {
  readonly [Name in keyof Analyzer]: (...args: Parameters<Analyzer[Name]>) => Promise<ReturnType<Analyzer[Name]>>;
};

export type Levels = Readonly<Record<string, Severity | "off">>;

/** The analyzer answers nothing else during a slice, so this bounds how long an edit or a hover waits. */
const SLICE_MS = 50;
const MAX_SLICE_FILES = 200;
/** Up to this many files are checked without a rest, since the user is then waiting for just those. */
const BACKLOG = 10;

/** The jobs that keep one project's markers current. A file is the top object of all that is in it. */
export class Pipeline {
  /** Each check's severity here: the project's rules win over the user's settings. */
  levels: Levels = SEVERITIES;
  private hasLevels = false;
  private stale: string[] = [];

  constructor(
    private readonly project: string,
    private readonly analyzer: RemoteAnalyzer,
    private readonly store: MarkerStore,
    private readonly host: {
      load(): Promise<void>;
      settings(): Levels | undefined;
      onLevels(): void;
      restsUntil(): number;
    },
  ) {}

  async run(stage: Stage, signal: AbortSignal): Promise<JobResult> {
    if (stage === "load") await this.host.load();
    else if (stage === "link") await this.link();
    else if (stage === "check") return this.check(signal);
    else this.store.commit([this.project]);
    return "complete";
  }

  async readLevels(): Promise<void> {
    const levels: Levels = {
      ...SEVERITIES,
      ...(await this.analyzer.ruleSeverities(this.project)),
      ...this.host.settings(),
      ...(await this.analyzer.severities(this.project)),
    };
    if (this.hasLevels && JSON.stringify(levels) === JSON.stringify(this.levels)) return;
    this.levels = levels;
    this.hasLevels = true;
    this.store.setSeverities(
      this.project,
      Object.fromEntries(Object.keys(levels).map((check) => [check, this.severityOf(check)])),
    );
    this.host.onLevels();
  }

  /** Checks files at once, outside the stages. */
  async recheck(paths: readonly string[]): Promise<void> {
    const { files } = await this.analyzer.survey(this.project);
    const known = new Set(files);
    for (const report of await this.analyzer.check(
      this.project,
      paths.filter((path) => known.has(path)),
    ))
      this.write(report);
  }

  /** Finds the files that changed or that refer to one that did, and drops the markers of those that are gone. */
  private async link(): Promise<void> {
    const { project, store } = this;
    await this.readLevels();
    const { files, stale } = await this.analyzer.survey(project);
    const known = new Set(files);
    const gone = [...store.notes(project).keys()].map(String).filter((path) => !known.has(path));
    for (const path of gone) {
      store.remove(project, path);
      store.setNote(project, path, undefined);
    }
    if (gone.length) await this.analyzer.forgetStamps(project, gone);
    this.stale = stale;
  }

  private async check(signal: AbortSignal): Promise<JobResult> {
    const rest = this.stale.length > BACKLOG ? this.host.restsUntil() - performance.now() : 0;
    if (rest > 0) await sleep(rest, undefined, { signal }).catch(() => undefined);
    const reports = this.stale.length
      ? await this.analyzer.check(this.project, this.stale.slice(0, MAX_SLICE_FILES), SLICE_MS)
      : [];
    for (const report of reports) this.write(report);
    this.stale = this.stale.slice(reports.length);
    if (signal.reason === "cancelled") return "cancelled";
    // Pausing after each slice lets an edit or an operation go first.
    return this.stale.length ? "interrupted" : "complete";
  }

  private write({ path, problems, gone, stamp }: Report): void {
    const { project, store } = this;
    const idOf = (number: number): string => (number ? `${path}#${number}` : path);
    if (gone.length) store.removeContained(project, path, gone.map(idOf));
    const markers = problems.map(({ check, severity: own, message, range, object, source }): Marker => {
      const severity = this.severityOf(check, own);
      return {
        project,
        file: path,
        object: idOf(object),
        top: path,
        source: idOf(source),
        sourceTop: path,
        check,
        severity,
        message,
        range,
      };
    });
    store.set(project, path, markers);
    store.setNote(project, path, stamp);
  }

  /** A check that is off still runs, and a filter hides it, so that turning it on again costs nothing. */
  private severityOf(check: string, own?: Severity): Severity {
    const level = this.levels[check] ?? own;
    return level === undefined || level === "off" ? "info" : level;
  }
}
