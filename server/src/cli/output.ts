import { printable, type Colors } from "../report/text";
import { errorCode, writeBytes } from "../workspace/files";
import { InputError, messageOf } from "../xml/error";
import { picocolors } from "./libraries";

/** Exit 1 means differences or conflicts, so all trouble is 2. */
export const TROUBLE = 2;

export function colorsFor(stream: NodeJS.WriteStream, mode = "auto"): Colors {
  const isAuto = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return picocolors().createColors(mode === "always" || (mode === "auto" && isAuto));
}

export function tell(message: string): void {
  process.stderr.write(`modelmerge: ${printable(message)}\n`);
}

export function printJson(value: unknown, stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(`${JSON.stringify(value, undefined, 2)}\n`);
}

export function emit(bytes: Uint8Array, output: string | undefined): void {
  if (output === undefined || output === "-") process.stdout.write(bytes);
  else writeBytes(output, bytes);
}

/** A reader that stops early, as `head` does, is no trouble. */
export function ignoreClosedPipe(): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error: Error) => {
    if (errorCode(error) === "EPIPE") return;
    tell(`standard output: ${error.message}`);
    process.exitCode = TROUBLE;
  });
}

export function troubleOf(error: unknown): string {
  return error instanceof InputError ? error.message : `internal error: ${messageOf(error)}`;
}

export function giveUp(error: unknown): void {
  tell(troubleOf(error));
  if (process.env.MODELMERGE_DEBUG) console.error(error);
  process.exitCode = TROUBLE;
}
