// A model of which checks look at some nodes only. From those, they can still reach all others.
import { usesAround } from "../../model/references/uses";
import { childrenWhere, withNodes } from "../../model/skipping";
import { descendants, fileOf, ownerOf, type Model, type ModelNode } from "../../model/types";
import type { Fault } from "../fault";

/** Each element comes with its values, and with all that is around it. */
export function partOf(model: Model, nodes: Iterable<ModelNode>): Model {
  const all = new Set<ModelNode>();
  const numbered = new Set<ModelNode>();
  for (const owner of new Set(Array.from(nodes, ownerOf))) {
    for (let step: ModelNode | undefined = owner; step && !all.has(step); step = step.parent) {
      all.add(step);
      if (step.feature.counter) numbered.add(fileOf(step));
    }
    for (const child of childrenWhere(owner, (_, isLeaf) => isLeaf)) if (child.kind === "value") all.add(child);
  }
  // A counter's numbers are unique within a whole file.
  for (const file of numbered) for (const node of descendants(file)) all.add(node);
  return withNodes(model, inOrder(all));
}

export function inOrder(nodes: ReadonlySet<ModelNode>): ModelNode[] {
  return [...nodes].sort((a, b) => a.index - b.index);
}

/** The part of a model in which it would have the faults of another. `counterpartOf` leads from that one's nodes to its own. */
export function partLike(
  model: Model,
  faults: readonly Fault[],
  counterpartOf: (node: ModelNode) => ModelNode | undefined,
): Model {
  const uses = usesAround(model.root);
  const places = faults.flatMap(({ node, about }) =>
    [ownerOf(node), about ?? node].flatMap((one) => counterpartOf(one) ?? []),
  );
  // A fault that is about no element, such as a link to nothing, is the same wherever it stands.
  const texts = new Set(
    faults.flatMap(({ about, subject }) => (about ? [] : [subject.slice(subject.indexOf("#") + 1)])),
  );
  const holders = [...texts].flatMap((text) => uses.holding(text));
  return partOf(model, [...places, ...holders, ...(texts.size ? uses.unsearchable() : [])]);
}
