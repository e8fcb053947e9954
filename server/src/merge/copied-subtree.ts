import { featureIn } from "../diff/detect/classify";
import type { Comparison } from "../diff/types";
import type { Match, Matching, Version } from "../match/types";
import { usesAround } from "../model/references/uses";
import { skipsAnything } from "../model/skipping";
import { descendants, fileOf, ownerOf, type ModelNode } from "../model/types";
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

const opened = new WeakMap<Comparison, ReadonlySet<Match>>();

/** The skipped nodes that cannot be copied whole, since a reference within them may have to follow its target. */
export function withReferencesToFollow(comparison: Comparison): ReadonlySet<Match> {
  const known = opened.get(comparison);
  if (known) return known;
  const { matching, sides, withShiftedPaths } = comparison;
  const found = new Set(withShiftedPaths);
  for (const target of skipsAnything(sides.base) ? readdressed(comparison) : [])
    for (const { node } of usesAround(target).of(target))
      for (let step: ModelNode | undefined = node; step?.isSkipped; step = step.parent) found.add(matching.of(step));
  opened.set(comparison, found);
  return found;
}

/** The nodes of the base that get another id, or go to another file or with their file to another path. */
function readdressed({ differences, matching }: Comparison): Set<ModelNode> {
  const nodes = new Set<ModelNode>();
  for (const { edits, side } of differences) {
    for (const edit of edits) {
      const { base, [side]: now } = edit.match;
      if (!base) continue;
      const changesFile = edit.kind === "move" && now && matching.of(fileOf(now)) !== matching.of(fileOf(base));
      if (changesFile || edit.kind === "path") for (const node of descendants(base)) nodes.add(node);
      else if (featureIn(edit, side).role.endsWith("id")) nodes.add(ownerOf(base));
    }
  }
  return nodes;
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
