import { append, groupBy, only } from "../model/collections";
import type { Model, ModelNode, Slot } from "../model/types";
import type { MatchOptions, Reason } from "./types";

export const PLACE: Reason = { by: "place" };

export type KeyOf = (node: ModelNode) => string | number | undefined;

/** Which node of one model is which node of another, while that is being worked out. */
export class Pairing {
  private readonly partners: (ModelNode | undefined)[];
  private readonly reasons: (Reason | undefined)[];
  private readonly excluded = new Set<ModelNode>();
  private readonly forbidden = new Map<ModelNode, ReadonlySet<ModelNode>[]>();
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
    this.partners = new Array<ModelNode | undefined>(size).fill(undefined);
    this.reasons = new Array<Reason | undefined>(size).fill(undefined);
  }

  partner(node: ModelNode): ModelNode | undefined {
    return this.partners[node.index];
  }

  reason(node: ModelNode): Reason | undefined {
    return this.reasons[node.index];
  }

  isFree(node: ModelNode): boolean {
    return this.partners[node.index] === undefined && !this.excluded.has(node);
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

  pair(left: ModelNode, right: ModelNode, reason: Reason): void {
    if (this.isForbidden(left, right)) return;
    this.size++;
    this.partners[left.index] = right;
    this.partners[right.index] = left;
    this.reasons[left.index] = this.reasons[right.index] = reason;
    if (left.children.length && right.children.length) this.fresh.push(left);
  }

  /** The free nodes whose key each side has once. */
  uniquePairs(left: readonly ModelNode[], right: readonly ModelNode[], keyOf: KeyOf): [ModelNode, ModelNode][] {
    const freeKey: KeyOf = (node) => (this.isFree(node) ? keyOf(node) : undefined);
    const lefts = groupBy(left, freeKey);
    const rights = groupBy(lefts.size ? right : [], freeKey);
    const pairs: [ModelNode, ModelNode][] = [];
    for (const [key, group] of lefts) {
      const [a, b] = [only(group), only(rights.get(key))];
      if (a && b) pairs.push([a, b]);
    }
    return pairs;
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
    return Math.min(node.index, this.partners[node.index]?.index ?? Infinity);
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
}
