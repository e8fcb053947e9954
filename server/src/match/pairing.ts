import type { Model, ModelNode, Slot } from "../model/types";
import type { MatchOptions, Reason } from "./types";

/** Which node of one model is which node of another, while that is being worked out. */
export class Pairing {
  private readonly partners: (ModelNode | undefined)[];
  private readonly reasons: (Reason | undefined)[];
  private readonly excluded = new Set<ModelNode>();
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

  freeElements(nodes: readonly ModelNode[]): ModelNode[] {
    return nodes.filter((node) => node.kind === "element" && this.isFree(node));
  }

  pair(left: ModelNode, right: ModelNode, reason: Reason): void {
    this.partners[left.index] = right;
    this.partners[right.index] = left;
    this.reasons[left.index] = this.reasons[right.index] = reason;
    if (left.children.length && right.children.length) this.fresh.push(left);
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
