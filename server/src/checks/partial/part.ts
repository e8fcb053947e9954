// A model of which checks look at some nodes only. From those, they can still reach all others.
import { usesAround } from "../../model/references/uses";
import { childrenWhere } from "../../model/skipping";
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
    for (const value of valuesIn(owner)) all.add(value);
  }
  // A counter's numbers are unique within a whole file.
  for (const file of numbered) for (const node of descendants(file)) all.add(node);
  return model.withNodes(inOrder(all));
}

/** As `partOf`, but of what is around an element only with the containers that count it, or tell their children apart by it. */
export function nearPartOf(model: Model, nodes: Iterable<ModelNode>): Model {
  const all = new Set<ModelNode>();
  for (const owner of new Set(Array.from(nodes, ownerOf))) {
    for (const node of [owner, ...valuesIn(owner)]) all.add(node);
    for (let step = owner; step.parent; step = step.parent)
      if (step === owner || step.feature.key?.some((path) => path.includes("."))) all.add(step.parent);
  }
  return model.withNodes(inOrder(all));
}

function valuesIn(owner: ModelNode): ModelNode[] {
  return childrenWhere(owner, (_, isLeaf) => isLeaf).filter(({ kind }) => kind === "value");
}

export function inOrder(nodes: ReadonlySet<ModelNode>): ModelNode[] {
  return [...nodes].sort((a, b) => a.index - b.index);
}

/**
 * The parts of a model in which it may have the faults of another: first at their own places, to which
 * `counterpartOf` leads. Then wherever their text stands, since a link to nothing is the same fault at any place.
 */
export const PARTS_LIKE = [
  (model: Model, faults: readonly Fault[], counterpartOf: (node: ModelNode) => ModelNode | undefined): Model =>
    partOf(
      model,
      faults.flatMap(({ node, about }) => [ownerOf(node), about ?? node].flatMap((one) => counterpartOf(one) ?? [])),
    ),
  (model: Model, faults: readonly Fault[]): Model => {
    const uses = usesAround(model.root);
    const texts = new Set(
      faults.flatMap(({ about, subject }) => (about ? [] : [subject.slice(subject.indexOf("#") + 1)])),
    );
    return partOf(model, [
      ...[...texts].flatMap((text) => uses.holding(text)),
      ...(texts.size ? uses.unsearchable() : []),
    ]);
  },
] as const;
