// Only a terminal is written to through Node's streams. They take long to set up, and hold all that a pipe cannot take at once.
import { writeSync } from "node:fs";
import { isatty, WriteStream } from "node:tty";
import { errorCode, onFile, sleep } from "../files/disk";

export class Output {
  private isClosed = false;
  private opened: WriteStream | undefined;

  constructor(
    public descriptor: number,
    private readonly name: string,
  ) {}

  get isTTY(): boolean {
    return isatty(this.descriptor);
  }

  /** Only for a terminal. */
  get terminal(): WriteStream {
    return (this.opened ??= new WriteStream(this.descriptor));
  }

  /** Only what went to a terminal may still be on its way. Asking opens nothing. */
  get isFlushed(): boolean {
    return !this.opened;
  }

  write(content: string | Uint8Array): void {
    if (this.isTTY) return void this.terminal.write(content);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    for (let done = 0; done < bytes.length && !this.isClosed;)
      done += onFile(this.name, "written", () => this.some(bytes, done));
  }

  private some(bytes: Uint8Array, from: number): number {
    try {
      return writeSync(this.descriptor, bytes, from);
    } catch (error) {
      const code = errorCode(error);
      if (code === "EAGAIN") sleep(1);
      else {
        this.isClosed = true;
        // A reader that stops early, as `head` does, is no trouble. Nor can trouble with messages be told.
        if (code !== "EPIPE" && code !== "EOF" && this !== stderr) throw error;
      }
      return 0;
    }
  }
}

export const stdout = new Output(1, "standard output");
export const stderr = new Output(2, "standard error");

/** Saves freeing the heap piece by piece. */
export function endAtOnce(): void {
  if (stdout.isFlushed && stderr.isFlushed) process.exit();
}
