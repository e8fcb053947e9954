// The pairs found so far between two versions.
import { append, only, present } from "../base/collections";
import { keyText } from "../model/keys";
import { counterpartUnder, pairsByText } from "../model/skipping";
import type { Model, ModelNode, Slot } from "../model/types";
import type { MatchOptions, Reason } from "./types";

export const XMI_ID: Reason = { by: "xmi-id" };
export const ID: Reason = { by: "id" };
export const KEY: Reason = { by: "key" };
export const SUBTREE: Reason = { by: "subtree" };
export const PLACE: Reason = { by: "place" };

/** An id this long is not used in two files by chance. */
export const WORLDWIDE_ID = 16;

export function reasonById({ xmiId, id }: ModelNode): Reason | undefined {
  return xmiId !== undefined ? XMI_ID : id !== undefined ? ID : undefined;
}

export type KeyOf = (node: ModelNode) => string | number | undefined;

/** Which node of one model is which node of another, while that is being worked out. */
export class Pairing {
  /** For each node, where its pair is in `paired`; 0 if it has none. */
  private readonly places: Int32Array;
  /** Each left node is at an even place, and its partner next to it. */
  private readonly paired: (ModelNode | undefined)[] = [undefined, undefined];
  private readonly reasons: (Reason | undefined)[] = [undefined];
  private readonly excluded = new Set<ModelNode>();
  private readonly forbidden = new Map<ModelNode, ReadonlySet<ModelNode>[]>();
  /** Each side's elements that may differ, less those that had a partner when it was last asked for. */
  private readonly unpaired = new Map<Model, readonly ModelNode[]>();
  /** The number of pairs so far. */
  size = 0;
  /** Left nodes that have a partner, and whose children have not been looked at since. */
  private fresh: ModelNode[] = [];

  constructor(
    readonly left: Model,
    readonly right: Model,
    size: number,
    readonly options: MatchOptions,
    /** Whether it pairs what ours added with what theirs added, rather than a side with the base. */
    readonly acrossSides = false,
  ) {
    this.places = new Int32Array(size);
    // Between two sides, what the base has is paired through that.
    if (!acrossSides) pairsByText(left, right, (a, b) => this.pairByText(a, b));
  }

  partner(node: ModelNode): ModelNode | undefined {
    return node.isSkipped
      ? counterpartUnder(this.partner(present(node.parent)), node)
      : this.paired[(this.places[node.index] ?? 0) ^ 1];
  }

  reason(node: ModelNode): Reason | undefined {
    return this.reasons[(this.places[node.index] ?? 0) >> 1];
  }

  isFree(node: ModelNode): boolean {
    return this.places[node.index] === 0 && !node.isSkipped && !(this.excluded.size > 0 && this.excluded.has(node));
  }

  exclude(node: ModelNode): void {
    this.excluded.add(node);
  }

  /** Runs an action while some nodes take no part. */
  without(nodes: readonly ModelNode[], action: () => void): void {
    const held = nodes.filter((node) => this.isFree(node));
    for (const node of held) this.excluded.add(node);
    action();
    for (const node of held) this.excluded.delete(node);
  }

  forbid(lefts: readonly ModelNode[], rights: readonly ModelNode[]): void {
    const others = new Set(rights);
    for (const left of lefts) append(this.forbidden, left, others);
  }

  isForbidden(left: ModelNode, right: ModelNode): boolean {
    return this.forbidden.size > 0 && (this.forbidden.get(left)?.some((others) => others.has(right)) ?? false);
  }

  freeElements(nodes: readonly ModelNode[]): ModelNode[] {
    return nodes.filter((node) => node.kind === "element" && this.isFree(node));
  }

  /** All of a side's free elements. */
  freeIn(side: Model): readonly ModelNode[] {
    const { places } = this;
    const nodes = (this.unpaired.get(side) ?? side.mayDiffer).filter(
      ({ index, kind }) => !places[index] && kind === "element",
    );
    this.unpaired.set(side, nodes);
    return this.excluded.size ? this.freeElements(nodes) : nodes;
  }

  pair(left: ModelNode, right: ModelNode, reason: Reason): void {
    if (this.isForbidden(left, right)) return;
    this.size++;
    this.places[left.index] = this.paired.push(left) - 1;
    this.places[right.index] = this.paired.push(right) - 1;
    this.reasons.push(reason);
    if (left.childrenThatMayDiffer.length && right.childrenThatMayDiffer.length) this.fresh.push(left);
  }

  /** The free nodes whose key each side has once. */
  uniquePairs(left: readonly ModelNode[], right: readonly ModelNode[], keyOf: KeyOf): [ModelNode, ModelNode][] {
    const a = only(left);
    const b = only(right);
    if (a && b) return this.isFree(a) && this.isFree(b) && (keyOf(a) ?? null) === keyOf(b) ? [[a, b]] : [];
    const pairs: [ModelNode, ModelNode][] = [];
    const lefts = this.byKey(left, keyOf);
    if (lefts.size === 0) return pairs;
    const rights = this.byKey(right, keyOf);
    lefts.forEach((node, key) => {
      const other = node && rights.get(key);
      if (node && other) pairs.push([node, other]);
    });
    return pairs;
  }

  /** A key that several free nodes have gives null. */
  private byKey(nodes: readonly ModelNode[], keyOf: KeyOf): Map<string | number, ModelNode | null> {
    const found = new Map<string | number, ModelNode | null>();
    nodes.forEach((node) => {
      const key = this.isFree(node) ? keyOf(node) : undefined;
      if (key !== undefined) found.set(key, found.has(key) ? null : node);
    });
    return found;
  }

  /** Has the children of all pairs looked at again. */
  revisit(): void {
    this.fresh = this.left.nodes.filter((node) => node.children.length && this.partner(node));
  }

  takeFresh(): ModelNode[] {
    const taken = this.fresh;
    this.fresh = [];
    return taken;
  }

  /** The same number for a node and its partner. */
  identify(node: ModelNode): number {
    return Math.min(node.index, this.partner(node)?.index ?? node.index);
  }

  /** A side may put a tag into a new version of its namespace; two sides' additions must agree on it. */
  featureOf({ feature }: ModelNode): string {
    return this.acrossSides ? feature.name : feature.local;
  }

  /** The id that counts under the options. */
  idOf(node: ModelNode): string | undefined {
    const { ignoreXmiIds, ignoreIdAttributes } = this.options;
    return (ignoreXmiIds ? undefined : node.xmiId) ?? (ignoreIdAttributes ? undefined : node.id);
  }

  idsDiffer(left: ModelNode, right: ModelNode): boolean {
    const [a, b] = [this.idOf(left), this.idOf(right)];
    return a !== undefined && b !== undefined && a !== b;
  }

  /** Whether a slot says anything about what an element holds. */
  counts({ feature, text }: Slot): boolean {
    if (feature.role === "xmi-id") return !this.options.ignoreXmiIds;
    if (feature.role === "id") return !this.options.ignoreIdAttributes;
    return feature.role !== "type" && feature.role !== "xmlns" && !feature.derived && text !== feature.default;
  }

  /** Subtrees are only skipped below elements that have one id, one name or one place. */
  private pairByText(left: ModelNode, right: ModelNode): void {
    const { parent } = left;
    if (parent?.kind === "file") this.pair(parent, present(right.parent), KEY);
    const hasKey = (): boolean => (keyText(left, () => "") ?? null) === keyText(right, () => "");
    this.pair(left, right, reasonById(left) ?? (hasKey() ? KEY : PLACE));
  }
}
