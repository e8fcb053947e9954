import { join } from "node:path";
import { parentPort, Worker } from "node:worker_threads";
import { messageOf } from "../xml/error";

export interface Call {
  readonly number: number;
  readonly name: string;
  readonly args: readonly unknown[];
}

export interface Reply {
  readonly number: number;
  readonly result?: unknown;
  readonly error?: string;
}

/** Long work runs in a thread of its own, so that the server goes on answering, and stopping the thread cancels it. */
export class Thread {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Omit<Reply, "number">) => void>();
  private calls = 0;
  private saving: Promise<unknown> = Promise.resolve();
  private end: string | undefined;

  constructor(role: "comparison" | "analysis", onEnd: () => void) {
    this.worker = new Worker(join(__dirname, "worker.js"), { workerData: role, resourceLimits: { stackSizeMb: 8 } });
    this.worker.on("message", (reply: Reply) => this.waiting.get(reply.number)?.(reply));
    this.worker.on("error", ({ message }: Error) => (this.end ??= `The ${role} stopped: ${message}`));
    this.worker.on("exit", () => {
      this.end ??= `The ${role} was cancelled.`;
      for (const settle of this.waiting.values()) settle({ error: this.end });
      onEnd();
    });
  }

  /** Calls are answered in the order in which they are made. */
  call(name: string, ...args: unknown[]): Promise<unknown> {
    if (this.end !== undefined) return Promise.reject(new Error(this.end));
    const number = ++this.calls;
    this.worker.postMessage({ number, name, args } satisfies Call);
    const answer = new Promise((resolve, reject) => {
      this.waiting.set(number, ({ result, error }) => {
        this.waiting.delete(number);
        if (error === undefined) resolve(result);
        else reject(new Error(error));
      });
    });
    if (name === "save") this.saving = answer.catch(() => undefined);
    return answer;
  }

  /** A save is let finish first, since a thread that is stopped would keep its lock. */
  stop(): void {
    void this.saving.then(() => this.worker.terminate());
  }
}

/** In a thread or a child process: answers calls with the methods of an object. */
export function serve(current: () => object): void {
  const answer = (reply: Reply): unknown => (parentPort ? parentPort.postMessage(reply) : process.send?.(reply));
  (parentPort ?? process).on("message", ({ number, name, args }: Call) => {
    try {
      const service = current();
      const method = Reflect.get(service, name) as (...given: readonly unknown[]) => unknown;
      answer({ number, result: method.call(service, ...args) });
    } catch (error) {
      answer({ number, error: messageOf(error) });
    }
  });
}
