// Finds the problems that git is about to commit, and that neither side of the merge has.
import { present } from "../base/collections";
import { InputError, orError } from "../base/errors";
import { faultsBeyondInputs, mergeDecisions, outcomeOf, type Outcome } from "../engine/engine";
import { changesBetween } from "../files/entry";
import { isModelEntry, mayBeModel } from "../files/models/documents";
import { entriesOf, type ComparedSets } from "../files/models/sets";
import type { Snapshot } from "../files/snapshot";
import type { SourceFile } from "../model/types";
import { parseDocument } from "../syntax/parse";
import { isSurelySound } from "./first-look";
import { INDEX } from "./stored";
import type { WholeMerge } from "./whole-merge";

export interface Damage {
  /** Each names its file. */
  readonly problems: readonly [string, ...string[]];
  readonly set: ComparedSets;
  /** What the whole merge gives instead. */
  readonly outcome: Outcome;
}

export function damageIn(merge: WholeMerge): Damage | undefined {
  const { ours, theirs } = merge.sides;
  const index = merge.stored(INDEX);
  const differingFrom = ({ entries }: Snapshot): string[] =>
    changesBetween(entries, index.entries).map(({ path }) => path);
  const [fromOurs, fromTheirs] = [differingFrom(ours), differingFrom(theirs)];
  if (fromOurs.length === 0 || fromTheirs.length === 0) return undefined;
  const [near, far] = fromOurs.length <= fromTheirs.length ? [ours, theirs] : [theirs, ours];
  if (isSurelySound(index, near, far, { rules: merge.rulesFile() })) return undefined;

  const set = merge.compare();
  const { comparison } = set;
  const outcome = outcomeOf(comparison, mergeDecisions(comparison));
  const merged = entriesOf({ ...set, unchanged: [] }, outcome);
  const paths = [...new Set([...set.compared, ...merged.keys()])];
  const isAsMerged = (path: string): boolean => {
    const [own, staged] = [merged.get(path), index.entries.get(path)];
    return own && staged ? own.blob === staged.blob || own.hash() === staged.hash() : own === staged;
  };
  if (outcome.conflicts.length + outcome.faults.length === 0 && paths.every(isAsMerged)) return undefined;

  const { rules } = comparison.options;
  const isNew = (path: string): boolean => ![ours, theirs].some(({ entries }) => entries.has(path));
  const added = fromOurs.filter((path) => isNew(path) && mayBeModel(path, rules));
  const staged = [...new Set([...paths, ...added])].filter((path) => index.entries.has(path));
  index.prefetch?.(staged);
  const files: SourceFile[] = [];
  const unreadable: string[] = [];
  for (const path of staged.filter((one) => isModelEntry(index, one, rules))) {
    const entry = present(index.entries.get(path));
    const document = orError(() => parseDocument(path, entry.read()));
    if (!(document instanceof InputError)) files.push({ path, document });
    else if (![ours, theirs].some(({ entries }) => entries.get(path)?.blob === entry.blob))
      unreadable.push(document.message);
  }
  const pathsIn = ({ entries }: Snapshot): string[] => [...entries.keys()];
  const faults = unreadable.length
    ? []
    : faultsBeyondInputs(comparison, files, { own: pathsIn(index), ours: pathsIn(ours), theirs: pathsIn(theirs) });
  const [first, ...others] = [
    ...unreadable,
    ...faults.map(({ node, problem }) => `${node.file?.path ?? ""}: ${problem}`),
  ];
  return first === undefined ? undefined : { problems: [first, ...others], set, outcome };
}
