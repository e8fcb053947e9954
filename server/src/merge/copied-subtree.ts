import { featureIn } from "../diff/detect/classify";
import type { Comparison } from "../diff/types";
import type { Match, Matching, Version } from "../match/types";
import type { ModelNode } from "../model/types";
import type { Merged, MergedSlot } from "./tree";

/** A skipped subtree that no decision can touch, not even by a reference. What is below it is only built when it is asked for. */
export class CopiedSubtree implements Merged {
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
    return (this.own ??= this.template.children.map(
      (child) => new CopiedSubtree(this.matching, child, this.version, this),
    ));
  }
}

/** Where an id changes, or something goes to another file, a reference in any skipped subtree may have to follow. */
export function mayCopyWhole({ differences, options }: Comparison): boolean {
  return !differences.some(
    ({ kind, edits, side }) =>
      (options.uris !== undefined && kind === "move") ||
      edits.some((edit) => featureIn(edit, side).role.endsWith("id")),
  );
}

/** In document order, without the subtrees that are copied whole. */
export function builtNodes(root: Merged): Merged[] {
  const found: Merged[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    for (const child of node.children.toReversed()) if (!(child instanceof CopiedSubtree)) pending.push(child);
  }
  return found;
}
