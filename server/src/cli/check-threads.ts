// Shares the files of a large `check` among the machine's cores.
import { availableParallelism } from "node:os";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import type { Problem } from "../analysis/analyzer";
import { CheckRun, type CheckOptions, type CheckResult } from "../analysis/batch";
import { statsOf } from "../files/names";
import { withProgress } from "./progress";

/** Each thread warms up anew, and scans the files that its own refer to. Below this many bytes, that costs what it gains. */
const BYTES_PER_THREAD = 10_000_000;
const MAX_THREADS = 4;

interface Task {
  readonly given: readonly string[];
  readonly options: CheckOptions;
  readonly paths: readonly string[];
  /** The number of paths that some thread has taken. */
  readonly taken: Int32Array;
}

type Found = (readonly [path: string, problems: readonly Problem[]])[];

/** The result is that of one thread. What another thread leaves undone, for whatever reason, this one does. */
export async function checkOnAllCores(given: readonly string[], options: CheckOptions): Promise<CheckResult> {
  const run = new CheckRun(given, options);
  const paths = [...run.files.keys()];
  const sizes = paths.map((path) => statsOf(path)?.size ?? 0);
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 1);
  // Threads would overwrite each other's entries in a reference cache.
  const most = options.cache ? 1 : Math.min(MAX_THREADS, availableParallelism());
  const threads = Math.min(most, Math.floor(bytes / Math.max(BYTES_PER_THREAD, largest)));
  const task: Task = { given, options, paths, taken: new Int32Array(new SharedArrayBuffer(4)) };
  const others = Array.from({ length: Math.max(0, threads - 1) }, () => inThread(task));
  const own = withProgress("Checking", () => work(run, task));
  return run.finish(new Map([own, ...(await Promise.all(others))].flat()));
}

function inThread(check: Task): Promise<Found> {
  return new Promise((done) => {
    new Worker(__filename, { workerData: { check } })
      .on("message", done)
      .on("error", () => done([]))
      .on("exit", () => done([]));
  });
}

function work(run: CheckRun, { paths, taken }: Task): Found {
  const found: Found = [];
  for (let path; (path = paths[Atomics.add(taken, 0, 1)]) !== undefined;) found.push([path, run.problemsIn(path)]);
  return found;
}

/** In a thread that was started for a check, does its share. */
export function serveAsThread(): void {
  const task = isMainThread ? undefined : (workerData as { check?: Task } | null)?.check;
  if (task) parentPort?.postMessage(work(new CheckRun(task.given, task.options), task));
}
