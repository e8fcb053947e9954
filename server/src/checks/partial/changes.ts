// What differs between two versions of a model, as far as a check could notice.
import { joined, lazily } from "../../base/collections";
import { findValue } from "../../model/keys";
import { descendants, isPart, isRoot, slotOf, type Feature, type ModelNode } from "../../model/types";
import { hasSameText, type Counterparts } from "./counterparts";

/** A feature of an element that both versions have, with other values in the later one. `node` is the later one's. */
export interface Change {
  readonly node: ModelNode;
  readonly feature: Feature;
}

export class Changes {
  readonly features: Change[] = [];
  /** The nodes that only the earlier version has, and those that only the later has. What has moved is in both. */
  readonly gone: ModelNode[] = [];
  readonly come: ModelNode[] = [];
  /** The nodes with other slots, in each version. */
  readonly edited: (readonly [before: ModelNode, after: ModelNode])[] = [];
  /** The elements that have another name, and those that have another id, in each version. */
  readonly renamed: ModelNode[] = [];
  readonly reidentified: ModelNode[] = [];
  /** Whether a file has another namespace of its own, so that any link may lead elsewhere. */
  isReaddressed = false;
  private readonly newNodes = lazily(() => new Set(this.come));

  constructor(
    private readonly counterparts: Counterparts,
    before: ModelNode,
    after: ModelNode,
  ) {
    this.compare(before, after);
  }

  isNew(node: ModelNode): boolean {
    return this.newNodes().has(node);
  }

  private compare(before: ModelNode, after: ModelNode): void {
    if (hasSameText(before, after)) return;
    this.compareSlots(before, after);
    const { pairs, gone, come } = this.counterparts.under(before, after);
    const moved = pairs.filter(([one], at) => one.position < (pairs[at - 1]?.[0].position ?? 0)).length ? pairs : [];
    for (const feature of new Set([...gone, ...come, ...moved.map(([one]) => one)].map((child) => child.feature)))
      this.features.push({ node: after, feature });
    for (const node of joined(gone.map((top) => descendants(top)))) this.gone.push(node);
    for (const node of joined(come.map((top) => descendants(top)))) this.come.push(node);
    for (const [one, other] of pairs) this.compare(one, other);
    if (after.kind !== "element") return;
    if (nameOf(before) !== nameOf(after)) this.renamed.push(before, after);
    if (before.xmiId !== after.xmiId || before.id !== after.id) this.reidentified.push(before, after);
  }

  private compareSlots(before: ModelNode, after: ModelNode): void {
    const differing = [...before.slots, ...after.slots].filter(
      ({ feature: { name } }) => slotOf(before, name)?.text !== slotOf(after, name)?.text,
    );
    if (differing.length === 0) return;
    this.edited.push([before, after]);
    if (isPart(after) && after.parent) return void this.features.push({ node: after.parent, feature: after.feature });
    for (const feature of new Set(differing.map((slot) => slot.feature))) {
      this.features.push({ node: after, feature });
      if (isRoot(after) && /^(nsURI|targetNamespace)$/.test(feature.name)) this.isReaddressed = true;
    }
  }
}

export function nameOf(node: ModelNode): string | undefined {
  return findValue(node, "name")?.slot.text;
}
