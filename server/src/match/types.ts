// Versions and sides, and the matches between their nodes.
import { present } from "../base/collections";
import type { Rules } from "../knowledge/rules";
import { descendants, type Model, type ModelNode } from "../model/types";

/** A side that makes changes. In a two-way comparison, ours is the base itself and theirs is the new version. */
export type Side = "ours" | "theirs";
export type Version = "base" | Side;

export const SIDES: readonly Side[] = ["ours", "theirs"];
export const VERSIONS: readonly Version[] = ["base", "ours", "theirs"];

export function opposite(side: Side): Side {
  return side === "ours" ? "theirs" : "ours";
}

type RuleKind = "map" | "equals" | "relax" | "normalize" | "choice";

export interface Reason {
  /** `place`: both are the only thing that can stand there, such as the root. `value`: both say the same. */
  readonly by: "xmi-id" | "id" | "key" | "members" | "subtree" | "place" | "value" | "similarity" | RuleKind;
  /** From 0 to 1, for a match by similarity. */
  readonly score?: number;
  /** Whether one element may as well have been replaced by another. */
  readonly doubtful?: true;
}

/** One node, as each version has it. */
export interface Match {
  /** In the order of a walk through all versions together. */
  readonly index: number;
  readonly base: ModelNode | undefined;
  readonly ours: ModelNode | undefined;
  readonly theirs: ModelNode | undefined;
  /** Why a side's node is the base's; where both sides added it, why it is the other side's. */
  readonly oursReason: Reason | undefined;
  readonly theirsReason: Reason | undefined;
}

export type MappedGroup = Readonly<Record<"old" | "new", readonly ModelNode[]>>;

export interface Matching {
  readonly root: Match;
  /** By index, without those of skipped nodes. */
  readonly mayDiffer: readonly Match[];
  /** The number of all matches. */
  readonly size: number;
  /** What each `map` rule chose. Of unequal numbers, only some can be paired. */
  readonly groups: readonly MappedGroup[];
  of(node: ModelNode): Match;
  at(index: number): Match | undefined;
}

export const SIMILARITY_KINDS = ["type", "name", "content", "references"] as const;
export type SimilarityKind = (typeof SIMILARITY_KINDS)[number];

export interface MatchOptions {
  readonly ignoreXmiIds?: boolean;
  readonly ignoreIdAttributes?: boolean;
  /** The least similarity, from 0 to 1, at which two elements are the same. */
  readonly threshold?: number;
  readonly rules?: Pick<Rules, "map" | "distinct" | "strict" | "normalize" | "ignore" | "steps">;
  /** Elements of the base and of a side that the caller knows to be the same. */
  readonly known?: (base: Model, side: Model) => readonly (readonly [ModelNode, ModelNode])[];
  /** The most entries in each kind's cache. */
  readonly cacheSizes?: Readonly<Partial<Record<SimilarityKind, number>>>;
}

/** A node to name a match by: the newest that has it. */
export function anyNode(match: Match): ModelNode {
  return present(match.theirs ?? match.ours ?? match.base);
}

/** This reads every skipped subtree. */
export function allMatches(matching: Matching): Match[] {
  const unchanged = descendants(present(matching.root.base)).filter(({ isSkipped }) => isSkipped);
  return [...matching.mayDiffer, ...unchanged.map((node) => matching.of(node))].sort((a, b) => a.index - b.index);
}
