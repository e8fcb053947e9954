// Pairs the remaining elements by likeness.
import { append, groupBy, obtain, present } from "../base/collections";
import { follow } from "../model/feature-paths";
import { counterOf } from "../model/keys";
import { documentOf, elementOf, type ModelNode } from "../model/types";
import type { ExactMatcher } from "./exact";
import { Fingerprints } from "./fingerprint";
import { hashText, type Hashes } from "./hash";
import type { Pairing } from "./pairing";
import { DEFAULT_THRESHOLD, Similarity } from "./similarity";

/** Up to this many pairs are all scored. Beyond it, an element is scored against a few likely ones. */
const ALL_PAIRS = 400;
const CANDIDATES = 8;
/** A trait that more elements share than this says too little to look them up by. */
const COMMON = 24;
/** Sure pairs are made first, since they tell more about the rest. */
const SURE = 0.8;
/** Under another parent there is no place to go by, so the rest must agree more. */
const MOVE_MARGIN = 0.15;
const MAX_ROUNDS = 4;

/** The paired siblings before and after a free element, and its rank among the free ones between them. */
interface Place {
  readonly before: number;
  readonly after: number;
  readonly rank: number;
}

/** Pairs what the exact stages left, by likeness. */
export class SimilarMatcher {
  private fingerprints: Fingerprints;
  private readonly similarity: Similarity;
  private made = 0;
  /** The number of pairs that the fingerprints know of. */
  private renewedAt = -1;

  constructor(
    private readonly pairing: Pairing,
    private readonly hashes: Hashes,
    private readonly exact: ExactMatcher,
  ) {
    this.fingerprints = new Fingerprints(pairing, hashes);
    this.similarity = new Similarity(this.fingerprints, pairing.options.cacheSizes);
  }

  /** `open` are the paired left nodes that have free children on both sides. */
  run(open: ModelNode[]): void {
    const threshold = this.pairing.options.threshold ?? DEFAULT_THRESHOLD;
    const sure = Math.max(SURE, threshold);
    const stages = [
      () => this.amongSiblings(open, sure),
      () => this.anywhere(open, sure),
      () => this.amongSiblings(open, threshold),
      () => this.anywhere(open, Math.min(sure, threshold + MOVE_MARGIN)),
    ];
    const sizes: number[] = [];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const before = this.made;
      for (const [at, stage] of stages.entries()) {
        // Every stage has had its turn since the last pair was made.
        if (sizes[at] === this.pairing.size) return;
        sizes[at] = this.pairing.size;
        stage();
      }
      if (this.made === before) return;
    }
  }

  private amongSiblings(open: ModelNode[], threshold: number): void {
    const { pairing } = this;
    this.renew();
    // `open` grows while it is walked: a renamed parent leads to its renamed children.
    for (const parent of open) {
      const other = present(pairing.partner(parent));
      const isOneList = [parent, other].every(({ childrenThatMayDiffer }) =>
        childrenThatMayDiffer.some(({ tagIsType }) => tagIsType),
      );
      const byList = (node: ModelNode): Map<string, ModelNode[]> =>
        groupBy(pairing.freeElements(node.childrenThatMayDiffer), (child) => (isOneList ? "" : child.feature.local));
      const rights = byList(other);
      let places: Map<ModelNode, Place> | undefined;
      for (const [list, left] of byList(parent)) {
        const right = rights.get(list);
        if (!right || this.allHaveIds(left, right)) continue;
        places ??= new Map([...this.placesIn(parent), ...this.placesIn(other)]);
        this.pairBest(left, right, threshold, places);
      }
      for (const next of this.exact.descend()) open.push(next);
    }
  }

  private anywhere(open: ModelNode[], threshold: number): void {
    const { pairing, exact } = this;
    exact.moved();
    for (const next of exact.descend()) open.push(next);
    this.renew();
    const [own = [], others = []] = [pairing.left, pairing.right].map((side) => pairing.freeIn(side));
    if (this.allHaveIds(own, others)) return;
    const byType = (nodes: readonly ModelNode[]): Map<string, ModelNode[]> =>
      groupBy(nodes, (node) => (exact.isMovable(node) ? node.type.name : undefined));
    const rights = byType(others);
    for (const [type, left] of byType(own)) {
      this.pairBest(pairing.freeElements(left), pairing.freeElements(rights.get(type) ?? []), threshold, undefined);
      for (const next of exact.descend()) open.push(next);
    }
  }

  private pairBest(
    left: readonly ModelNode[],
    right: readonly ModelNode[],
    threshold: number,
    places: ReadonlyMap<ModelNode, Place> | undefined,
  ): void {
    const { pairing } = this;
    if (right.length === 0 || this.allHaveIds(left, right)) return;
    const candidatesOf = left.length * right.length <= ALL_PAIRS ? () => right : this.index(right, places);
    const scored: { a: ModelNode; b: ModelNode; score: number }[] = [];
    for (const a of left) {
      for (const b of candidatesOf(a)) {
        if (pairing.idsDiffer(a, b) || pairing.isForbidden(a, b) || areStrangers(a, b)) continue;
        const place = places && placeLikeness(present(places.get(a)), present(places.get(b)));
        const score = this.similarity.score(a, b, place);
        if (score >= threshold) scored.push({ a, b, score });
      }
    }
    for (const { a, b, score } of scored.sort((x, y) => y.score - x.score)) {
      if (!pairing.isFree(a) || !pairing.isFree(b)) continue;
      const isDoubtful = this.similarity.isDoubtful(a, b) && !keepsNumberAndContent(a, b);
      // Under another parent not even the place speaks for it, and undoing a deletion there would not bring it back.
      if (isDoubtful && pairing.partner(present(a.parent)) !== b.parent) continue;
      pairing.pair(a, b, {
        by: "similarity",
        score: Math.round(score * 100) / 100,
        ...(isDoubtful && { doubtful: true }),
      });
      this.made++;
    }
  }

  /** Then likeness has nothing to add. */
  private allHaveIds(...sides: (readonly ModelNode[])[]): boolean {
    return sides.every((nodes) => nodes.every((node) => this.pairing.idOf(node) !== undefined));
  }

  /** Finds the few elements that share the most rare traits with a given one. */
  private index(
    right: readonly ModelNode[],
    places: ReadonlyMap<ModelNode, Place> | undefined,
  ): (node: ModelNode) => ModelNode[] {
    const traitsOf = (node: ModelNode): number[] => {
      const { name, content, references } = this.fingerprints.of(node);
      const nameParts = name === undefined ? [] : [name, ...name.split(/(?=\p{Lu})|[^\p{L}\d]+/u)];
      const place = places?.get(node);
      const spot = place ? [`${place.before} ${place.rank}`, `${place.after}`] : [];
      return [...[...nameParts, ...spot].map((part) => hashText(part)), ...content.keys(), ...references.keys()];
    };
    const holders = new Map<number, ModelNode[]>();
    for (const node of right) for (const trait of new Set(traitsOf(node))) append(holders, trait, node);
    return (node) => {
      const votes = new Map<ModelNode, number>();
      for (const trait of traitsOf(node)) {
        const group = holders.get(trait) ?? [];
        if (group.length > COMMON) continue;
        for (const other of group) votes.set(other, (votes.get(other) ?? 0) + 1 / group.length);
      }
      return [...votes]
        .sort((a, b) => b[1] - a[1])
        .slice(0, CANDIDATES)
        .map(([other]) => other);
    };
  }

  private placesIn(parent: ModelNode): Map<ModelNode, Place> {
    const { pairing } = this;
    const places = new Map<ModelNode, Place>();
    const runs = new Map<string, { before: number; free: ModelNode[] }>();
    const close = (run: { before: number; free: ModelNode[] }, after: number): void => {
      run.free.forEach((node, rank) => places.set(node, { before: run.before, after, rank }));
      run.before = after;
      run.free = [];
    };
    for (const child of parent.children) {
      if (child.kind !== "element") continue;
      const run = obtain(runs, child.tagIsType ? "" : child.feature.local, () => ({ before: -1, free: [] }));
      if (pairing.isFree(child)) run.free.push(child);
      else if (pairing.partner(child)?.parent === pairing.partner(parent)) close(run, pairing.identify(child));
    }
    for (const run of runs.values()) close(run, -1);
    return places;
  }

  private renew(): void {
    if (this.renewedAt === this.pairing.size) return;
    this.renewedAt = this.pairing.size;
    this.fingerprints = new Fingerprints(this.pairing, this.hashes);
    this.similarity.renew(this.fingerprints);
  }
}

/** Elements that agree in none of what identifies them are two, however alike they are otherwise. */
function areStrangers(a: ModelNode, b: ModelNode): boolean {
  // A reference whose target is at hand may only follow a rename.
  const textAt = (node: ModelNode, path: string): string =>
    follow(node, path)
      .map((found) => (typeof found === "string" ? found : found.type.name))
      .join("\0");
  const agrees = (path: string): boolean => textAt(a, path) !== "" && textAt(a, path) === textAt(b, path);
  const marks = a.feature.rule.identifiedBy?.filter((path) => textAt(a, path) !== "" || textAt(b, path) !== "") ?? [];
  return marks.length > 0 && !marks.some(agrees);
}

/** A tool gives a deleted element's number to the next new one, but that would not also hold the same. */
function keepsNumberAndContent(a: ModelNode, b: ModelNode): boolean {
  const number = counterOf(a);
  const inner = (node: ModelNode): string =>
    documentOf(node).text.slice(elementOf(node).contentStart, elementOf(node).contentEnd).trim();
  return (
    number !== undefined && number.slot.text === counterOf(b)?.slot.text && inner(a) !== "" && inner(a) === inner(b)
  );
}

function placeLikeness(a: Place, b: Place): number {
  const before = a.before === b.before ? 0.4 : 0;
  return before + (a.after === b.after ? 0.4 : 0) + (before && a.rank === b.rank ? 0.2 : 0);
}
