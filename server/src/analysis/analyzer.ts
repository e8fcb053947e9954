// Checks the files of projects, for `check` and for the editor's markers.
import { basename, dirname } from "node:path";
import { LRUCache } from "lru-cache";
import { obtain, present } from "../base/collections";
import { InputError, messageOf, orError } from "../base/errors";
import { findFaults } from "../checks/checks";
import { ruleSeverities } from "../checks/constraints";
import type { Severity } from "../checks/fault";
import { mistakesInRules } from "../checks/rules-file";
import { spanOf } from "../checks/spans";
import { isFile } from "../files/disk";
import { RULES_FILE } from "../files/models/knowledge";
import { excluder, isModelFile } from "../files/models/recognise";
import { filesUnder } from "../files/walk";
import type { Rules } from "../knowledge/rules";
import type { ModelNode } from "../model/types";
import type { Point, Range } from "../syntax/lines";
import { CONFLICT_MARKERS } from "../syntax/xml/parse";
import { declaredPrefix } from "../syntax/xml/tree";
import { findProjects, type Project } from "./discover";
import { TooLarge, type Stamp } from "./inputs";
import { Library, type Loaded, type Setup } from "./library";
import { cacheKey, Linker, type LinkerOptions } from "./linker";
import { LiveModel } from "./live";
import { Navigator, type OutlineItem, type QuickFix, type Spot, type TextChange } from "./navigation";
import { ReferenceCache } from "./reference-cache";

export interface Problem {
  readonly check: string;
  /** That of a rule, before the user's settings. */
  readonly severity?: Severity | undefined;
  readonly message: string;
  readonly range: Range;
  /** The file whose absence it is. */
  readonly missing?: string | undefined;
  /** The numbers, within the file, of the element that has it and of the one whose check found it. */
  readonly object: number;
  readonly source: number;
}

export interface Report {
  readonly path: string;
  readonly problems: readonly Problem[];
  /** The numbers of the elements that the file no longer has. */
  readonly gone: readonly number[];
  readonly stamp: Stamp;
}

export interface AnalyzerSetup extends Setup {
  readonly exclude?: readonly string[] | undefined;
  readonly cacheFolders?: readonly string[] | undefined;
}

const UNREAD = "This file cannot be read as a model.";
const MAX_LIVE_MODELS = 100;
/** The project of the open files that are in no other. */
export const LOOSE = "";

/** Knows which files each project has, and checks them. All that it takes and gives can cross to another process. */
export class Analyzer {
  private readonly library: Library;
  private readonly places: LinkerOptions["places"];
  private readonly cache = new ReferenceCache([]);
  private readonly live = new LRUCache<string, LiveModel>({ max: MAX_LIVE_MODELS });
  /** What each file's markers were made from, by project: a file can pass from one to another. */
  private readonly stamps = new Map<string, Map<string, Stamp>>();
  private exclude: readonly string[] = [];

  /** `onRead` is told of each file before it is read as a model. In one run, no file changes and no marker is kept. */
  constructor({
    onRead,
    isOneRun = false,
  }: { onRead?: (path: string, size: number) => void; isOneRun?: boolean } = {}) {
    this.library = new Library(isOneRun);
    this.places = isOneRun ? new Map() : undefined;
    this.library.inputs.onRead = onRead;
  }

  /** A file that has filled the heap is not read again until it is smaller. */
  refuse(path: string, size: number): void {
    this.library.inputs.tooLarge.set(path, size);
  }

  findProjects(folders: readonly string[]): Project[] {
    return findProjects(folders);
  }

  configure(setup: AnalyzerSetup): void {
    this.library.setup = setup;
    this.library.forget([]);
    const roots = [LOOSE, ...setup.projects.map(({ root }) => root)];
    for (const root of this.library.files.keys()) if (!roots.includes(root)) this.library.files.delete(root);
    this.exclude = setup.exclude ?? [];
    this.cache.folders = setup.cacheFolders ?? [];
  }

  /** Lists a project's files afresh. `stamps` are those stored with its markers; `clean` trusts nothing from before. */
  start(project: string, stamps: readonly (readonly [string, Stamp])[], clean: boolean): void {
    this.stop(project);
    this.scan(project);
    if (clean) {
      for (const path of this.filesOf(project)) this.cache.reset(cacheKey(this.library, path));
      this.library.inputs.dropResults();
    } else for (const [path, stamp] of stamps) this.stampsOf(project).set(path, stamp);
  }

  stop(project: string): void {
    this.stamps.delete(project);
  }

  scan(project: string): void {
    const { library } = this;
    if (project === LOOSE) return;
    library.forget();
    const rules = library.rulesFor(project);
    const roots = new Set(library.setup.projects.map(({ root }) => root));
    const found = [...filesUnder(project, (folder) => !roots.has(folder))];
    library.files.set(
      project,
      new Set(found.filter((path) => basename(path) === RULES_FILE || isModelFile(path, rules))),
    );
  }

  /** Takes note that files were written, added or removed. */
  refresh(paths: readonly string[]): void {
    const { library } = this;
    library.forget(paths);
    for (const path of paths) {
      const project = library.projectOf(path)?.root;
      const isThere = project === undefined ? library.inputs.isInEditor(path) : isFile(path);
      const rules = library.rulesFor(project ?? dirname(path));
      const isModel = isThere && (basename(path) === RULES_FILE || isModelFile(path, rules));
      const files = obtain(library.files, project ?? LOOSE, () => new Set<string>());
      if (isModel) files.add(path);
      else files.delete(path);
    }
  }

  setText(path: string, text: string | undefined): void {
    // An editor that took a code page for UTF-8 shows different names as the same, so the disk knows better.
    this.library.inputs.setText(path, text?.includes("\uFFFD") ? undefined : text);
    this.cache.exclude(path, text !== undefined);
    this.refresh([path]);
  }

  /** The project's files that are to have markers, and those of them whose markers are out of date, open ones first. */
  survey(project: string): { files: string[]; stale: string[] } {
    const { inputs } = this.library;
    const rulesFile = project === LOOSE ? undefined : this.library.rulesFileFor(project);
    const byRules = excluder(
      rulesFile ? dirname(rulesFile) : project,
      (rulesFile && this.library.rulesFor(project)?.exclude) || [],
    );
    const bySettings = excluder(project, this.exclude);
    const files = [...this.filesOf(project)].filter((path) => !byRules(path) && !bySettings(path));
    const stamps = this.stampsOf(project);
    const stale = files.filter((path) => !stamps.has(path) || !inputs.holds(present(stamps.get(path))));
    return {
      files,
      stale: [...stale.filter((path) => inputs.isInEditor(path)), ...stale.filter((path) => !inputs.isInEditor(path))],
    };
  }

  forgetStamps(project: string, paths: readonly string[]): void {
    for (const path of paths) this.stampsOf(project).delete(path);
  }

  severities(project: string): Rules["checks"] {
    return project === LOOSE ? undefined : this.library.rulesFor(project)?.checks;
  }

  ruleSeverities(project: string): Record<string, Severity> {
    return ruleSeverities(project === LOOSE ? undefined : this.library.rulesFor(project));
  }

  /** Checks files in order, and stops after the one that uses up the time. */
  check(project: string, paths: readonly string[], milliseconds = Infinity): Report[] {
    const deadline = performance.now() + milliseconds;
    const reports: Report[] = [];
    for (const path of paths) {
      const { value, stamp } = this.library.inputs.record(() => this.checkOne(path));
      this.stampsOf(project).set(path, stamp);
      reports.push({ path, ...value, stamp });
      if (performance.now() > deadline) break;
    }
    return reports;
  }

  /** Returns how often the cache has had no answer. */
  saveCache(): number {
    this.cache.save();
    return this.cache.misses;
  }

  definition(path: string, point: Point): Spot | undefined {
    return this.navigator(path)?.definition(point);
  }

  references(path: string, point: Point, withItself: boolean): Spot[] {
    const navigator = this.navigator(path);
    const target = navigator?.subjectAt(point);
    return navigator && target ? navigator.references(target, [path, ...this.readersOf(target)], withItself) : [];
  }

  /** A text says why nothing there can be renamed. */
  nameAt(path: string, point: Point): { range: Range; name: string } | string {
    const found = this.navigator(path)?.nameAt(point) ?? UNREAD;
    return typeof found === "string" ? found : { range: found.range, name: found.name };
  }

  rename(path: string, point: Point, name: string): TextChange[] | string {
    const navigator = this.navigator(path);
    const found = navigator?.nameAt(point) ?? UNREAD;
    if (typeof found === "string") return found;
    return present(navigator).rename(found.target, [path, ...this.readersOf(found.target)], name);
  }

  /** The files whose checks read an element's file, and those that are not checked yet. */
  private readersOf({ file }: ModelNode): string[] {
    const { path } = present(file);
    return [...this.library.files].flatMap(([project, own]) =>
      [...own].filter((other) => Object.hasOwn(this.stampsOf(project).get(other) ?? { [path]: "" }, path)),
    );
  }

  hover(path: string, point: Point): string | undefined {
    return this.navigator(path)?.hover(point);
  }

  outline(path: string): OutlineItem[] {
    return this.navigator(path)?.outline() ?? [];
  }

  fixes(path: string, range: Range): QuickFix[] {
    return this.navigator(path)?.fixes(range) ?? [];
  }

  private navigator(path: string): Navigator | undefined {
    const isModel = this.filesOf(this.library.projectOf(path)?.root ?? LOOSE).has(path);
    return isModel ? Navigator.of(new Linker(this.library, { cache: this.cache, readsWhole: true }), path) : undefined;
  }

  private stampsOf(project: string): Map<string, Stamp> {
    return obtain(this.stamps, project, () => new Map<string, Stamp>());
  }

  private filesOf(project: string): ReadonlySet<string> {
    return this.library.files.get(project) ?? new Set();
  }

  /** A fault of ours in one file must not cost the others their markers. */
  private checkOne(path: string): Pick<Report, "problems" | "gone"> {
    try {
      return this.problemsIn(path);
    } catch (error) {
      return {
        problems: [unreadable(new InputError(path, `this file could not be checked; ${messageOf(error)}`))],
        gone: [],
      };
    }
  }

  private problemsIn(path: string): Pick<Report, "problems" | "gone"> {
    if (basename(path) === RULES_FILE) return { problems: this.problemsInRules(path), gone: [] };
    const { isOneRun } = this.library.inputs;
    const cache = isOneRun && this.cache.folders.length === 0 ? undefined : this.cache;
    const linker = new Linker(this.library, { cache, places: this.places });
    const loaded = linker.load(path);
    if (loaded instanceof InputError) return { problems: [unreadable(loaded)], gone: [] };
    const faults = findFaults(loaded.model, linker.surroundings);
    // A file that never had a problem needs no objects for markers to be on.
    const live = this.live.get(path) ?? (faults.length && !isOneRun ? new LiveModel() : undefined);
    if (live) this.live.set(path, live);
    const gone = live?.update(loaded.file) ?? [];
    const outdated = this.outdatedIn(path, loaded);
    const problems = faults.map((fault) => ({
      check: fault.check,
      severity: fault.severity,
      ...(fault.missing !== undefined && { missing: fault.missing }),
      message: `${sentence(fault.problem)} ${fault.advice}`,
      range: loaded.lines.rangeOf(spanOf(fault)),
      object: live?.numberOf(fault.node) ?? 0,
      source: live?.numberOf(fault.about ?? fault.node) ?? 0,
    }));
    return {
      problems: [...outdated, ...problems].sort(
        (a, b) => a.range.start.line - b.range.start.line || a.range.start.character - b.range.start.character,
      ),
      gone,
    };
  }

  private outdatedIn(path: string, { document, lines }: Loaded): Problem[] {
    return document.root.attributes.flatMap(({ name, value, valueStart: start, end }): Problem[] => {
      const newer = declaredPrefix(name) === undefined ? undefined : this.library.find("newer", path, value);
      const message = `This model uses ${value}, and there is a newer version, ${newer}. Migrate it.`;
      return newer
        ? [
            {
              check: "outdated-metamodel",
              message,
              range: lines.rangeOf({ start, end: end - 1 }),
              object: 0,
              source: 0,
            },
          ]
        : [];
    });
  }

  private problemsInRules(path: string): Problem[] {
    const text = orError(() => this.library.inputs.text(path));
    if (text instanceof InputError) return [unreadable(text)];
    const { errors, slips } = mistakesInRules(path, text);
    const asSlip = (slip: InputError): Problem => ({
      ...unreadable(slip),
      check: "bad-value",
      message: sentence(slip.reason),
    });
    return [...errors.map(unreadable), ...slips.map(asSlip)];
  }
}

/** Names keep their case, so only a sentence that starts with our own word gets a capital. */
function sentence(clause: string): string {
  return `${clause.replace(/^(the|this|an?|no|two|there|its|found|these|text|elements|markup|not)\b(?= )/, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`;
}

function unreadable(error: InputError): Problem {
  const { reason, position } = error;
  const start = { line: (position?.line ?? 1) - 1, character: (position?.column ?? 1) - 1 };
  const isConflict = reason === CONFLICT_MARKERS;
  const range = { start, end: { ...start, character: start.character + (isConflict ? 7 : 1) } };
  const advice = reason.includes(";") ? "" : " Correct this, so that the file can be read.";
  return {
    check: isConflict ? "conflict-marker" : error instanceof TooLarge ? "too-large" : "not-well-formed",
    message: sentence(reason) + advice,
    range,
    object: 0,
    source: 0,
  };
}
