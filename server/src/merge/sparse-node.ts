// The parts of a result that are copied from a version, for which no node is made until something asks for one.
import { present } from "../base/collections";
import { featureIn } from "../diff/detect/classify";
import type { Comparison } from "../diff/types";
import type { Match, Matching, Version } from "../match/types";
import { usesAround } from "../model/references/uses";
import { skipsAnything } from "../model/skipping";
import { descendants, fileOf, ownerOf, type ModelNode } from "../model/types";
import type { Merged, MergedSlot } from "./tree";

/** A node with just its template's children. Those that are skipped are copied whole, and only built when they are asked for. */
export class SparseNode implements Merged {
  /** Its children that are not skipped. */
  built: readonly Merged[] = NONE;
  private all: readonly Merged[] | undefined = undefined;

  constructor(
    private readonly matching: Matching,
    readonly template: ModelNode,
    readonly version: Version,
    readonly parent: Merged | undefined,
    readonly tagged = template,
    readonly placed = template,
    public slots: readonly MergedSlot[] | undefined = undefined,
  ) {}

  get match(): Match {
    return this.matching.of(this.template);
  }

  get children(): readonly Merged[] {
    let next = 0;
    return (this.all ??= this.template.children.map((child) =>
      child.isSkipped ? new SparseNode(this.matching, child, this.version, this) : present(this.built[next++]),
    ));
  }
}

const NONE: readonly never[] = [];

/** Whether it is a skipped subtree that no decision can touch, not even by a reference. */
export function isCopied(node: Merged): boolean {
  return node.template.isSkipped && node instanceof SparseNode;
}

const opened = new WeakMap<Comparison, ReadonlySet<Match>>();

/** The skipped nodes that cannot be copied whole, since a reference within them may have to follow its target, and their parents. */
export function withReferencesToFollow(comparison: Comparison): ReadonlySet<Match> {
  const known = opened.get(comparison);
  if (known) return known;
  const { matching, sides, withShiftedPaths } = comparison;
  const found = new Set(withShiftedPaths);
  for (const target of skipsAnything(sides.base) ? readdressed(comparison) : [])
    for (const { node } of usesAround(target).of(target))
      for (let step: ModelNode | undefined = node; step?.isSkipped; step = step.parent) found.add(matching.of(step));
  for (const { base } of [...found]) if (base?.isSkipped) found.add(matching.of(present(base.parent)));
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
    const children = node instanceof SparseNode ? node.built : node.children;
    for (const child of children.toReversed()) if (!isCopied(child)) pending.push(child);
  }
  return found;
}
