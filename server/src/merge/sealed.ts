import { featureIn } from "../diff/classify";
import type { Comparison } from "../diff/types";
import type { Match, Matching, Version } from "../match/types";
import type { ModelNode } from "../model/types";
import type { Merged, MergedSlot } from "./tree";

/** A twin that no decision can touch, not even by a reference. What is below it is only built when it is asked for. */
export class Sealed implements Merged {
  readonly tagged: ModelNode;
  readonly placed: ModelNode;
  slots: readonly MergedSlot[] | undefined = undefined;
  private own: readonly Merged[] | undefined = undefined;

  constructor(
    private readonly matching: Matching,
    readonly template: ModelNode,
    readonly version: Version,
    readonly parent: Merged | undefined,
  ) {
    this.tagged = this.placed = template;
  }

  get match(): Match {
    return this.matching.of(this.template);
  }

  get children(): readonly Merged[] {
    return (this.own ??= this.template.children.map((child) => new Sealed(this.matching, child, this.version, this)));
  }
}

/** Where an id changes, or something goes to another file, a reference in any twin may have to follow. */
export function maySeal({ differences, options }: Comparison): boolean {
  return !differences.some(
    ({ kind, changes, side }) =>
      (options.uris !== undefined && kind === "move") ||
      changes.some((change) => featureIn(change, side).role.endsWith("id")),
  );
}

/** In document order, without the sealed nodes. */
export function unsealed(root: Merged): Merged[] {
  const found: Merged[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    for (const child of node.children.toReversed()) if (!(child instanceof Sealed)) pending.push(child);
  }
  return found;
}
