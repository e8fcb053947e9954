// How each kind of edit goes into a draft, and which differences a merge starts without.
import { obtain, present } from "../base/collections";
import { featureIn } from "../diff/detect/classify";
import { coveredBy } from "../diff/detect/structure";
import type { Comparison, Difference, Edit } from "../diff/types";
import { opposite, type Side } from "../match/types";
import { isWrapper, slotOf } from "../model/types";
import { acceptUncontested, isOpen, reject, stateOf, undecided, type Decisions } from "./decisions";
import { Choices, Draft } from "./draft";

/** A way of merging other than the usual. `additive` keeps everything that either side has. */
export type Criterion = "additive";

interface Step {
  readonly draft: Draft;
  readonly difference: Difference;
  readonly edit: Edit;
  /** Whether the edit is in the result. */
  readonly isOn: boolean;
  readonly typed: string | undefined;
}

/** Of the mergers that handle an edit, the one with the highest rank does. */
interface Merger {
  readonly name: string;
  readonly rank: number;
  /** It is only in the table under this criterion. */
  readonly criterion?: Criterion;
  /** Its differences start rejected. */
  readonly declines?: boolean;
  handles(edit: Edit, difference: Difference): boolean;
  merge(step: Step): void;
}

const MERGERS: readonly Merger[] = [
  { name: "attribute", rank: 10, handles: (edit) => !isStructural(edit), merge: mergeValue },
  { name: "containment", rank: 10, handles: isStructural, merge: mergePlace },
  // References are merged as links here, and spelled once the whole result stands.
  { name: "reference", rank: 20, handles: (edit, { side }) => featureIn(edit, side).reference, merge: mergeAny },
  // The members of a feature map share one list, so placing one orders it among all of them.
  { name: "feature map", rank: 20, handles: isInSharedList, merge: mergePlace },
  { name: "root", rank: 30, handles: ({ kind }) => kind === "namespace", merge: mergeNamespace },
  {
    name: "conflict",
    rank: 40,
    handles: (_, { conflicts }) => conflicts.some(({ cause }) => cause === "value"),
    merge: mergeTyped,
  },
  { name: "needed wrapper", rank: 45, declines: true, handles: unwrapsUsedRoots, merge: mergeAny },
  {
    name: "additive",
    rank: 50,
    criterion: "additive",
    declines: true,
    handles: (_, difference) => isDroppable(difference),
    merge: mergeAny,
  },
];

const RANKED = MERGERS.toSorted((a, b) => b.rank - a.rank);

function mergerFor(edit: Edit, difference: Difference, criterion?: Criterion): Merger | undefined {
  return RANKED.find((merger) => (merger.criterion ?? criterion) === criterion && merger.handles(edit, difference));
}

/** How a three-way merge starts: all is accepted that no open conflict or criterion stands against. */
export function proposed(comparison: Comparison, criterion?: Criterion): Decisions {
  const declined = comparison.differences.filter(
    (difference) =>
      isDeclined(difference, criterion) || (difference.hidden === "outside" && difference.side === "theirs"),
  );
  // What the chosen elements need from outside them still comes along.
  const needed = new Set(comparison.focus ? comparison.differences.filter(({ hidden }) => hidden !== "outside") : []);
  for (const one of needed) for (const [first] of one.requires) needed.add(present(first));
  const dropped = declined.filter((one) => !needed.has(one) || isDeclined(one, criterion));
  return withSettled(comparison, reject(undecided(comparison), dropped));
}

/** Closes the open conflicts that need no modelling decision, and accepts what is then uncontested. */
export function withSettled(comparison: Comparison, start: Decisions): Decisions {
  const losers = comparison.conflicts.flatMap((one) =>
    one.settled && isOpen(start, one) ? one[opposite(one.settled)] : [],
  );
  return acceptUncontested(comparison, losers.length ? reject(start, losers) : start);
}

export function isDeclined(difference: Difference, criterion?: Criterion): boolean {
  return mergerFor(difference.edits[0], difference, criterion)?.declines ?? false;
}

/** An unresolved difference leaves the target as it is: the target's own stay in, and the other side's stay out. */
export function isInResult(decisions: Decisions, difference: Difference, target: Side): boolean {
  const state = stateOf(decisions, difference);
  return state === "accepted" || (state === "unresolved" && difference.side === target);
}

export function draftOf(
  comparison: Comparison,
  decisions: Decisions,
  isOn: (difference: Difference) => boolean,
  target: Side,
): Draft {
  const draft = new Draft(comparison, target);
  for (const difference of comparison.differences) {
    const step = { draft, difference, isOn: isOn(difference), typed: decisions.typed.get(difference.id) };
    for (const edit of difference.edits) mergerFor(edit, difference)?.merge({ ...step, edit });
  }
  for (const { edits, lead, rivals } of comparison.followers) {
    const step = { draft, difference: lead, isOn: isOn(lead) && !rivals.some(isOn), typed: undefined };
    for (const edit of edits) mergeAny({ ...step, edit });
  }
  return draft;
}

function isStructural({ kind }: Edit): boolean {
  return kind === "insert" || kind === "remove" || kind === "move" || kind === "reorder";
}

function isInSharedList(edit: Edit, { side }: Difference): boolean {
  const { list, name } = featureIn(edit, side);
  return isStructural(edit) && list !== name;
}

/** One side's last extra root went, and the wrapper with it, while the other side still has a use for the wrapper. */
function unwrapsUsedRoots({ kind, match }: Edit, { conflicts }: Difference): boolean {
  return kind === "remove" && isWrapper(present(match.base)) && conflicts.some((conflict) => conflict.kind === "real");
}

/** A deletion by one side alone, unless something that is not a deletion takes the place of what it deletes. */
function isDroppable(difference: Difference): boolean {
  const takesAway = ({ kind, edits: [edit], side }: Difference): boolean => {
    const node = edit.match[side];
    const isUnset = edit.kind === "slot" && edit.feature.reference && node && !slotOf(node, edit.feature.name);
    return kind === "delete" || edit.kind === "remove" || isUnset === true;
  };
  const dependents = new Set([difference]);
  for (const dependent of dependents) {
    if (!takesAway(dependent) || dependent.edits.length > 1) return false;
    for (const next of dependent.requiredBy) if (next.side === difference.side) dependents.add(next);
  }
  return !difference.conflicts.some(({ cause }) => cause === "same");
}

function mergeAny(step: Step): void {
  if (step.edit.kind === "namespace") mergeNamespace(step);
  else (isStructural(step.edit) ? mergePlace : mergeValue)(step);
}

function mergeValue({ draft, difference: { side }, edit, isOn }: Step): void {
  const { match } = edit;
  if (edit.kind === "tag") draft.tags.note(match, side, isOn);
  else if (edit.kind === "path") draft.paths.note(match, side, isOn);
  else if (edit.kind === "slot") draft.slot(match, edit.feature.name).choice[side] = isOn;
  else if (edit.kind === "lines") {
    draft.slot(match, edit.lines.feature.name).lines = edit.lines;
    draft.regions.note(edit.region, side, isOn);
  } else if (edit.kind === "item") {
    draft.slot(match, edit.list.feature.name).list = edit.list;
    const choices = { insert: draft.insertions, remove: draft.removals, reorder: draft.reorders };
    choices[edit.action].note(edit.item, side, isOn);
  }
}

function mergePlace({ draft, difference: { side }, edit, isOn }: Step): void {
  const { kind, match } = edit;
  if (kind === "insert") {
    for (const covered of coveredBy(draft.comparison, edit, side)) draft.insertions.note(covered, side, isOn);
  } else (kind === "remove" ? draft.removals : kind === "move" ? draft.moves : draft.reorders).note(match, side, isOn);
}

function mergeNamespace({ draft, difference, edit, isOn }: Step): void {
  if (edit.kind !== "namespace") return;
  obtain(draft.namespaces, edit.match, () => new Choices<string>()).note(edit.key, difference.side, isOn);
}

function mergeTyped(step: Step): void {
  const { draft, edit, typed } = step;
  mergeAny(step);
  if (typed === undefined) return;
  if (edit.kind === "slot") draft.slot(edit.match, edit.feature.name).typed = typed;
  if (edit.kind === "lines") draft.typedRegions.set(edit.region, typed && typed + edit.lines.ending);
}
