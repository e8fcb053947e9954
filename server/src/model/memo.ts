// Remembers what was worked out for a node, for as long as its model lives.
import { obtain } from "../base/collections";
import type { ModelNode } from "./types";

/** A WeakMap would do, but for V8 keeping its values, and with them each whole model, until a full collection. */
export function perNode<Value>(make: (node: ModelNode) => Value): (node: ModelNode) => Value {
  return (node) => {
    const memo = (node.file ?? node.children[0]?.file)?.memo;
    if (!memo) return make(node);
    const known = obtain(memo, make, () => new Map<ModelNode, unknown>());
    return obtain(known, node, () => make(node)) as Value;
  };
}
