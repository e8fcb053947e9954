import { basename, join, relative } from "node:path";
import { watch, type FSWatcher } from "chokidar";
import { errorCode, isInside, realPathOf } from "../files/disk";
import { mayMatter } from "../files/models/recognise";
import { isSkippedFolder } from "../files/walk";

/** A batch ends after this long without an event, so that a checkout is one batch. */
const QUIET_MS = 200;
const LONGEST_BATCH_MS = 20_000;
const POLL_MS = 2000;

export interface WatchListener {
  onBatch(paths: string[]): void;
  /** Changes before this may have been missed. */
  onReady(): void;
  onError(error: unknown): void;
  /** The system has refused to watch more files, so they are looked at in turn from now on. */
  onPolling(): void;
}

/** Watches folders for changes of the files that may be models. */
export class Watcher {
  private watcher: FSWatcher;
  private readonly batch = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private batchStart = 0;

  constructor(
    private readonly folders: readonly string[],
    private readonly listener: WatchListener,
  ) {
    this.watcher = this.start(false);
  }

  /** A folder that is a link is watched where it leads, and its files are told by the link's path. */
  private start(usePolling: boolean): FSWatcher {
    const { listener } = this;
    const places = this.folders.map((folder) => ({ folder, real: realPathOf(folder) }));
    const watcher = watch(
      places.map(({ real }) => real),
      {
        ...(usePolling && { usePolling, interval: POLL_MS, binaryInterval: POLL_MS }),
        ignoreInitial: true,
        followSymlinks: false,
        ignorePermissionErrors: true,
        // A file that is written in chunks is only read when it is whole.
        awaitWriteFinish: { stabilityThreshold: 100, pollInterval: 50 },
        ignored: (path, stats) =>
          stats !== undefined &&
          !places.some(({ real }) => relative(real, path) === "") &&
          (stats.isDirectory() ? isSkippedFolder(basename(path)) : !mayMatter(basename(path))),
      },
    );
    watcher.on("all", (_, path) => {
      for (const { folder, real } of places) if (isInside(real, path)) this.add(join(folder, relative(real, path)));
    });
    // Events for a file come some time after its write, and a checkout that is still going on must hold the batch open.
    watcher.on("raw", () => this.batch.size > 0 && this.wait());
    watcher.on("ready", () => listener.onReady());
    watcher.on("error", (error) => {
      if (usePolling || !["ENOSPC", "EMFILE"].includes(errorCode(error) ?? "")) return listener.onError(error);
      if (watcher.closed) return;
      // Closing removes all listeners, and more errors may be on their way.
      void watcher.close();
      watcher.on("error", () => undefined);
      this.watcher = this.start(true);
      listener.onPolling();
    });
    return watcher;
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
