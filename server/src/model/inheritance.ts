// Which elements inherit from which.
import type { Feature, ModelNode, Value } from "./types";

/**
 * The element that inherits through a reference of `source`, if any does. An `acyclic` feature is either the
 * reference itself (eSuperTypes), or holds children whose references count for their parent (generalization).
 */
export function heirOf(source: ModelNode, feature: Feature): ModelNode | undefined {
  if (feature.acyclic) return source;
  return source.feature.acyclic ? source.parent : undefined;
}

/** `outside` finds a target in another file. */
export function supertypesOf(
  node: ModelNode,
  outside?: (holder: ModelNode, value: Value) => ModelNode | undefined,
): ModelNode[] {
  const supertypes: ModelNode[] = [];
  const collect = (holder: ModelNode, isAll: boolean): void => {
    for (const { values, feature } of holder.slots) {
      for (const value of isAll || feature.acyclic ? (values ?? []) : []) {
        const target = value.target ?? outside?.(holder, value);
        // Besides the supertype, a child may name its own parent, as a UML generalization can.
        const isBackLink =
          holder !== node &&
          target === node &&
          (holder.parent !== node || holder.slots.filter((slot) => slot.values).length + holder.children.length > 1);
        if (target && !isBackLink) supertypes.push(target);
      }
    }
  };
  collect(node, false);
  for (const child of node.children) {
    if (!child.feature.acyclic) continue;
    collect(child, true);
    // A supertype in another file is written as a child with a link.
    for (const link of child.children) if (link.kind === "value") collect(link, true);
  }
  return supertypes;
}
