import { basename } from "node:path";
import { watch, type FSWatcher } from "chokidar";
import { mayMatter } from "../workspace/recognise";
import { isSkippedFolder } from "../workspace/walk";

/** A batch ends after this long without an event, so that a checkout is one batch. */
const QUIET_MS = 200;
const LONGEST_BATCH_MS = 20_000;

export interface WatchListener {
  onBatch(paths: string[]): void;
  /** Changes before this may have been missed. */
  onReady(): void;
  onError(error: unknown): void;
}

/** Watches folders for changes of the files that may be models. */
export class Watcher {
  private readonly watcher: FSWatcher;
  private readonly batch = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private batchStart = 0;

  constructor(
    folders: readonly string[],
    private readonly listener: WatchListener,
  ) {
    this.watcher = watch([...folders], {
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
      // A file that is written in chunks is only read when it is whole.
      awaitWriteFinish: { stabilityThreshold: 100, pollInterval: 50 },
      ignored: (path, stats) =>
        stats !== undefined &&
        !folders.includes(path) &&
        (stats.isDirectory() ? isSkippedFolder(basename(path)) : !mayMatter(basename(path))),
    });
    this.watcher.on("all", (_, path) => this.add(path));
    // Events for a file come some time after its write, and a checkout that is still going on must hold the batch open.
    this.watcher.on("raw", () => this.batch.size > 0 && this.wait());
    this.watcher.on("ready", () => listener.onReady());
    this.watcher.on("error", (error) => listener.onError(error));
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.watcher.close();
  }

  private add(path: string): void {
    if (this.batch.size === 0) this.batchStart = Date.now();
    this.batch.add(path);
    this.wait();
  }

  /** The more files a batch has, the longer a pause may be within it. */
  private wait(): void {
    if (Date.now() - this.batchStart > LONGEST_BATCH_MS) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        const paths = [...this.batch];
        this.batch.clear();
        this.listener.onBatch(paths);
      },
      QUIET_MS + Math.min(1500, 20 * (this.batch.size - 1)),
    );
  }
}
