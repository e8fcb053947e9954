import picocolors from "picocolors";
import { isDefined } from "../base/collections";
import { InputError, messageOf } from "../base/errors";
import { realPathOf, writeBytes, type WriteOptions } from "../files/disk";
import { printable, type Colors } from "../present/reports/text";
import { stderr, stdout, type Output } from "./streams";

/** Exit 1 means differences or conflicts, so all trouble is 2. */
export const TROUBLE = 2;

export function colorsFor(stream: Output, mode = "auto"): Colors {
  const isAuto = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return picocolors.createColors(mode === "always" || (mode === "auto" && isAuto));
}

export function tell(message: string): void {
  stderr.write(`modelmerge: ${printable(message)}\n`);
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export function printJson(value: unknown, stream: Output = stdout): void {
  stream.write(jsonText(value));
}

export interface EmitOptions extends WriteOptions {
  /** The inputs that this output is no new version of. */
  readonly spared?: readonly (string | undefined)[];
}

export function emit(bytes: Uint8Array, output: string | undefined, options: EmitOptions = {}): void {
  if (output === undefined || output === "-") return stdout.write(bytes);
  requireSpared([output], options.spared ?? []);
  writeBytes(output, bytes, options);
}

export function requireSpared(outputs: readonly string[], inputs: readonly (string | undefined)[]): void {
  const spared = new Set(inputs.filter(isDefined).map(realPathOf));
  const lost = outputs.find((output) => spared.has(realPathOf(output)));
  if (lost !== undefined) throw new InputError(lost, "this is an input, and would be lost; write to another file");
}

export function troubleOf(error: unknown): string {
  return error instanceof InputError ? error.message : `internal error: ${messageOf(error)}`;
}

export function giveUp(error: unknown): void {
  tell(troubleOf(error));
  if (process.env.MODELMERGE_DEBUG) console.error(error);
  process.exitCode = TROUBLE;
}
