// Both sides may add one thing under different generated ids. A feature's `same` says by which paths that shows.
import { groupBy, present } from "../base/collections";
import { follow } from "../model/feature-paths";
import type { ModelNode } from "../model/types";
import { KEY, Pairing, PLACE, type KeyOf } from "./pairing";
import type { Reason } from "./types";

export function pairSameAdditions(pairing: Pairing): void {
  const [left = [], right = []] = [pairing.left, pairing.right].map((side) =>
    pairing.freeIn(side).filter(({ feature, parent }) => feature.rule.same && parent && pairing.partner(parent)),
  );
  const keyOf: KeyOf = (node) => {
    const values = present(node.feature.rule.same).map((path) => follow(node, path));
    // Without its first value, an element has nothing to be recognised by.
    if (!values[0]?.length) return undefined;
    const known = values.map((some) =>
      some.map((one) => (typeof one === "string" ? one.trim() : pairing.identify(one))),
    );
    return JSON.stringify([pairing.identify(present(node.parent)), node.feature.name, known]);
  };
  for (const [a, b] of pairing.uniquePairs(left, right, keyOf)) pairAlong(pairing, a, b, KEY);
}

/** What is in the two has generated ids as well, so it goes by its place. */
function pairAlong(pairing: Pairing, left: ModelNode, right: ModelNode, reason: Reason): void {
  pairing.pair(left, right, reason);
  const listsOf = ({ children }: ModelNode): Map<string, ModelNode[]> =>
    groupBy(pairing.freeElements(children), ({ feature, type }) =>
      feature.rule.same ? undefined : `${feature.name} ${type.name}`,
    );
  const others = listsOf(right);
  for (const [list, own] of listsOf(left)) {
    const theirs = others.get(list) ?? [];
    if (own.length === theirs.length) own.forEach((node, at) => pairAlong(pairing, node, present(theirs[at]), PLACE));
  }
}
