// Turns a click in the view into decisions.
import type { Conflict, Difference } from "../../diff/types";
import { completed } from "../../engine/complete";
import {
  accept,
  acceptUncontested,
  isTypeable,
  openConflicts,
  reject,
  reset,
  stateOf,
  take,
  typeValue,
  withSameOnOtherSide,
  type Decisions,
  type State,
} from "../../merge/decisions";
import { withSettled } from "../../merge/mergers";
import { documentOf } from "../../model/types";
import type { Action, Preview, Selection } from "../../protocol";
import { changesOf } from "../changes/changes";
import { conflictsWithin } from "../scopes";
import { describe } from "../sentences";
import { differencesOf } from "./list";
import { Review } from "./review";

const MAX_PREVIEWED = 8;
const MAX_MARKED = 500;

export type Decision = Exclude<Action, { kind: "match" | "unmatch" }>;

/** Trying a result after each click takes too long above this many characters. Saving then warns of a fault. */
const MAX_TRIED = 1_000_000;

export function decide(review: Review, action: Decision): Decisions {
  const { comparison, decisions, target } = review;
  const next = asAsked(review, action);
  const files = comparison.sides.ours.root.children.map((file) => documentOf(file).text.length);
  return files.reduce((a, b) => a + b, 0) > MAX_TRIED ? next : completed(comparison, decisions, next, target);
}

function asAsked(review: Review, action: Decision): Decisions {
  const { comparison, decisions } = review;
  if (action.kind === "take" || action.kind === "type") {
    const conflict = comparison.conflicts.find(({ id, kind }) => id === action.conflict && kind === "real");
    if (!conflict) throw new Error(`no conflict has the id ${action.conflict}`);
    if (action.kind === "take") return take(comparison, decisions, conflict, action.side);
    if (!isTypeable(conflict)) throw new Error(`the conflict ${conflict.id} is not over a text`);
    return typeValue(comparison, decisions, conflict, action.text);
  }
  if (action.kind === "prefer") return take(comparison, decisions, conflictsIn(review, action.selection), action.side);
  const next = { accept, reject, reset }[action.kind](decisions, selected(review, action.selection, action.kind));
  if (!comparison.threeWay) return next;
  return action.kind === "reset" ? withSettled(comparison, next) : acceptUncontested(comparison, next);
}

function conflictsIn(review: Review, selection: Selection): Conflict[] {
  const { comparison, decisions } = review;
  if (selection === "all") return openConflicts(comparison, decisions);
  const real = comparison.conflicts.filter(({ kind }) => kind === "real");
  if ("subtree" in selection) {
    const top = review.subjectsOf(selection.subtree)?.element;
    return top ? conflictsWithin(comparison, [top]) : [];
  }
  const named = new Set("ids" in selection ? selection.ids : []);
  const chosen = new Set(selected(review, selection, "reject"));
  const isChosen = (one: Difference): boolean => chosen.has(one);
  // Rows of a list stand for whole conflicts, and not for others that share a difference with them.
  return real.filter(({ id, ours, theirs }) =>
    "ids" in selection ? named.has(id) || [...ours, ...theirs].some(isChosen) : [...ours, ...theirs].every(isChosen),
  );
}

function selected(review: Review, selection: Selection, verb: "accept" | "reject" | "reset"): Difference[] {
  const { comparison, decisions } = review;
  if (selection !== "all" && "ids" in selection) {
    const ids = new Set(selection.ids);
    const changes = selection.ids.some((id) => id.startsWith("g"))
      ? changesOf(comparison).filter(({ id }) => ids.has(id))
      : [];
    const single = comparison.differences.filter(({ id }) => ids.has(id));
    return withSameOnOtherSide([...single, ...changes.flatMap(({ differences }) => differences)]);
  }
  const all =
    selection === "all"
      ? [...comparison.differences]
      : "subtree" in selection
        ? review.trees().differencesUnder(selection.subtree)
        : selection.ranges.flatMap(([first, last]) =>
            review
              .lines(selection.list)
              .slice(first, last + 1)
              .flatMap(differencesOf),
          );
  if (verb !== "accept" || !comparison.threeWay) return withSameOnOtherSide(all);
  // Accepting many at once leaves every conflict as it stands, and with it what waits for one.
  const contested = new Set(
    comparison.conflicts.flatMap(({ kind, ours, theirs }) => (kind === "real" ? [...ours, ...theirs] : [])),
  );
  const blocked = new Set([...contested].filter((one) => stateOf(decisions, one) !== "accepted"));
  for (const one of blocked)
    for (const dependent of one.requiredBy) if (stateOf(decisions, dependent) !== "accepted") blocked.add(dependent);
  return withSameOnOtherSide(all).filter((one) => !blocked.has(one));
}

/** What else an action would decide. */
export function preview(review: Review, action: Decision): Preview {
  const { comparison, decisions } = review;
  const after = decide(review, action);
  const conflict = "conflict" in action ? comparison.conflicts.find(({ id }) => id === action.conflict) : undefined;
  const own = new Set(
    action.kind === "prefer"
      ? conflictsIn(review, action.selection).flatMap((one) => one[action.side])
      : "selection" in action
        ? selected(review, action.selection, action.kind)
        : conflict?.[action.kind === "take" ? action.side : "ours"],
  );
  const changed = comparison.differences.filter(
    (one) => stateOf(after, one) !== stateOf(decisions, one) && !own.has(one),
  );
  const told = (state: State): Preview["accepted"] => {
    const some = changed.filter((one) => stateOf(after, one) === state);
    const sentences = some.slice(0, MAX_PREVIEWED).map((one) => describe(comparison, one).sentence);
    return { count: some.length, sentences, ids: some.slice(0, MAX_MARKED).map(({ id }) => id) };
  };
  return { accepted: told("accepted"), rejected: told("rejected") };
}
