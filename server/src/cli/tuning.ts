// V8 is tuned for programs that run for hours. docs/performance.md has what each of these flags gains alone.
import { setFlagsFromString } from "node:v8";

/** A run is too short to repay inlining or early optimising, and most of what it allocates stays to its end. */
const FLAGS = ["--no-turbo-inlining", "--interrupt-budget=250000", "--semi-space-growth-factor=16"];

/** Only the V8 of Node 20 is tuned. Later ones gain nothing, or do not know the flags. */
const IS_TUNED = process.versions.v8.startsWith("11.3.");

export function tuneV8(): void {
  if (IS_TUNED) for (const flag of FLAGS) setFlagsFromString(flag);
}

/** A run of many seconds does repay inlining. */
export function tuneV8ForLongRun(): void {
  if (IS_TUNED) setFlagsFromString("--turbo-inlining");
}
