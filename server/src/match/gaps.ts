// Pairs what is left of a list by its place: a statement that stands where another stood is that one, changed.
import { append, present } from "../base/collections";
import { documentOf, type ModelNode } from "../model/types";
import type { Pairing } from "./pairing";

/** In a longer gap, elements are paired in order. */
const MAX_WEIGHED = 400;

/** For the features with `byPlace`. Within a gap between paired siblings, elements of one class keep their order. */
export function pairWithinGaps(pairing: Pairing, left: ModelNode, right: ModelNode): void {
  const others = gapsOf(pairing, right);
  for (const [gap, own] of gapsOf(pairing, left)) {
    const theirs = others.get(gap) ?? [];
    const [few, many] = own.length <= theirs.length ? [own, theirs] : [theirs, own];
    let next = 0;
    few.forEach((node, at) => {
      const spare = few.length * many.length > MAX_WEIGHED ? 0 : many.length - next - (few.length - at);
      const scores = spare ? many.slice(next, next + spare + 1).map((other) => likeness(node, other)) : [0];
      next += scores.indexOf(Math.max(...scores));
      const other = present(many[next++]);
      const [a, b] = few === own ? [node, other] : [other, node];
      if (!pairing.isForbidden(a, b)) pairing.pair(a, b, { by: "place" });
    });
  }
}

function gapsOf(pairing: Pairing, parent: ModelNode): Map<string, ModelNode[]> {
  const gaps = new Map<string, ModelNode[]>();
  const anchors = new Map<string, number>();
  const free = new Set(pairing.freeElements(parent.children));
  for (const child of parent.children) {
    const { list, rule } = child.feature;
    if (pairing.partner(child)) anchors.set(list, pairing.identify(child));
    else if (rule.byPlace && free.has(child))
      append(gaps, `${list} ${anchors.get(list) ?? ""} ${child.type.name}`, child);
  }
  return gaps;
}

/** The share of words that two elements have in common. */
function likeness(a: ModelNode, b: ModelNode): number {
  const wordsOf = (node: ModelNode): Set<string> =>
    new Set(
      documentOf(node)
        .text.slice(node.xml?.start, node.xml?.end)
        .match(/[\p{L}\d_]+/gu),
    );
  const [own, others] = [wordsOf(a), wordsOf(b)];
  return [...own].filter((word) => others.has(word)).length / (own.size + others.size || 1);
}
