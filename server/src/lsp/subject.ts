import { basename, dirname, relative, sep } from "node:path";
import { mergeLines } from "../git/line-merge";
import { readStages, type Stages } from "../git/stages";
import { DEFAULT_MARKERS, splitMarkers } from "../merge/markers";
import type { Subject, Summary, Unsaved } from "../protocol";
import type { Source, Sources } from "../workspace/open";
import { WatchedFile } from "../workspace/watched";
import { decode, encode } from "../xml/encoding";
import { InputError } from "../xml/error";
import { normalizeLineEnds } from "../xml/escape";

/** What a subject stands for, read from the disk, the editors or git. */
export interface Loaded {
  readonly sources: Sources;
  readonly labels: Summary["labels"];
  /** The file that the result goes into. */
  readonly target: WatchedFile;
  /** The other files that were read. */
  readonly inputs: readonly WatchedFile[];
  readonly stages?: Stages;
}

export function load(subject: Subject, unsaved: Unsaved, trusted: boolean): Loaded {
  const watch = (path: string): WatchedFile => new WatchedFile(path, unsaved[path]);
  if (subject.kind === "conflict") return loadConflict(watch(subject.path), trusted);
  const [ours, theirs] = [watch(subject.ours), watch(subject.theirs)];
  const base = subject.base === undefined ? undefined : watch(subject.base);
  const source = ({ path, bytes }: WatchedFile): Source => ({ name: path, path, bytes });
  const label = (path: string, other: string): string =>
    (basename(path) === basename(other) ? relative(dirname(other), path).replaceAll(`..${sep}`, "") : basename(path)) +
    (unsaved[path] === undefined ? "" : " (unsaved)");
  return {
    sources: { base: base && source(base), ours: source(ours), theirs: source(theirs) },
    labels: { ours: label(ours.path, theirs.path), theirs: label(theirs.path, ours.path) },
    target: ours,
    inputs: [theirs, ...(base ? [base] : [])].filter(({ path }) => path !== ours.path),
  };
}

function loadConflict(target: WatchedFile, trusted: boolean): Loaded {
  const { path } = target;
  const source = (version: string, bytes: Uint8Array): Source => ({ name: `${path} (${version})`, path, bytes });
  const stages = trusted ? readStages(path) : undefined;
  if (stages) {
    const sources = {
      base: source("base", stages.base),
      ours: source("ours", stages.ours),
      theirs: source("theirs", stages.theirs),
    };
    return { sources, labels: stages.labels, target, inputs: [], stages };
  }
  const { text, encoding } = decode(path, target.bytes);
  const marked = splitMarkers(path, text);
  if (!marked) {
    throw new InputError(
      path,
      `this file has no conflict markers, and ${trusted ? "git does not list it as unmerged" : "git is not asked in Restricted Mode"}`,
    );
  }
  // Without a base nobody can tell an addition from a deletion, so the two halves are compared as old and new.
  const half = (version: string, content: string): Source => source(version, encode(content, encoding));
  const base = marked.base === undefined ? undefined : half("base", marked.base);
  const sources = { base, ours: half("ours", marked.ours), theirs: half("theirs", marked.theirs) };
  return {
    sources,
    labels: { ours: "our half of the markers", theirs: "their half of the markers" },
    target,
    inputs: [],
  };
}

/** Whether an unmerged file holds anything but what a merge leaves: ours, git's line merge, or `ownMerge`. */
export function isEditedByHand({ path, bytes }: WatchedFile, stages: Stages, ownMerge: () => Uint8Array): boolean {
  // Labels, the size of markers and a base section depend on git's settings, so only the two halves count.
  const halves = (content: Uint8Array): string | undefined => {
    try {
      const text = normalizeLineEnds(decode(path, content).text);
      const { ours, theirs } = splitMarkers(path, text) ?? { ours: text, theirs: text };
      return `${ours}\0${theirs}`;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const found = halves(bytes);
  const candidates = [() => stages.ours, ownMerge, () => mergeLines(stages, DEFAULT_MARKERS).bytes];
  return found === undefined || !candidates.some((candidate) => halves(candidate()) === found);
}
