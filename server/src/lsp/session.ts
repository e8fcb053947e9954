import { createHash } from "node:crypto";
import { basename } from "node:path";
import { outcomeOf, type Outcome } from "../checks/outcome";
import type { Comparison } from "../diff/types";
import { stage } from "../git/stages";
import { isTypeable, openConflicts, undecided, type Decisions, type State } from "../merge/decisions";
import { proposed } from "../merge/mergers";
import { present } from "../model/collections";
import { count } from "../model/naming";
import type { Action, Params, Preview, Rows, SavedDecisions, SaveParams, SaveResult, Status } from "../protocol";
import { decide, fromSaved, preview, toSaved } from "../view/actions";
import { Outline, type Line } from "../view/outline";
import { rowOf, type Scene } from "../view/rows";
import { writeBytes } from "../workspace/files";
import { openComparison } from "../workspace/open";
import { isEditedByHand, load, type Loaded } from "./subject";

const MAX_ROWS = 1000;

/** One open comparison, with its decisions. */
export class Session implements Scene {
  readonly comparison: Comparison;
  readonly outline: Outline;
  decisions: Decisions;
  private readonly loaded: Loaded;
  private readonly resolves: boolean;
  private readonly fingerprint: string;
  private hasWritten = false;

  constructor({ subject, settings = {}, unsaved = {} }: Params<"open">) {
    const { trusted = false, ...options } = settings;
    this.loaded = load(subject, unsaved, trusted);
    this.resolves = subject.kind === "conflict";
    this.comparison = openComparison(this.loaded.sources, options);
    this.outline = new Outline(this.comparison, isTypeable);
    this.decisions = this.initial();
    this.fingerprint = fingerprintOf(this.loaded, this.comparison);
  }

  status(): Status {
    const { comparison, decisions, loaded, resolves } = this;
    const summary = {
      threeWay: comparison.threeWay,
      resolves,
      labels: loaded.labels,
      target: loaded.target.path,
      differences: comparison.differences.length,
      accepted: this.countOf("accepted"),
      rejected: this.countOf("rejected"),
      openConflicts: openConflicts(comparison, decisions).length,
    };
    return { summary, decisions: toSaved(decisions, this.fingerprint) };
  }

  act(action: Action): Status {
    this.decisions = decide(this, action);
    return this.status();
  }

  restore(saved: SavedDecisions): Status {
    const fits =
      saved.version === 1 &&
      saved.fingerprint === this.fingerprint &&
      saved.states.length === this.decisions.states.length;
    if (fits) this.decisions = fromSaved(saved);
    return this.status();
  }

  preview(action: Action): Preview {
    return preview(this, action);
  }

  rows(start: number, end: number): Rows {
    const { lines } = this.outline;
    return {
      total: lines.length,
      start,
      rows: lines.slice(start, Math.min(end, start + MAX_ROWS)).map((line) => rowOf(this, line)),
    };
  }

  toggle(key: string): null {
    this.outline.toggle(key);
    return null;
  }

  seek({ from, backwards, openConflicts: onlyOpen }: Params<"seek">): number | null {
    const open = new Set(openConflicts(this.comparison, this.decisions));
    const isStop = (line: Line): boolean =>
      line.kind === "conflict" ? !onlyOpen || open.has(line.conflict) : line.kind === "difference" && !onlyOpen;
    const stops = this.outline.lines.flatMap((line, at) => (isStop(line) ? [at] : []));
    return (
      (backwards ? (stops.findLast((at) => at < from) ?? stops.at(-1)) : (stops.find((at) => at > from) ?? stops[0])) ??
      null
    );
  }

  save({ unsaved = {}, path = this.loaded.target.path, complete = false, confirmed = [] }: SaveParams): SaveResult {
    const { target, inputs, stages } = this.loaded;
    const outcome = outcomeOf(this.comparison, this.decisions);
    const { bytes } = present(outcome.files[0]);
    const files = [target, ...inputs];
    const overwritten = files.find((file) => file.path === path);
    const changed = overwritten && files.find((file) => file.hasChanged(unsaved[file.path]));
    // Git's stages are what was compared, so there an edit of the file is the user's to give up.
    if (changed && !stages) return { status: "changed", path: changed.path };

    const ownMerge = (): Uint8Array => present(outcomeOf(this.comparison, this.initial()).files[0]).bytes;
    const isEdited =
      stages &&
      overwritten &&
      (changed !== undefined || (!this.hasWritten && isEditedByHand(target, stages, ownMerge)));
    const questions = [
      ...(isEdited ? [`${basename(path)} was edited by hand, and those edits will be lost.`] : []),
      ...this.doubts(outcome, complete, overwritten === target),
    ];
    if (questions.some((question) => !confirmed.includes(question))) return { status: "ask", questions };

    if (overwritten) overwritten.write(bytes);
    else writeBytes(path, bytes);
    this.hasWritten ||= overwritten === target;
    if (complete && stages) stage(path);
    return { status: "saved", path };
  }

  private doubts({ conflicts, faults }: Outcome, complete: boolean, replacesTarget: boolean): string[] {
    const dropped = this.resolves && !this.comparison.threeWay && replacesTarget ? this.countOf("unresolved") : 0;
    return [
      ...(complete && conflicts.length
        ? [`The file will still have markers for ${count(conflicts.length, "conflict")}.`]
        : []),
      ...(dropped ? [`Their half of ${count(dropped, "undecided difference")} will be lost.`] : []),
      ...faults.slice(0, 5).map(({ problem }) => `In the result, ${problem}.`),
    ];
  }

  private countOf(state: State): number {
    return this.decisions.states.filter((one) => one === state).length;
  }

  private initial(): Decisions {
    return this.comparison.threeWay ? proposed(this.comparison) : undecided(this.comparison);
  }
}

/** Other inputs, settings or matching would give a decision's position another meaning. */
function fingerprintOf({ sources: { base, ours, theirs } }: Loaded, { differences }: Comparison): string {
  const hash = createHash("sha256");
  for (const source of [base, ours, theirs]) hash.update(`${source?.bytes.length ?? ""} `).update(source?.bytes ?? "");
  for (const { side, kind, changes } of differences) {
    const [{ match }] = changes;
    hash.update(`${side} ${kind} ${match.base?.xml?.start ?? ""} ${match[side]?.xml?.start ?? ""}\n`);
  }
  return hash.digest("hex");
}
