// V8 is tuned for programs that run for hours. docs/performance.md has what each of these flags gains alone.
import { setFlagsFromString } from "node:v8";

/** A run is too short to repay inlining or early optimising, and most of what it allocates stays to its end. */
const FLAGS = ["--no-turbo-inlining", "--interrupt-budget=250000", "--semi-space-growth-factor=16"];

/** `check` keeps a little of each file and drops the rest. From that little, V8 would conclude that all is to be kept. */
const FOR_CHECK = "--no-allocation-site-pretenuring";

export function tuneV8(command: string | undefined): void {
  setFlags(command === "check" ? [...FLAGS, FOR_CHECK] : FLAGS);
}

/** Parsing many Java sources takes long enough to repay inlining, and keeps as little of each as `check` does. */
export function tuneV8ForLongRun(): void {
  setFlags(["--turbo-inlining", FOR_CHECK]);
}

/** Only for the V8 of Node 20. Later ones gain nothing, or do not know the flags. */
function setFlags(flags: readonly string[]): void {
  if (process.versions.v8.startsWith("11.3.")) for (const flag of flags) setFlagsFromString(flag);
}
