import { describe } from "../diff/describe";
import type { Difference } from "../diff/types";
import {
  accept,
  acceptUncontested,
  consequences,
  isTypeable,
  reject,
  stateOf,
  take,
  typeValue,
  withTwins,
} from "../merge/decisions";
import type { Decisions, State } from "../merge/decisions";
import type { Action, Preview, SavedDecisions, Selection } from "../protocol";
import type { Scene } from "./rows";

const MAX_PREVIEWED = 8;

export function decide(scene: Scene, action: Action): Decisions {
  const { comparison, decisions } = scene;
  if (action.kind === "take" || action.kind === "type") {
    const conflict = comparison.conflicts.find(({ id, kind }) => id === action.conflict && kind === "real");
    if (!conflict) throw new Error(`no conflict has the id ${action.conflict}`);
    if (action.kind === "take") return take(comparison, decisions, conflict, action.side);
    if (!isTypeable(conflict)) throw new Error(`the conflict ${conflict.id} is not over a text`);
    return typeValue(comparison, decisions, conflict, action.text);
  }
  const next = (action.kind === "accept" ? accept : reject)(decisions, selected(scene, action.selection, action.kind));
  return comparison.threeWay ? acceptUncontested(comparison, next) : next;
}

function selected(
  { comparison, decisions, outline }: Scene,
  selection: Selection,
  verb: "accept" | "reject",
): Difference[] {
  if (selection !== "all" && "ids" in selection) {
    const ids = new Set(selection.ids);
    return withTwins(comparison.differences.filter(({ id }) => ids.has(id)));
  }
  const all = selection === "all" ? [...comparison.differences] : outline.differencesUnder(selection.subtree);
  if (verb === "reject" || !comparison.threeWay) return withTwins(all);
  // Accepting many at once leaves every conflict as it stands, and with it what waits for one.
  const contested = new Set(
    comparison.conflicts.flatMap(({ kind, ours, theirs }) => (kind === "real" ? [...ours, ...theirs] : [])),
  );
  const blocked = new Set([...contested].filter((one) => stateOf(decisions, one) !== "accepted"));
  for (const one of blocked)
    for (const dependent of one.requiredBy) if (stateOf(decisions, dependent) !== "accepted") blocked.add(dependent);
  return withTwins(all).filter((one) => !blocked.has(one));
}

/** What else an acceptance or rejection would decide. */
export function preview(scene: Scene, action: Action): Preview {
  const { comparison, decisions } = scene;
  const told = (differences: readonly Difference[]): Preview["accepted"] => ({
    count: differences.length,
    sentences: differences.slice(0, MAX_PREVIEWED).map((one) => describe(comparison, one).sentence),
  });
  const chosen =
    "selection" in action
      ? selected(scene, action.selection, action.kind)
      : (comparison.conflicts.find(({ id }) => id === action.conflict)?.[
          action.kind === "take" ? action.side : "ours"
        ] ?? []);
  const { first, together, rejected } = consequences(
    comparison,
    decisions,
    chosen,
    action.kind === "reject" ? "revert" : "copy",
  );
  return { accepted: told(action.kind === "reject" ? [] : [...first, ...together]), rejected: told(rejected) };
}

const STATES: Readonly<Record<string, State>> = { u: "unresolved", a: "accepted", r: "rejected" };

export function toSaved({ states, typed }: Decisions, fingerprint: string): SavedDecisions {
  return {
    version: 1,
    fingerprint,
    states: states.map((state) => state[0]).join(""),
    typed: Object.fromEntries(typed),
  };
}

export function fromSaved({ states, typed }: SavedDecisions): Decisions {
  return { states: [...states].map((letter) => STATES[letter] ?? "unresolved"), typed: new Map(Object.entries(typed)) };
}
