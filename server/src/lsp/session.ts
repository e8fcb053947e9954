import { createHash, type Hash } from "node:crypto";
import { dirname, isAbsolute, join } from "node:path";
import { outcomeOf, type Outcome } from "../checks/outcome";
import type { Comparison } from "../diff/types";
import type { Side } from "../match/types";
import { accept, openConflicts, undecided, type Decisions, type State } from "../merge/decisions";
import { proposed } from "../merge/mergers";
import { groupBy } from "../model/collections";
import { count } from "../model/naming";
import type {
  Candidate,
  Correction,
  Detail,
  Diagram,
  Params,
  Preview,
  Requests,
  ResultPreview,
  Rows,
  SaveParams,
  SaveResult,
  SourcePlace,
  Status,
} from "../protocol";
import { decide, preview } from "../view/actions";
import { candidatesFor, corrected } from "../view/corrections";
import { detailOf, placeInSource } from "../view/detail";
import { diagramOf } from "../view/diagram/diagram";
import { resultPreview } from "../view/result";
import { carriedOver, fromSaved, keysOf, toSaved } from "../view/saved";
import { Scene } from "../view/scene";
import { isFile } from "../workspace/files";
import { findUpwards, RULES_FILE } from "../workspace/knowledge";
import type { OpenOptions } from "../workspace/open";
import { addPairRules } from "../workspace/rules-file";
import { orError } from "../xml/error";
import { load } from "./subjects/load";
import type { Loaded } from "./subjects/loaded";

/** One open comparison, with its decisions. It answers every request but `open`. */
export class Session implements Omit<Requests, "open"> {
  private readonly loaded: Loaded;
  private readonly options: OpenOptions;
  private readonly inputs: Hash = createHash("sha256");
  private corrections: readonly Correction[] = [];
  private unsavedCorrections = 0;
  private scene: Scene;
  private fingerprint = "";

  constructor({ subject, settings = {}, unsaved = {} }: Params<"open">) {
    const { trusted = false, followReferences, ...options } = settings;
    this.options = options;
    this.loaded = load(subject, { unsaved, trusted, options, follow: followReferences ? options : undefined });
    for (const part of this.loaded.contents()) this.inputs.update(part);
    this.scene = this.compare([]);
  }

  status(): Status {
    const { comparison, decisions } = this.scene;
    const { labels, mode, resolves, target, isSet, watch } = this.loaded;
    const summary = {
      ...{ labels, mode, resolves, target, isSet, watch },
      threeWay: comparison.threeWay,
      differences: comparison.differences.length,
      accepted: this.countOf("accepted"),
      rejected: this.countOf("rejected"),
      openConflicts: openConflicts(comparison, decisions).length,
      corrections: this.unsavedCorrections,
      migrated: comparison.migrated,
    };
    return { summary, decisions: toSaved(decisions, this.fingerprint, this.corrections) };
  }

  act({ action }: Params<"act">): Status {
    if ("key" in action) {
      const corrections = corrected(this.scene, action, this.corrections);
      return this.restore({ decisions: { ...this.status().decisions, keys: this.keys(), corrections } });
    }
    this.requireWritable();
    this.scene.decisions = decide(this.scene, action);
    return this.status();
  }

  restore({ decisions: saved }: Params<"restore">): Status {
    if (saved.version !== 1) return this.status();
    const { corrections = [] } = saved;
    if (JSON.stringify(corrections) !== JSON.stringify(this.corrections)) this.scene = this.compare(corrections);
    const { scene } = this;
    if (saved.fingerprint === this.fingerprint && saved.states.length === scene.decisions.states.length)
      scene.decisions = fromSaved(saved);
    else if (saved.keys !== undefined)
      scene.decisions = carriedOver(scene.comparison, this.initial(scene.comparison), saved);
    return this.status();
  }

  keys(): string {
    return keysOf(this.scene.comparison);
  }

  /** An input that cannot be read any more has changed too. */
  stale({ unsaved = {} }: Params<"stale">): boolean {
    return orError(() => this.loaded.changed(unsaved)) !== undefined;
  }

  preview({ action }: Params<"preview">): Preview {
    return preview(this.scene, "key" in action ? { kind: "accept", selection: { ids: [] } } : action);
  }

  rows({ pane, start, end, partial }: Params<"rows">): Rows {
    const first = partial && start === 0 && typeof pane === "object" ? this.scene.firstRows(pane, end) : undefined;
    return first ?? this.scene.rows(pane, start, end);
  }

  toggle({ pane, key }: Params<"toggle">): null {
    this.scene.toggle(pane, key);
    return null;
  }

  seek(params: Params<"seek">): number | null {
    return this.scene.seek(params) ?? null;
  }

  reveal({ pane, key }: Params<"reveal">): number | null {
    return this.scene.reveal(pane, key) ?? null;
  }

  detail({ key }: Params<"detail">): Detail | null {
    const subjects = this.scene.subjectsOf(key);
    return subjects ? detailOf(this.scene, subjects) : null;
  }

  source({ key, version }: Params<"source">): SourcePlace | null {
    const subjects = this.scene.subjectsOf(key);
    const place = subjects && placeInSource(subjects, version);
    if (!place) return null;
    const {
      document: { name, text, encoding },
      ...point
    } = place;
    return { name, ...point, ...(!(isAbsolute(name) && isFile(name) && !encoding.archive) && { text }) };
  }

  candidates({ key }: Params<"candidates">): Candidate[] {
    const subjects = this.scene.subjectsOf(key);
    return subjects ? candidatesFor(this.scene.comparison, subjects.element) : [];
  }

  saveRules({ folder }: Params<"saveRules">): string {
    const { target, isSet } = this.loaded;
    const near = isSet ? target : dirname(target);
    const path = findUpwards(near, RULES_FILE) ?? join(folder ?? near, RULES_FILE);
    addPairRules(path, this.corrections.slice(this.corrections.length - this.unsavedCorrections));
    this.unsavedCorrections = 0;
    return path;
  }

  result(): ResultPreview {
    return resultPreview(this.scene.comparison, this.outcome(this.scene.decisions), this.targetSide);
  }

  diagram(params: Params<"diagram">): Diagram {
    return diagramOf(this.scene, params);
  }

  save({ unsaved = {}, path = this.loaded.target, complete = false, confirmed = [] }: SaveParams): SaveResult {
    const { loaded, scene } = this;
    this.requireWritable();
    const outcome = this.outcome(scene.decisions);
    const changed = loaded.replaces(path) ? loaded.changed(unsaved) : undefined;
    if (changed !== undefined) return { status: "changed", path: changed };
    const questions = [
      ...(loaded.questions?.(path, unsaved, outcome, () => this.outcome(this.initial(scene.comparison))) ?? []),
      ...this.doubts(outcome, complete, path === loaded.target),
    ];
    if (questions.some((question) => !confirmed.includes(question))) return { status: "ask", questions };
    const files = loaded.write(outcome, path, complete);
    return { status: "saved", path, ...(loaded.isSet && { files }) };
  }

  private get targetSide(): Side {
    return this.loaded.mode === "revert" ? "theirs" : "ours";
  }

  private outcome(decisions: Decisions): Outcome {
    return outcomeOf(this.scene.comparison, decisions, { target: this.targetSide });
  }

  private requireWritable(): void {
    if (this.loaded.mode === "read") throw new Error("Both sides of this comparison are read-only.");
  }

  private compare(corrections: readonly Correction[]): Scene {
    const byKind = groupBy(corrections, ({ kind }) => kind);
    const rules = corrections.length ? { map: byKind.get("map"), distinct: byKind.get("distinct") } : undefined;
    const comparison = this.loaded.compare({ ...this.options, corrections: rules });
    this.unsavedCorrections = Math.min(
      corrections.length,
      Math.max(1, this.unsavedCorrections + corrections.length - this.corrections.length),
    );
    this.corrections = corrections;
    // Other inputs, settings or matching would give a decision's position another meaning.
    const lines = comparison.differences.map(
      ({ side, kind, changes: [{ match }] }) =>
        `${side} ${kind} ${match.base?.xml?.start ?? ""} ${match[side]?.xml?.start ?? ""}\n`,
    );
    this.fingerprint = this.inputs.copy().update(lines.join("")).digest("hex");
    return new Scene(comparison, this.initial(comparison));
  }

  private doubts({ conflicts, faults }: Outcome, complete: boolean, replacesTarget: boolean): string[] {
    const dropped =
      this.loaded.resolves && !this.scene.comparison.threeWay && replacesTarget ? this.countOf("unresolved") : 0;
    return [
      ...(complete && conflicts.length && !this.loaded.isSet
        ? [`The file will still have markers for ${count(conflicts.length, "conflict")}.`]
        : []),
      ...(dropped ? [`Their half of ${count(dropped, "undecided difference")} will be lost.`] : []),
      ...faults.slice(0, 5).map(({ problem }) => `In the result, ${problem}.`),
    ];
  }

  private countOf(state: State): number {
    return this.scene.decisions.states.reduce((sum, one) => sum + Number(one === state), 0);
  }

  private initial(comparison: Comparison): Decisions {
    if (comparison.threeWay) return proposed(comparison);
    return this.loaded.startsAccepted ? accept(undecided(comparison), comparison.differences) : undecided(comparison);
  }
}
