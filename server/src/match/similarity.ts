import type { LRUCache } from "lru-cache";
import type { ModelNode } from "../model/types";
import { Traits, type Fingerprints } from "./fingerprint";
import { lru } from "./libraries";
import type { MatchOptions, SimilarityKind } from "./types";

export const DEFAULT_THRESHOLD = 0.55;
export const DEFAULT_CACHE_SIZE = 10_000;

/** A kind that neither element has anything of is left out, and the others weigh more. */
const WEIGHTS = { type: 0.1, name: 0.35, content: 0.35, references: 0.3, place: 0.15 };

const ALIKE_NAMES = 0.6;
/** Comparing fewer costs less than asking a cache. */
const FEW_TRAITS = 32;
/** Working out this many costs less than loading the caches' library. */
const FEW_SCORES = 200;

/** Scores pairs of elements from 0 to 1. */
export class Similarity {
  private readonly caches: Partial<Record<SimilarityKind, LRUCache<string, number>>> = {};
  private asked = 0;

  constructor(
    private fingerprints: Fingerprints,
    private readonly sizes: NonNullable<MatchOptions["cacheSizes"]> = {},
  ) {}

  /** Content and references depend on what is matched so far; types and names do not. */
  renew(fingerprints: Fingerprints): void {
    this.fingerprints = fingerprints;
    this.caches.content?.clear();
    this.caches.references?.clear();
  }

  /** `place` is how alike their places among their siblings are; undefined under different parents. */
  score(left: ModelNode, right: ModelNode, place: number | undefined): number {
    const [a, b] = [this.fingerprints.of(left), this.fingerprints.of(right)];
    // A type that only one of them writes out may well be the one that the other implies.
    const isImplied = left.feature.local === right.feature.local && namesType(left) !== namesType(right);
    const [leftType, rightType] = [left.type.name, (isImplied ? left : right).type.name];
    const type =
      leftType === rightType
        ? 1
        : this.cached("type", `${leftType} ${rightType}`, () => textLikeness(leftType, rightType) / 2);
    let sum = type * WEIGHTS.type;
    let weights = WEIGHTS.type;
    const weigh = (weight: number, likeness: number): void => {
      sum += weight * likeness;
      weights += weight;
    };
    if (a.name !== undefined || b.name !== undefined) {
      const [from, to] = [a.name ?? "", b.name ?? ""];
      weigh(WEIGHTS.name, from === to ? 1 : this.cached("name", `${from}\0${to}`, () => textLikeness(from, to)));
    }
    for (const kind of ["content", "references"] as const) {
      if (a[kind].size + b[kind].size === 0) continue;
      // Many shared traits say more than one.
      const evidence = Math.min(2, 0.75 + Math.min(a[kind].total, b[kind].total) / 5);
      const compute = (): number => overlap(a[kind], b[kind]);
      const isQuick = Math.min(a[kind].size, b[kind].size) < FEW_TRAITS;
      weigh(WEIGHTS[kind] * evidence, isQuick ? compute() : this.cached(kind, `${left.index} ${right.index}`, compute));
    }
    // What has no name is known more by where it stands.
    if (place !== undefined) weigh(WEIGHTS.place * ((a.name ?? b.name) === undefined ? 1.5 : 1), place);
    return (sum / weights) * (0.75 + type / 4);
  }

  /** Whether little but their place and a few common values speaks for two elements being one. */
  isDoubtful(left: ModelNode, right: ModelNode): boolean {
    const [a, b] = [this.fingerprints.of(left), this.fingerprints.of(right)];
    if (!left.feature.many || left.layout) return false;
    // The key of an entry in a map is all the identity that it has.
    if (left.feature.fixed && a.name !== b.name) return true;
    if (a.name !== undefined && textLikeness(a.name, b.name ?? "") >= ALIKE_NAMES) return false;
    if (shared(a.content, b.content) + 2 * shared(a.references, b.references) >= (a.name === undefined ? 2 : 3))
      return false;
    return a.name !== undefined || overlap(a.content, b.content) < 0.7;
  }

  private cached(kind: SimilarityKind, key: string, compute: () => number): number {
    if (this.asked++ < FEW_SCORES) return compute();
    const cache = (this.caches[kind] ??= new (lru().LRUCache)({
      maxSize: this.sizes[kind] ?? DEFAULT_CACHE_SIZE,
      sizeCalculation: () => 1,
    }));
    let likeness = cache.get(key);
    if (likeness === undefined) cache.set(key, (likeness = compute()));
    return likeness;
  }
}

function shared(a: Traits, b: Traits): number {
  let sum = 0;
  a.forEach((weight, trait) => (sum += Math.min(weight, b.get(trait) ?? 0)));
  return sum;
}

/** Dice's coefficient, with weights. */
function overlap(a: Traits, b: Traits): number {
  return (2 * shared(a, b)) / (a.total + b.total);
}

export function textLikeness(a: string, b: string): number {
  return a === b ? 1 : overlap(letterPairs(a), letterPairs(b));
}

function letterPairs(text: string): Traits {
  const padded = ` ${text.slice(0, 200).toLowerCase()} `;
  const pairs = new Traits();
  for (let at = 1; at < padded.length; at++) {
    pairs.add((padded.charCodeAt(at - 1) << 15) ^ padded.charCodeAt(at), 1);
  }
  return pairs;
}

function namesType({ slots }: ModelNode): boolean {
  return slots.some(({ feature }) => feature.role === "type");
}
