// Comparing lists: what keeps its order, and what two have in common.
import { groupBy, present } from "./collections";

/** The indexes of a longest strictly increasing subsequence. Of several, the one with the earliest small values. */
function longestIncreasing(values: readonly number[]): number[] {
  const tails: number[] = [];
  const previous = new Int32Array(values.length);
  values.forEach((value, index) => {
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (present(values[present(tails[middle])]) < value) low = middle + 1;
      else high = middle;
    }
    previous[index] = tails[low - 1] ?? -1;
    tails[low] = index;
  });
  const chain: number[] = [];
  for (let index = tails.at(-1) ?? -1; index >= 0; index = present(previous[index])) chain.push(index);
  return chain.reverse();
}

/** The most items that keep their order, by their rank in another list. An item without a rank is left out. */
export function inOrder<Item>(items: readonly Item[], rankOf: (item: Item) => number | undefined): Set<Item> {
  const ranked = items.filter((item) => rankOf(item) !== undefined);
  return new Set(longestIncreasing(ranked.map((item) => present(rankOf(item)))).map((at) => present(ranked[at])));
}

export type IndexPair = readonly [left: number, right: number];

/** Equal pairs that one alignment may weigh, besides a few for each item. */
const PAIR_BUDGET = 200_000;

/**
 * A common subsequence: the longest, unless keys repeat so often that finding it would be quadratic.
 * The rarer keys then fix the frame, and what lies between them is aligned on its own.
 */
export function commonSubsequence<Key>(left: readonly Key[], right: readonly Key[]): IndexPair[] {
  const pairs: IndexPair[] = [];
  const ranges: [number, number, number, number][] = [[0, left.length, 0, right.length]];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    let [a, aEnd, b, bEnd] = range;
    while (a < aEnd && b < bEnd && left[a] === right[b]) pairs.push([a++, b++]);
    while (a < aEnd && b < bEnd && left[aEnd - 1] === right[bEnd - 1]) pairs.push([--aEnd, --bEnd]);
    if (a === aEnd || b === bEnd) continue;
    const lefts = groupBy(span(a, aEnd), (at) => left[at]);
    const rights = groupBy(span(b, bEnd), (at) => right[at]);
    let equal = 0;
    for (const [key, { length }] of lefts) equal += length * (rights.get(key)?.length ?? 0);
    const isExact = equal <= PAIR_BUDGET + 4 * (aEnd - a);
    const candidates: IndexPair[] = [];
    for (const [key, own] of lefts) {
      const others = rights.get(key) ?? [];
      const isRare = isExact || own.length * others.length <= 4;
      own.forEach((at, count) => {
        for (const other of isRare ? others : others.slice(count, count + 1)) candidates.push([at, other]);
      });
    }
    candidates.sort((x, y) => x[0] - y[0] || y[1] - x[1]);
    const frame = longestIncreasing(candidates.map((pair) => pair[1])).map((at) => present(candidates[at]));
    for (const pair of frame) {
      pairs.push(pair);
      if (!isExact) ranges.push([a, pair[0], b, pair[1]]);
      [a, b] = [pair[0] + 1, pair[1] + 1];
    }
    if (!isExact && frame.length) ranges.push([a, aEnd, b, bEnd]);
  }
  return pairs.sort((x, y) => x[0] - y[0]);
}

/** Pairs all equal keys: those in a common order first, so that duplicates cause the fewest moves. */
export function pairEqual<Key>(left: readonly Key[], right: readonly Key[]): IndexPair[] {
  const pairs = commonSubsequence(left, right);
  if (pairs.length === left.length || pairs.length === right.length) return pairs;
  const [takenLeft, takenRight] = [new Set(pairs.map((pair) => pair[0])), new Set(pairs.map((pair) => pair[1]))];
  const free = groupBy(span(0, right.length).reverse(), (at) => (takenRight.has(at) ? undefined : right[at]));
  left.forEach((key, at) => {
    const other = takenLeft.has(at) ? undefined : free.get(key)?.pop();
    if (other !== undefined) pairs.push([at, other]);
  });
  return pairs;
}

function span(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, offset) => start + offset);
}
