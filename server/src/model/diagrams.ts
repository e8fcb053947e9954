// Which diagram an element is a part of.
import { isInstance } from "./feature-paths";
import type { ModelNode } from "./types";

/** The outermost diagram that is, or holds, a node. Undefined if it is in none. */
export function diagramOf(node: ModelNode): ModelNode | undefined {
  const views = node.file?.formats.flatMap(({ diagrams, diagram }) => diagrams ?? diagram?.views ?? []).join("|");
  let found: ModelNode | undefined;
  for (let step = views ? node : undefined; views && step?.xml; step = step.parent)
    if (step.kind === "element" && isInstance(step, views)) found = step;
  return found;
}
