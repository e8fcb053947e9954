import type { Comparison, Conflict } from "../diff/types";
import type { Side } from "../match/types";
import { openConflicts, prefer, type Decisions } from "../merge/decisions";
import { withMarkers, type MarkerStyle } from "../merge/markers";
import { write } from "../merge/write";
import { encode } from "../xml/encoding";
import type { Fault } from "./checks";
import { newFaults } from "./verify";

export interface Outcome {
  readonly files: readonly { readonly path: string; readonly bytes: Uint8Array }[];
  /** Still open, and marked in the files. */
  readonly conflicts: readonly Conflict[];
  /** What the result has wrong with it, and no input has. */
  readonly faults: readonly Fault[];
}

export interface OutcomeOptions {
  /** The side whose text is edited; ours by default. */
  readonly target?: Side;
  readonly markers?: MarkerStyle;
}

/** The bytes that the decisions lead to, read back and checked. */
export function outcomeOf(comparison: Comparison, decisions: Decisions, options: OutcomeOptions = {}): Outcome {
  const conflicts = openConflicts(comparison, decisions);
  const settled = (side: Side): Decisions => (conflicts.length ? prefer(comparison, decisions, side) : decisions);
  const ours = write(comparison, settled("ours"), options.target);
  const faults = [...newFaults(comparison, ours).values()];
  const theirs = conflicts.length ? write(comparison, settled("theirs"), options.target) : [];
  const isMarked = ours.some(({ text }, at) => text !== theirs[at]?.text);
  const files = ours.map(({ path, text, encoding }, at) => {
    const other = theirs.find((file) => file.path === path)?.text ?? text;
    const needsMarkers = conflicts.length > 0 && (other !== text || (!isMarked && at === 0));
    return { path, bytes: encode(needsMarkers ? withMarkers(text, other, options.markers) : text, encoding) };
  });
  return { files, conflicts, faults };
}
