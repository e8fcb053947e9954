// Decisions in the form that is stored, and how they carry over to a changed comparison.
import { groupBy, obtain, present, words } from "../../base/collections";
import { featureIn } from "../../diff/detect/classify";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import { hashText } from "../../match/hash";
import {
  accept,
  acceptUncontested,
  opponentsOf,
  reject,
  stateOf,
  type Decisions,
  type State,
} from "../../merge/decisions";
import { labelOf } from "../../model/names";
import { identityOf, type ModelNode } from "../../model/types";
import type { Correction, SavedDecisions } from "../../protocol";
import { valueIn } from "../values";

const STATES: Readonly<Record<string, State>> = { u: "unresolved", a: "accepted", r: "rejected" };

export function toSaved(
  { states, typed }: Decisions,
  fingerprint: string,
  corrections: readonly Correction[],
): SavedDecisions {
  const letters = Buffer.alloc(states.length);
  states.forEach((state, at) => (letters[at] = state.charCodeAt(0)));
  return {
    version: 1,
    fingerprint,
    states: letters.toString(),
    typed: Object.fromEntries(typed),
    ...(corrections.length > 0 && { corrections }),
  };
}

export function fromSaved({ states, typed }: SavedDecisions): Decisions {
  return { states: [...states].map((letter) => STATES[letter] ?? "unresolved"), typed: new Map(Object.entries(typed)) };
}

/**
 * `id:key` for each difference. A key is made of what the difference says, where, and what it conflicts with,
 * so it is the same in another comparison just if a decision about it would mean the same there.
 */
export function keysOf(comparison: Comparison): string {
  const places = new Map<ModelNode, number>();
  const placeOf = (node: ModelNode): number =>
    obtain(places, node, () =>
      hashText(
        identityOf(node) ?? `${node.feature.name} ${labelOf(node, 1) || node.position}`,
        node.parent && placeOf(node.parent),
      ),
    );
  const own = new Map(
    comparison.differences.map((one) => {
      const values = (["base", one.side] as const).map((version) => valueIn(comparison, one, version));
      const folded = one.folded?.map((inner) => valueIn(comparison, inner, one.side));
      const text = JSON.stringify([one.side, one.kind, featureIn(one.edits[0], one.side).name, values, folded]);
      return [
        one,
        [placeOf(one.element.base ?? subjectOf(one)), hashText(text)]
          .map((hash) => (hash >>> 0).toString(36))
          .join("."),
      ];
    }),
  );
  const keyOf = (one: Difference): string => [one, ...opponentsOf(one)].map((member) => own.get(member)).join("/");
  return comparison.differences
    .map((one) => `${one.id}:${one.conflicts.length ? hashText(keyOf(one)).toString(36) : ""}${own.get(one) ?? ""}`)
    .join(" ");
}

/** The decisions of another comparison, as far as this one has the same differences. Nothing new is decided for them. */
export function carriedOver(comparison: Comparison, start: Decisions, saved: SavedDecisions): Decisions {
  const parse = (keys: string): Map<string, { id: string; at: number }[]> =>
    groupBy(
      words(keys).map((word, at) => ({ id: word.slice(0, word.indexOf(":")), key: word.slice(word.indexOf(":")), at })),
      ({ key }) => key,
    );
  const before = parse(saved.keys ?? "");
  const wanted = new Map<Difference, State | undefined>();
  const typed = new Map<string, string>();
  for (const [key, group] of parse(keysOf(comparison))) {
    const olds = before.get(key);
    if (olds?.length !== group.length) continue;
    group.forEach(({ id, at }, rank) => {
      const old = present(olds[rank]);
      wanted.set(present(comparison.differences[at]), STATES[saved.states.charAt(old.at)]);
      if (Object.hasOwn(saved.typed, old.id)) typed.set(id, present(saved.typed[old.id]));
    });
  }
  const withState = (state: State): Difference[] => [...wanted].flatMap(([one, own]) => (own === state ? [one] : []));
  const rejected = reject(start, withState("rejected"));
  const accepted = new Set(withState("accepted"));
  const isMet = (other: Difference): boolean => accepted.has(other) || stateOf(rejected, other) === "accepted";
  const pending = [...accepted];
  for (let one = pending.pop(); one; one = pending.pop()) {
    if (one.requires.every((anyOf) => anyOf.some(isMet)) || !accepted.delete(one)) continue;
    for (const dependent of one.requiredBy) pending.push(dependent);
  }
  const decided = accept(rejected, [...accepted]);
  const kept = new Set([...accepted].map(({ id }) => id));
  const carried = { states: decided.states, typed: new Map([...typed].filter(([id]) => kept.has(id))) };
  return comparison.threeWay ? acceptUncontested(comparison, carried) : carried;
}
