// The editor's workspace: decides when which files are checked, and publishes their markers.
import { basename, dirname, join, resolve } from "node:path";
import { LOOSE } from "../analysis/analyzer";
import { projectAt, type Project } from "../analysis/discover";
import type { Stamp } from "../analysis/inputs";
import { present } from "../base/collections";
import { messageOf } from "../base/errors";
import { PROJECT_FILES } from "../files/models/recognise";
import { withSmallDrive } from "../files/names";
import type { Marker } from "../markers/marker";
import { MarkerStore } from "../markers/store";
import type { Activity, ServerOptions } from "../protocol";
import { Orchestrator } from "./orchestrator";
import { Pipeline, type RemoteAnalyzer } from "./pipeline";
import { Watcher } from "./watcher";

const COMMIT_PERIOD_MS = 1000;
const REST_MS = 600;
const CACHE_SAVE_DELAY_MS = 2000;

export interface WorkspaceHost {
  publish(file: string, markers: readonly Marker[]): void;
  warn(message: string): void;
  /** Shown to the user, where a warning is only logged. */
  tell?(message: string): void;
  /** Files have changed on disk. */
  onSaved?(paths: readonly string[]): void;
}

/** Keeps the markers of the workspace folders current, as files change on disk and in editors. */
export class LiveWorkspace {
  readonly store: MarkerStore;
  readonly orchestrator: Orchestrator;
  private projects: readonly Project[] = [];
  private folders: readonly string[] = [];
  private readonly pipelines = new Map<string, Pipeline>();
  private readonly published = new Map<string, Set<string>>();
  private watcher: Watcher | undefined;
  /** What has changed, until a load stage takes it to the analyzer. */
  private readonly pending = {
    texts: new Map<string, string | undefined>(),
    paths: new Set<string>(),
    scans: new Set<string>(),
  };
  private arranging: Promise<void> = Promise.resolve();
  private restsUntil = 0;
  private cacheTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly analyzer: RemoteAnalyzer,
    private readonly host: WorkspaceHost,
    private options: ServerOptions,
  ) {
    const folder = options.storage && join(options.storage, "markers");
    this.store = new MarkerStore({ folder, period: COMMIT_PERIOD_MS, warn: (message) => host.warn(message) });
    this.store.addIndex("folder", ({ file }) => dirname(file));
    this.store.setFilters([({ project, check }) => this.pipelines.get(project)?.levels[check] !== "off"]);
    this.store.onCommit((project, files) => this.publish(project, files));
    this.orchestrator = new Orchestrator({
      start: (project, clean) => this.startProject(project, clean),
      stop: (project) => analyzer.stop(project),
      job: (project, stage, signal) => {
        if (stage === "commit") this.saveCacheLater();
        return present(this.pipelines.get(project)).run(stage, signal);
      },
      onError: (error) => this.warn(error),
    });
  }

  get activity(): Activity {
    const { orchestrator } = this;
    return {
      projects: this.projects.map(({ root: id, name }) => ({
        id,
        name,
        state: orchestrator.stateOf(id),
        stage: orchestrator.stageOf(id),
      })),
      operations: orchestrator.operations.map(({ id, name, kind, state }) => ({ id, name, kind, state })),
    };
  }

  async setFolders(folders: readonly string[]): Promise<void> {
    this.folders = folders;
    const old = this.watcher;
    this.watcher = folders.length
      ? new Watcher(folders, {
          onBatch: (paths) => this.changed(paths),
          onReady: () => this.rescan(),
          onError: (error) => this.warn(error),
          onPolling: () =>
            this.host.tell?.(
              "The system allows no more files to be watched, so Model Merge looks for changes every few seconds. On Linux, raise fs.inotify.max_user_watches.",
            ),
        })
      : undefined;
    await Promise.all([this.arrange(), old?.close()]);
  }

  /** Those of the reference cache. The first is added to. */
  get cacheFolders(): string[] {
    const { storage, cacheFolders = [] } = this.options;
    const given = cacheFolders.map((path) => withSmallDrive(resolve(this.folders[0] ?? "", path)));
    return storage ? [join(storage, "references"), ...given] : [];
  }

  async configure(options: ServerOptions): Promise<void> {
    this.options = { ...options, storage: this.options.storage };
    await this.arrange();
    this.requestAll();
  }

  /** The text in an editor; undefined once it is closed. */
  setText(path: string, text: string | undefined): void {
    this.pending.texts.set(path, text);
    this.requestAll();
  }

  changed(given: readonly string[]): void {
    const paths = given.map(withSmallDrive);
    for (const path of paths) this.pending.paths.add(path);
    if (paths.some((path) => PROJECT_FILES.includes(basename(path)) || this.pipelines.has(path)))
      void this.arrange().then(() => this.rescan());
    this.requestAll();
    this.host.onSaved?.(paths);
  }

  /** The user is waiting for a view, so a backlog of checks leaves the processor to that for a moment. */
  giveWay(): void {
    this.restsUntil = performance.now() + REST_MS;
  }

  projectsOf(paths: readonly string[]): string[] {
    return [...new Set(paths.flatMap((path) => projectAt(this.projects, path)?.root ?? []))];
  }

  /** Takes every edit so far to the analyzer, for a question that must not be answered from older text. */
  async loaded(): Promise<void> {
    await this.arranging;
    await this.load();
  }

  /** Looks at every file again, and counts the markers by severity once that is done. */
  async checkAll(): Promise<Record<string, number>> {
    await this.arranging;
    this.rescan();
    return this.report();
  }

  /** Waits until all that has been asked for so far is checked and committed. */
  async report(some?: readonly string[]): Promise<Record<string, number>> {
    await this.arranging;
    const projects = some ?? [...this.pipelines.keys()];
    return this.orchestrator.run({ name: "Check the workspace", projects, kind: "background", after: "commit" }, () =>
      Promise.resolve(Object.fromEntries(this.store.reader(projects).countBy("severity"))),
    );
  }

  async close(): Promise<void> {
    clearTimeout(this.cacheTimer);
    await this.watcher?.close();
    await this.arranging;
    await this.orchestrator.stop([...this.pipelines.keys()]);
    await this.analyzer.saveCache().catch((error: unknown) => this.warn(error));
    this.store.close();
  }

  /** Finds the projects, and starts and stops them to match. */
  private arrange(): Promise<void> {
    const arrange = async (): Promise<void> => {
      const { orchestrator, options } = this;
      const projects = await this.analyzer.findProjects(this.folders);
      const roots = [LOOSE, ...projects.map(({ root }) => root)];
      const gone = [...this.pipelines.keys()].filter((root) => !roots.includes(root));
      await orchestrator.stop(gone);
      for (const root of gone) {
        this.store.clear(root);
        this.store.commit([root]);
        this.pipelines.delete(root);
      }
      const before = JSON.stringify(this.projects);
      this.projects = projects;
      orchestrator.setDependencies(new Map(projects.map(({ root, dependsOn }) => [root, dependsOn])));
      const absolute = (paths: readonly string[] = [], folder = this.folders[0] ?? ""): string[] =>
        paths.map((path) => withSmallDrive(resolve(folder, path)));
      const metamodelsOf = (folder: string): string[] =>
        absolute(options.folders?.[folder]?.metamodels ?? options.metamodels, folder);
      await this.analyzer.configure({
        projects,
        metamodels: absolute(options.metamodels),
        metamodelsIn: Object.fromEntries(this.folders.map((folder) => [folder, metamodelsOf(folder)])),
        exclude: options.exclude,
        cacheFolders: this.cacheFolders,
      });
      await orchestrator.start(roots);
      // Files may have passed from one project to another.
      if (JSON.stringify(projects) !== before && before !== "[]") this.rescan();
    };
    return (this.arranging = this.arranging.then(arrange).catch((error: unknown) => this.warn(error)));
  }

  /** Stored markers show at once. The pipeline then verifies them by their stamps. */
  private async startProject(project: string, clean: boolean): Promise<void> {
    const { store, analyzer } = this;
    const pipeline = new Pipeline(project, analyzer, store, {
      load: () => this.load(),
      settings: () => this.options.checks,
      restsUntil: () => this.restsUntil,
      onLevels: () => {
        store.commit([project]);
        this.publish(
          project,
          new Set([
            ...(this.published.get(project) ?? []),
            ...[...store.reader([project]).countBy("file").keys()].map(String),
          ]),
        );
      },
    });
    this.pipelines.set(project, pipeline);
    if (clean || project === LOOSE) store.clear(project);
    await pipeline.readLevels();
    await analyzer.start(project, [...store.notes(project)] as [string, Stamp][], clean);
    await store
      .recover(project, (objects) => pipeline.recheck(objects.map(String)))
      .catch((error: unknown) => this.warn(error));
  }

  private async load(): Promise<void> {
    const { texts, paths, scans } = this.pending;
    const steps = [
      ...[...scans].map((project) => this.analyzer.scan(project)),
      ...(paths.size ? [this.analyzer.refresh([...paths])] : []),
      ...[...texts].map(([path, text]) => this.analyzer.setText(path, text)),
    ];
    for (const pending of [texts, paths, scans]) pending.clear();
    await Promise.all(steps);
  }

  private rescan(): void {
    for (const { root } of this.projects) this.pending.scans.add(root);
    this.requestAll();
  }

  /** Any project may refer to a file. Its link stage finds out whether it does, without reading anything. */
  private requestAll(): void {
    for (const project of this.pipelines.keys()) this.orchestrator.request(project, "load");
  }

  private publish(project: string, files: ReadonlySet<string>): void {
    const shown = this.published.get(project) ?? new Set<string>();
    this.published.set(project, shown);
    // A file that has passed to another project has that project's markers now.
    const reader = this.store.reader();
    for (const file of files) {
      const markers = reader.find({ file });
      if (markers.length) shown.add(file);
      if (markers.length || shown.delete(file)) this.host.publish(file, markers);
    }
  }

  private saveCacheLater(): void {
    if (!this.options.storage) return;
    clearTimeout(this.cacheTimer);
    const save = (): Promise<number> =>
      this.orchestrator.run({ name: "Save the reference cache", projects: [], kind: "background" }, () =>
        this.analyzer.saveCache(),
      );
    this.cacheTimer = setTimeout(
      () => void save().catch((error: unknown) => this.warn(error)),
      CACHE_SAVE_DELAY_MS,
    ).unref();
  }

  private warn(error: unknown): void {
    this.host.warn(messageOf(error));
  }
}
