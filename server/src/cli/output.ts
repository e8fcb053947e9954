import { printable, type Colors } from "../report/text";
import { writeBytes } from "../workspace/files";
import { InputError, messageOf } from "../xml/error";
import { picocolors } from "./libraries";
import { stderr, stdout, type Output } from "./streams";

/** Exit 1 means differences or conflicts, so all trouble is 2. */
export const TROUBLE = 2;

export function colorsFor(stream: Output, mode = "auto"): Colors {
  const isAuto = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return picocolors().createColors(mode === "always" || (mode === "auto" && isAuto));
}

export function tell(message: string): void {
  stderr.write(`modelmerge: ${printable(message)}\n`);
}

export function printJson(value: unknown, stream: Output = stdout): void {
  stream.write(`${JSON.stringify(value, undefined, 2)}\n`);
}

export function emit(bytes: Uint8Array, output: string | undefined): void {
  if (output === undefined || output === "-") stdout.write(bytes);
  else writeBytes(output, bytes);
}

export function troubleOf(error: unknown): string {
  return error instanceof InputError ? error.message : `internal error: ${messageOf(error)}`;
}

export function giveUp(error: unknown): void {
  tell(troubleOf(error));
  if (process.env.MODELMERGE_DEBUG) console.error(error);
  process.exitCode = TROUBLE;
}
