// The base of a merge. Where two branches have merged each other they have several, which are merged first, as in git.
import { words } from "../base/collections";
import { InputError } from "../base/errors";
import { mergeDecisions, openConflicts, outcomeOf, reject, type Decisions } from "../engine/engine";
import { changesBetween } from "../files/entry";
import { compareSets, entriesOf } from "../files/models/sets";
import type { InputOptions } from "../files/models/sources";
import { filtered, type Snapshot } from "../files/snapshot";
import type { Side } from "../match/types";
import { tryGit } from "./run";
import { commitOf, storedSnapshot, type Contents } from "./stored";
import { inRepository, type InRepository } from "./work-tree";

export interface Ancestor extends Snapshot {
  /** Where the bases conflict, the snapshot is as it was before them. These two are as either base would have it. */
  readonly disputed?: readonly [Snapshot, Snapshot] | undefined;
}

/** The best common ancestors of a commit and of a merge of the others, the oldest first. */
export function mergeBases(top: string, revisions: readonly string[]): string[] {
  const { output } = tryGit(top, ["merge-base", "--all", ...revisions.map((one) => commitOf(top, one))]);
  return words(output.toString()).reverse();
}

export function requireMergeBases(top: string, a: string, b: string): string[] {
  const bases = mergeBases(top, [a, b]);
  if (bases.length === 0) throw new InputError(top, `${a} and ${b} have no common ancestor`);
  return bases;
}

export function ancestorOf(
  place: InRepository,
  bases: readonly string[],
  options: InputOptions = {},
  contents?: Contents,
): Ancestor {
  const [last, earlier] = [bases.at(-1), bases.slice(0, -1)];
  if (last === undefined) return { folder: place.top, entries: new Map(), nameOf: (path) => path };
  const theirs = storedSnapshot(place.top, last, place.within, contents);
  if (earlier.length === 0) return theirs;
  const ours = ancestorOf(place, earlier, options, contents);
  const base = ancestorOf(place, mergeBases(place.top, [last, ...earlier]), options, contents);
  const differing = new Set(changesBetween(ours.entries, theirs.entries).map(({ path }) => path));
  const part = (all: Snapshot): Snapshot => filtered(all, (path) => differing.has(path));
  const same = [...theirs.entries].filter(([path]) => !differing.has(path));
  const set = compareSets(
    { base: part(base), ours: part(ours), theirs: part(theirs) },
    { ...options, criterion: undefined, elements: undefined },
  );
  const { comparison } = set;
  const mergedBy = (decisions: Decisions): Snapshot => ({
    ...theirs,
    entries: new Map([...same, ...entriesOf(set, outcomeOf(comparison, decisions))]),
    nameOf: (path) => `${path} (common ancestor)`,
  });
  const decisions = mergeDecisions(comparison);
  const disputes = openConflicts(comparison, decisions).flatMap((one) => [...one.ours, ...one.theirs]);
  if (disputes.length === 0) return mergedBy(decisions);
  const settled = (side: Side): Snapshot => mergedBy(mergeDecisions(comparison, { prefer: side }));
  return { ...mergedBy(reject(decisions, disputes)), disputed: [settled("ours"), settled("theirs")] };
}

/** What the base of one file may be, in a merge of HEAD with several bases: one version, or two if they conflict. */
export function basesOfFile(path: string, incoming: string): Uint8Array[] | undefined {
  const place = inRepository(path);
  const bases = mergeBases(place.top, ["HEAD", incoming]);
  if (bases.length < 2) return undefined;
  const ancestor = ancestorOf(place, bases);
  return (ancestor.disputed ?? [ancestor]).map(({ entries }) => entries.get(place.within)?.read() ?? new Uint8Array());
}
