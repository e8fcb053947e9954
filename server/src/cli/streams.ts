// Only a terminal is written to through Node's streams. They take long to set up, and hold all that a pipe cannot take at once.
import { fstatSync, writeSync } from "node:fs";
import { errorCode, onFile } from "../workspace/files";

export class Output {
  private isClosed = false;
  private terminal: NodeJS.WriteStream | null | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
    private readonly open: () => NodeJS.WriteStream,
  ) {}

  get isTTY(): boolean {
    if (this.terminal === undefined)
      this.terminal = fstatSync(this.descriptor).isCharacterDevice() && this.open().isTTY ? this.open() : null;
    return this.terminal !== null;
  }

  /** Only what went to a terminal may still be on its way. Asking opens nothing. */
  get isFlushed(): boolean {
    return !this.terminal;
  }

  write(content: string | Uint8Array): void {
    if (this.isTTY) return void this.terminal?.write(content);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    for (let done = 0; done < bytes.length && !this.isClosed;)
      done += onFile(this.name, "written", () => this.some(bytes, done));
  }

  private some(bytes: Uint8Array, from: number): number {
    try {
      return writeSync(this.descriptor, bytes, from);
    } catch (error) {
      const code = errorCode(error);
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      else {
        this.isClosed = true;
        // A reader that stops early, as `head` does, is no trouble. Nor can trouble with messages be told.
        if (code !== "EPIPE" && code !== "EOF" && this !== stderr) throw error;
      }
      return 0;
    }
  }
}

export const stdout = new Output(1, "standard output", () => process.stdout);
export const stderr = new Output(2, "standard error", () => process.stderr);

/** Saves freeing the heap piece by piece. */
export function endAtOnce(): void {
  if (stdout.isFlushed && stderr.isFlushed) process.exit();
}
