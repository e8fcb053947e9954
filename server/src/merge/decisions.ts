// Accepting and rejecting differences, with all that follows from it.
import { append, present } from "../base/collections";
import type { Comparison, Conflict, Difference } from "../diff/types";
import { opposite, type Side } from "../match/types";
import { isWithin } from "../model/types";

export type State = "unresolved" | "accepted" | "rejected";

/**
 * Always closed: what an accepted difference requires is accepted, and what it conflicts with is rejected.
 * Every function here returns new decisions, so undo is only keeping the old ones.
 */
export interface Decisions {
  /** By the index of the difference. */
  readonly states: readonly State[];
  /** Values that the user typed to settle a conflict, by the id of our difference in it. */
  readonly typed: ReadonlyMap<string, string>;
}

export function undecided({ differences }: Comparison): Decisions {
  return { states: differences.map(() => "unresolved"), typed: new Map() };
}

export function sameDecisions(a: Decisions, b: Decisions): boolean {
  return a.typed.size + b.typed.size === 0 ? a.states.every((state, at) => state === b.states[at]) : a === b;
}

export function stateOf({ states }: Decisions, { index }: Difference): State {
  return present(states[index]);
}

/** As `stateOf`, but accepted too where the other side's same or larger change puts it into the result. */
export function stateInResult(decisions: Decisions, difference: Difference): State {
  const isDoneBy = (conflict: Conflict): boolean =>
    conflict.kind === "pseudo" &&
    conflict[opposite(difference.side)].every(
      (other) => stateOf(decisions, other) === "accepted" && (conflict.cause === "same" || covers(other, difference)),
    );
  return difference.conflicts.some(isDoneBy) ? "accepted" : stateOf(decisions, difference);
}

function covers({ kind, element }: Difference, inner: Difference): boolean {
  return kind === "delete" && element.base !== undefined && isWithin(inner.element.base, element.base);
}

export function accept(decisions: Decisions, chosen: readonly Difference[]): Decisions {
  const states = [...decisions.states];
  const accepted = new Set(chosen);
  for (const { index } of accepted) states[index] = "accepted";
  for (const { requires } of accepted) {
    for (const requirement of requires) {
      if (requirement.some(({ index }) => states[index] === "accepted")) continue;
      const first = present(requirement[0]);
      states[first.index] = "accepted";
      accepted.add(first);
    }
  }
  return reject({ ...decisions, states }, [...accepted].flatMap(opponentsOf));
}

export function reject(decisions: Decisions, chosen: readonly Difference[]): Decisions {
  const states = [...decisions.states];
  const rejected = new Set(chosen);
  for (const { index } of rejected) states[index] = "rejected";
  for (const difference of rejected) {
    for (const dependent of difference.requiredBy) {
      const state = states[dependent.index];
      const isUnmet = (requirement: readonly Difference[]): boolean =>
        requirement.includes(difference) &&
        !requirement.some(({ index }) => states[index] === "accepted") &&
        (state === "accepted" || states[present(requirement[0]).index] === "rejected");
      if (state === "rejected" || !dependent.requires.some(isUnmet)) continue;
      states[dependent.index] = "rejected";
      rejected.add(dependent);
    }
  }
  const dropped = new Set([...rejected].map(({ id }) => id));
  return { states, typed: new Map([...decisions.typed].filter(([id]) => !dropped.has(id))) };
}

/** Accepts every unresolved difference that neither stands in an open conflict nor waits for one. */
export function acceptUncontested({ differences }: Comparison, decisions: Decisions): Decisions {
  const states = [...decisions.states];
  const isFree = (difference: Difference): boolean =>
    states[difference.index] === "unresolved" &&
    opponentsOf(difference).every(({ index }) => states[index] === "rejected");
  const free = new Set(differences.filter(isFree));
  const pending = [...free];
  for (let difference = pending.pop(); difference; difference = pending.pop()) {
    const isMet = (other: Difference): boolean => states[other.index] === "accepted" || free.has(other);
    if (!free.has(difference) || difference.requires.every((requirement) => requirement.some(isMet))) continue;
    free.delete(difference);
    for (const dependent of difference.requiredBy) pending.push(dependent);
  }
  for (const { index } of free) states[index] = "accepted";
  return { ...decisions, states };
}

export function isOpen(decisions: Decisions, { kind, ours, theirs, parts }: Conflict): boolean {
  if (parts) return parts.some((part) => isOpen(decisions, part));
  const isInPlay = (difference: Difference): boolean => stateOf(decisions, difference) !== "rejected";
  return kind === "real" && ours.some(isInPlay) && theirs.some(isInPlay);
}

/** Whether a conflict needed no modelling decision, and the side that it was settled for still wins. */
export function isAsSettled(decisions: Decisions, conflict: Conflict): boolean {
  const { settled } = conflict;
  return settled !== undefined && conflict[opposite(settled)].every((one) => stateOf(decisions, one) === "rejected");
}

export function openConflicts({ conflicts }: Comparison, decisions: Decisions): Conflict[] {
  return conflicts.filter((conflict) => isOpen(decisions, conflict));
}

/** Makes differences undecided again, with all that was decided because of them or only holds while they are. */
export function reset(decisions: Decisions, chosen: readonly Difference[]): Decisions {
  const states = [...decisions.states];
  const undone = new Set(chosen);
  for (const difference of undone) {
    const was = states[difference.index];
    states[difference.index] = "unresolved";
    const along =
      was === "unresolved" ? [] : [...difference.requiredBy, ...(was === "rejected" ? difference.requires.flat() : [])];
    for (const other of along) if (states[other.index] === was) undone.add(other);
    for (const other of opponentsOf(difference)) undone.add(other);
  }
  const dropped = new Set([...undone].map(({ id }) => id));
  const typed = new Map([...decisions.typed].filter(([id]) => !dropped.has(id)));
  const stillRejected = [...undone]
    .flatMap(({ requires }) => requires.flat())
    .filter(({ index }) => states[index] === "rejected");
  return reject({ states, typed }, stillRejected);
}

/** Settles every open conflict for one side, and keeps all other changes of both. */
export function prefer(comparison: Comparison, decisions: Decisions, side: Side): Decisions {
  const winners = openConflicts(comparison, decisions).flatMap((conflict) => conflict[side]);
  const undone = winners.filter((difference) => stateOf(decisions, difference) === "unresolved");
  return acceptUncontested(comparison, accept(decisions, undone));
}

/** Settles some conflicts. What had been rejected only for needing the winners comes back with them. */
export function take(
  comparison: Comparison,
  decisions: Decisions,
  chosen: Conflict | readonly Conflict[],
  side: Side,
): Decisions {
  const conflicts = [chosen].flat();
  const winners = conflicts.flatMap((conflict) => conflict[side]);
  const states = [...decisions.states];
  const revived = new Set(winners.filter(({ index }) => states[index] === "rejected"));
  for (const difference of revived) {
    states[difference.index] = "unresolved";
    for (const dependent of difference.requiredBy) {
      const isBeaten = opponentsOf(dependent).some(({ index }) => states[index] === "accepted");
      if (states[dependent.index] === "rejected" && !isBeaten) revived.add(dependent);
    }
  }
  const retyped = new Set(conflicts.flatMap(({ ours }) => ours.map(({ id }) => id)));
  const taken = accept({ states, typed: new Map([...decisions.typed].filter(([id]) => !retyped.has(id))) }, winners);
  // Some of the revived may still need something else that stays rejected.
  const stillRejected = comparison.differences.filter((difference) => stateOf(taken, difference) === "rejected");
  return acceptUncontested(comparison, reject(taken, stillRejected));
}

/** Whether a conflict is over one piece of text, so that the user can type a third. */
export function isTypeable({ cause, ours, theirs }: Conflict): boolean {
  const isText = ({ edits: [edit, ...more], side }: Difference): boolean => {
    if (edit.kind === "lines") return true;
    if (edit.match[side]?.file?.document.plain) return false;
    const slots = edit.match[side]?.slots ?? [];
    const slot = edit.kind === "slot" ? slots.find(({ feature }) => feature.name === edit.feature.name) : undefined;
    const isNote = edit.match[side]?.kind === "note";
    return edit.kind === "slot" && !more.length && edit.feature.role === "plain" && !slot?.values && !isNote;
  };
  return cause === "value" && ours.length === 1 && theirs.length === 1 && [...ours, ...theirs].every(isText);
}

export function typeValue(comparison: Comparison, decisions: Decisions, conflict: Conflict, text: string): Decisions {
  const taken = take(comparison, decisions, conflict, "ours");
  return { ...taken, typed: new Map(taken.typed).set(present(conflict.ours[0]).id, text) };
}

/** `copy` takes a change to the other side; `revert` undoes it on its own. */
export type Direction = "copy" | "revert";

export interface Consequences {
  /** Merged before it, in the same direction. */
  readonly first: readonly Difference[];
  /** Merged with it, since neither can be without the other. */
  readonly together: readonly Difference[];
  readonly rejected: readonly Difference[];
}

/** What else a decision would decide. What is already settled that way is not listed again. */
export function consequences(
  { differences }: Comparison,
  decisions: Decisions,
  chosen: readonly Difference[],
  direction: Direction,
): Consequences {
  const after = (direction === "copy" ? accept : reject)(decisions, chosen);
  const own = new Set(chosen);
  const changed = differences.filter((other) => !own.has(other) && stateOf(after, other) !== stateOf(decisions, other));
  const carried = new Set(changed.filter((other) => direction === "revert" || stateOf(after, other) === "accepted"));
  const together = new Set(chosen);
  for (const member of together) {
    const backwards = direction === "copy" ? member.requiredBy : member.requires.flat();
    for (const other of backwards) if (carried.has(other)) together.add(other);
  }
  return {
    first: [...carried].filter((other) => !together.has(other)),
    together: [...carried].filter((other) => together.has(other)),
    rejected: changed.filter((other) => stateOf(after, other) === "rejected"),
  };
}

/** The chosen differences, and the same changes made by the other side: deciding only one would have no effect. */
export function withSameOnOtherSide(chosen: readonly Difference[]): Difference[] {
  const sameOnOtherSide = ({ conflicts, side }: Difference): readonly Difference[] =>
    conflicts.flatMap((conflict) => (conflict.cause === "same" ? conflict[opposite(side)] : []));
  return [...new Set([...chosen, ...chosen.flatMap(sameOnOtherSide)])];
}

export function opponentsOf(difference: Difference): Difference[] {
  return difference.conflicts
    .flatMap((conflict) => (conflict.parts ? (partsByMember(conflict).get(difference) ?? []) : conflict))
    .flatMap((conflict) => (conflict.kind === "real" ? conflict[opposite(difference.side)] : []));
}

const indexedParts = new WeakMap<Conflict, Map<Difference, Conflict[]>>();

function partsByMember(conflict: Conflict): Map<Difference, Conflict[]> {
  let byMember = indexedParts.get(conflict);
  if (byMember) return byMember;
  indexedParts.set(conflict, (byMember = new Map<Difference, Conflict[]>()));
  for (const part of conflict.parts ?? [])
    for (const one of [...part.ours, ...part.theirs]) append(byMember, one, part);
  return byMember;
}
