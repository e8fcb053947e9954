// Long work runs in a process of its own. The server goes on answering, killing the process cancels the work, and a
// full heap ends only that process, where a thread would take the server along.
import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { messageOf } from "../base/errors";
import { saysOutOfMemory } from "../base/memory";

interface Call {
  readonly number: number;
  readonly name: string;
  readonly args: readonly unknown[];
}

interface Reply {
  readonly number: number;
  readonly result?: unknown;
  readonly error?: string;
}

export type Role = "comparison" | "analysis" | "operation";

export class OutOfMemory extends Error {
  constructor() {
    super(
      "The models need more memory than the editor may use. Use the command line, with NODE_OPTIONS=--max-old-space-size=8192.",
    );
  }
}

export class Helper {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private calls = 0;
  private saving: Promise<unknown> = Promise.resolve();
  private end: Error | undefined;
  /** Once the process is gone, its locks and its journal count as after a crash. */
  readonly ended: Promise<void>;

  /** `onLine` gets what the process writes to its standard output. */
  constructor(role: Role, onLine?: (line: string) => void) {
    const child = (this.child = fork(join(__dirname, "worker.js"), [role], {
      execArgv: process.execArgv.filter((flag) => /^--max[-_]/.test(flag)),
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      serialization: "advanced",
    }));
    let report = "";
    child.stderr?.on("data", (chunk: Buffer) => (report += chunk.toString()));
    if (child.stdout) createInterface(child.stdout).on("line", (line) => onLine?.(line));
    child.on("message", ({ number, result, error }: Reply) => {
      if (error === undefined) this.waiting.get(number)?.resolve(result);
      else this.waiting.get(number)?.reject(new Error(error));
      this.waiting.delete(number);
    });
    child.on("error", ({ message }) => (report += message));
    this.ended = new Promise((resolve) => {
      child.on("close", () => {
        this.end = saysOutOfMemory(report)
          ? new OutOfMemory()
          : new Error(child.killed ? `The ${role} was cancelled.` : `The ${role} stopped. ${report}`.trim());
        for (const call of this.waiting.values()) call.reject(this.end);
        resolve();
      });
    });
  }

  get isCancelled(): boolean {
    return this.child.killed;
  }

  get hasEnded(): boolean {
    return this.end !== undefined;
  }

  /** Calls are answered in the order in which they are made. */
  call(name: string, ...args: unknown[]): Promise<unknown> {
    if (this.end) return Promise.reject(this.end);
    const number = ++this.calls;
    this.child.send({ number, name, args } satisfies Call);
    const answer = new Promise((resolve, reject) => this.waiting.set(number, { resolve, reject }));
    if (name === "save") this.saving = answer.catch(() => undefined);
    return answer;
  }

  /** A save is let finish first. */
  stop(): void {
    void this.saving.then(() => this.child.kill("SIGKILL"));
  }
}

/** In the process: answers calls with the methods of an object. It ends when the server does. */
export function serve(current: () => object): void {
  const answer = (reply: Reply): unknown => process.send?.(reply);
  process.on("message", ({ number, name, args }: Call) => {
    try {
      const service = current();
      const method = Reflect.get(service, name) as (...given: readonly unknown[]) => unknown;
      answer({ number, result: method.call(service, ...args) });
    } catch (error) {
      answer({ number, error: messageOf(error) });
    }
  });
}

/** One call, in a process that ends with it, or when the signal says so. */
export async function callOnce(name: string, args: readonly unknown[], signal?: AbortSignal): Promise<unknown> {
  signal?.throwIfAborted();
  const helper = new Helper("operation");
  signal?.addEventListener("abort", () => helper.stop());
  try {
    return await helper.call(name, ...args);
  } finally {
    helper.stop();
    await helper.ended;
  }
}
