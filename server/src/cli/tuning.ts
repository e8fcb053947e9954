// V8 is tuned for programs that run for hours. docs/performance.md has what each of these flags gains alone.
import { setFlagsFromString } from "node:v8";

/** A run is too short to repay inlining or early optimising, and most of what it allocates stays to its end. */
const FLAGS = ["--no-turbo-inlining", "--interrupt-budget=250000", "--semi-space-growth-factor=16"];

/** `check` keeps a little of each file and drops the rest. From that little, V8 would conclude that all is to be kept. */
const FOR_CHECK = "--no-allocation-site-pretenuring";

/** Only for the V8 of Node 20. Later ones gain nothing, or do not know the flags. */
export function tuneV8(command: string | undefined): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  for (const flag of command === "check" ? [...FLAGS, FOR_CHECK] : FLAGS) setFlagsFromString(flag);
}
