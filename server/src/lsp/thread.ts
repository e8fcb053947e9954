import { join } from "node:path";
import { parentPort, Worker } from "node:worker_threads";
import { present } from "../model/collections";
import { messageOf } from "../xml/error";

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

/** Long work runs in a thread of its own, so that the server goes on answering, and stopping the thread cancels it. */
export class Thread {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Omit<Reply, "number">) => void>();
  private calls = 0;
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
    return new Promise((resolve, reject) => {
      this.waiting.set(number, ({ result, error }) => {
        this.waiting.delete(number);
        if (error === undefined) resolve(result);
        else reject(new Error(error));
      });
    });
  }

  stop(): void {
    void this.worker.terminate();
  }
}

/** In a thread: answers calls with the methods of an object. */
export function serve(service: object): void {
  const port = present(parentPort ?? undefined);
  port.on("message", ({ number, name, args }: Call) => {
    try {
      const method = Reflect.get(service, name) as (...given: readonly unknown[]) => unknown;
      port.postMessage({ number, result: method.call(service, ...args) } satisfies Reply);
    } catch (error) {
      port.postMessage({ number, error: messageOf(error) } satisfies Reply);
    }
  });
}
