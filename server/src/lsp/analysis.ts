// Runs the analyzer in a process, and starts it again without the model that filled its heap.
import type { RemoteAnalyzer } from "../projects/pipeline";
import { Helper, OutOfMemory } from "./helper";

type Name = keyof RemoteAnalyzer;

/** `onLost` is called if the process ends for another reason. */
export function remoteAnalyzer(onLost: () => void): RemoteAnalyzer {
  const analysis = new Analysis(onLost);
  const method = (_: object, name: Name | "then"): unknown =>
    name === "then" ? undefined : (...args: unknown[]) => analysis.call(name, args);
  return new Proxy({}, { get: method }) as RemoteAnalyzer;
}

class Analysis {
  private helper = this.start();
  private last: Promise<unknown> = Promise.resolve();
  /** The calls that bring a new process to where the last one was. */
  private readonly setup = new Map<string, readonly [Name, ...unknown[]]>();
  /** The sizes of the files that the process has read, and of those that it read for the current call. */
  private total = 0;
  private readonly read = new Map<string, number>();

  constructor(private readonly onLost: () => void) {}

  call(name: Name, args: readonly unknown[]): Promise<unknown> {
    const answer = this.last.then(() => this.answer(name, args));
    this.last = answer.catch(() => undefined);
    return answer;
  }

  private start(): Helper {
    return new Helper("analysis", (line) => {
      const [path, size] = JSON.parse(line) as [string, number];
      this.read.set(path, size);
      this.total += size;
    });
  }

  private async answer(name: Name, args: readonly unknown[]): Promise<unknown> {
    for (let isFresh = false; ; isFresh = true) {
      this.read.clear();
      try {
        const result = await this.helper.call(name, ...args);
        this.remember(name, args);
        return result;
      } catch (error) {
        if (!(error instanceof OutOfMemory)) {
          if (this.helper.hasEnded) this.onLost();
          throw error;
        }
        // A heap may also fill up with many small models, and then none of them is to blame.
        const [largest] = [...this.read].sort((a, b) => b[1] - a[1]);
        const isBlamed = largest !== undefined && (isFresh || 2 * largest[1] > this.total);
        if (isBlamed) this.remember("refuse", largest);
        this.helper = this.start();
        this.total = 0;
        for (const call of this.setup.values()) await this.helper.call(...call);
        if (isFresh && !isBlamed) throw error;
      }
    }
  }

  private remember(name: Name, args: readonly unknown[]): void {
    const subject = String(args[0]);
    if (name === "configure") this.setup.set(name, [name, ...args]);
    else if (name === "start") this.setup.set(`start ${subject}`, [name, subject, [], false]);
    else if (name === "stop") this.setup.delete(`start ${subject}`);
    else if (name === "setText" && args[1] === undefined) this.setup.delete(`setText ${subject}`);
    else if (name === "setText" || name === "refuse") this.setup.set(`${name} ${subject}`, [name, ...args]);
  }
}
