import type { Feature, ModelNode } from "./types";

/**
 * The element that inherits through a reference of `source`, if any does. An `acyclic` feature is either the
 * reference itself (eSuperTypes), or holds children whose references count for their parent (generalization).
 */
export function heirOf(source: ModelNode, feature: Feature): ModelNode | undefined {
  if (feature.acyclic) return source;
  return source.feature.acyclic ? source.parent : undefined;
}

export function supertypesOf(node: ModelNode): ModelNode[] {
  const slots = [
    ...node.slots.filter(({ feature }) => feature.acyclic),
    ...node.children.flatMap((child) => (child.feature.acyclic ? child.slots : [])),
  ];
  // UML may also write the heir itself into a generalization.
  return slots.flatMap(({ values, feature }) =>
    (values ?? []).flatMap(({ target }) => (target && (feature.acyclic || target !== node) ? [target] : [])),
  );
}
