// One open comparison.
import { createHash, type Hash } from "node:crypto";
import { dirname, isAbsolute, join } from "node:path";
import { JavaTypeCache } from "../analysis/java-type-cache";
import { groupBy } from "../base/collections";
import { orError } from "../base/errors";
import { count } from "../base/words";
import type { Comparison } from "../diff/types";
import {
  accept,
  mergeDecisions,
  openConflicts,
  outcomeOf,
  undecided,
  type Decisions,
  type Outcome,
  type State,
} from "../engine/engine";
import { isFile } from "../files/disk";
import { findUpwards, RULES_FILE } from "../files/models/knowledge";
import { addPairRules } from "../files/models/rules-file";
import type { InputOptions } from "../files/models/sources";
import type { Side } from "../match/types";
import { diagramOf } from "../present/diagrams/blended/diagram";
import { Gallery } from "../present/diagrams/gallery";
import { picturesFor } from "../present/diagrams/shown";
import { decide, preview } from "../present/rows/actions";
import { candidatesFor, corrected } from "../present/rows/corrections";
import { detailOf, placeInSource } from "../present/rows/detail";
import { resultPreview } from "../present/rows/result";
import { Review } from "../present/rows/review";
import { carriedOver, fromSaved, keysOf, toSaved } from "../present/rows/saved";
import type {
  Candidate,
  Correction,
  Detail,
  Diagram,
  Drawing,
  Params,
  Pictures,
  Preview,
  Requests,
  ResultPreview,
  Rows,
  SaveParams,
  SaveResult,
  SourcePlace,
  Status,
} from "../protocol";
import { load } from "./subjects/load";
import type { Loaded } from "./subjects/loaded";

/** One open comparison, with its decisions. It answers every request but `open`. */
export class Session implements Omit<Requests, "open"> {
  private readonly loaded: Loaded;
  private readonly options: InputOptions;
  private readonly inputs: Hash = createHash("sha256");
  private corrections: readonly Correction[] = [];
  private unsavedCorrections = 0;
  private review: Review;
  private fingerprint = "";
  private madeGallery: Gallery | undefined;

  constructor({
    subject,
    settings = {},
    unsaved = {},
    cacheFolders = [],
  }: Params<"open"> & { cacheFolders?: string[] }) {
    const { trusted = false, followReferences, ...options } = settings;
    this.options = { ...options, typeCache: cacheFolders.length ? new JavaTypeCache(cacheFolders) : undefined };
    this.loaded = load(subject, { unsaved, trusted, options, follow: followReferences ? options : undefined });
    for (const part of this.loaded.contents()) this.inputs.update(part);
    this.review = this.compare([]);
  }

  status(): Status {
    const { comparison, decisions } = this.review;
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
      const corrections = corrected(this.review, action, this.corrections);
      return this.restore({ decisions: { ...this.status().decisions, keys: this.keys(), corrections } });
    }
    this.requireWritable();
    this.review.decisions = decide(this.review, action);
    return this.status();
  }

  restore({ decisions: saved }: Params<"restore">): Status {
    if (saved.version !== 1) return this.status();
    const { corrections = [] } = saved;
    if (JSON.stringify(corrections) !== JSON.stringify(this.corrections)) this.review = this.compare(corrections);
    const { review } = this;
    if (saved.fingerprint === this.fingerprint && saved.states.length === review.decisions.states.length)
      review.decisions = fromSaved(saved);
    else if (saved.keys !== undefined)
      review.decisions = carriedOver(review.comparison, this.initial(review.comparison), saved);
    return this.status();
  }

  keys(): string {
    return keysOf(this.review.comparison);
  }

  /** An input that cannot be read any more has changed too. */
  stale({ unsaved = {} }: Params<"stale">): boolean {
    return orError(() => this.loaded.changed(unsaved)) !== undefined;
  }

  preview({ action }: Params<"preview">): Preview {
    return preview(this.review, "key" in action ? { kind: "accept", selection: { ids: [] } } : action);
  }

  rows({ pane, start, end, partial }: Params<"rows">): Rows {
    const first = partial && start === 0 && typeof pane === "object" ? this.review.firstRows(pane, end) : undefined;
    return first ?? this.review.rows(pane, start, end);
  }

  toggle({ pane, key }: Params<"toggle">): null {
    this.review.toggle(pane, key);
    return null;
  }

  seek(params: Params<"seek">): number | null {
    return this.review.seek(params) ?? null;
  }

  reveal({ pane, key }: Params<"reveal">): number | null {
    return this.review.reveal(pane, key) ?? null;
  }

  detail({ key }: Params<"detail">): Detail | null {
    const subjects = this.review.subjectsOf(key);
    return subjects ? detailOf(this.review, subjects) : null;
  }

  source({ key, version }: Params<"source">): SourcePlace | null {
    const subjects = this.review.subjectsOf(key);
    const place = subjects && placeInSource(subjects, version);
    if (!place) return null;
    const {
      document: { name, text, encoding },
      ...point
    } = place;
    return {
      name,
      ...point,
      ...(!(isAbsolute(name) && isFile(name) && !encoding.archive && !encoding.pages) && { text }),
    };
  }

  candidates({ key }: Params<"candidates">): Candidate[] {
    const subjects = this.review.subjectsOf(key);
    return subjects ? candidatesFor(this.review.comparison, subjects.element) : [];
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
    return resultPreview(this.review.comparison, this.outcome(this.review.decisions), this.targetSide);
  }

  pictures(params: Params<"pictures">): Pictures {
    return picturesFor(this.review, this.gallery, this.fingerprint, params);
  }

  drawing({ picture: id, panel }: Params<"drawing">): Drawing | null {
    const exhibit = this.gallery.all().find(({ picture }) => picture.id === id);
    return (exhibit && this.gallery.draw(exhibit, panel, this.review.decisions)) ?? null;
  }

  diagram(params: Params<"diagram">): Diagram {
    return diagramOf(this.review, params);
  }

  save({ unsaved = {}, path = this.loaded.target, complete = false, confirmed = [] }: SaveParams): SaveResult {
    const { loaded, review } = this;
    this.requireWritable();
    const outcome = this.outcome(review.decisions);
    const changed = loaded.replaces(path) ? loaded.changed(unsaved) : undefined;
    if (changed !== undefined) return { status: "changed", path: changed };
    const questions = [
      ...(loaded.questions?.(path, unsaved, outcome, () => this.outcome(this.initial(review.comparison))) ?? []),
      ...this.warnings(outcome, complete, path === loaded.target),
    ];
    if (questions.some((question) => !confirmed.includes(question))) return { status: "ask", questions };
    const files = loaded.write(outcome, path, complete);
    return {
      status: "saved",
      path,
      ...(loaded.isSet && { files }),
      ...(loaded.whatIsLeft && { left: loaded.whatIsLeft() }),
    };
  }

  private get gallery(): Gallery {
    const { comparison } = this.review;
    if (this.madeGallery?.comparison !== comparison) this.madeGallery = new Gallery(comparison, this.targetSide);
    return this.madeGallery;
  }

  private get targetSide(): Side {
    return this.loaded.mode === "revert" ? "theirs" : "ours";
  }

  private outcome(decisions: Decisions): Outcome {
    return outcomeOf(this.review.comparison, decisions, { target: this.targetSide });
  }

  private requireWritable(): void {
    if (this.loaded.mode === "read") throw new Error("Both sides of this comparison are read-only.");
  }

  private compare(corrections: readonly Correction[]): Review {
    const byKind = groupBy(corrections, ({ kind }) => kind);
    const rules = corrections.length ? { map: byKind.get("map"), distinct: byKind.get("distinct") } : undefined;
    const comparison = this.loaded.compare({ ...this.options, defaultLayout: "ours", corrections: rules });
    this.unsavedCorrections = Math.min(
      corrections.length,
      Math.max(1, this.unsavedCorrections + corrections.length - this.corrections.length),
    );
    this.corrections = corrections;
    // Other inputs, settings or matching would give a decision's position another meaning.
    const lines = comparison.differences.map(
      ({ side, kind, edits: [{ match }] }) =>
        `${side} ${kind} ${match.base?.xml?.start ?? ""} ${match[side]?.xml?.start ?? ""}\n`,
    );
    this.fingerprint = this.inputs.copy().update(lines.join("")).digest("hex");
    return new Review(comparison, this.initial(comparison), this.targetSide);
  }

  private warnings({ conflicts, faults }: Outcome, complete: boolean, replacesTarget: boolean): string[] {
    const dropped =
      this.loaded.resolves && !this.review.comparison.threeWay && replacesTarget ? this.countOf("unresolved") : 0;
    return [
      ...(complete && conflicts.length && !this.loaded.isSet
        ? [`The file will still have markers for ${count(conflicts.length, "conflict")}.`]
        : []),
      ...(dropped ? [`Their half of ${count(dropped, "undecided difference")} will be lost.`] : []),
      ...faults.slice(0, 5).map(({ problem }) => `In the result, ${problem}.`),
    ];
  }

  private countOf(state: State): number {
    return this.review.decisions.states.reduce((sum, one) => sum + Number(one === state), 0);
  }

  private initial(comparison: Comparison): Decisions {
    if (comparison.threeWay) return mergeDecisions(comparison);
    return this.loaded.startsAccepted ? accept(undecided(comparison), comparison.differences) : undecided(comparison);
  }
}
