// Leads from the elements of a result that was read back to the tree that it was printed from.
import { obtain, present } from "../base/collections";
import type { ModelNode } from "../model/types";
import type { Merged, PlacedFile } from "./tree";

export class WrittenNodes {
  private readonly pairs = new Map<ModelNode, Map<ModelNode, Merged | undefined>>();

  constructor(root: ModelNode, files: readonly PlacedFile[]) {
    const trees = new Map(files.map(({ path, tree }) => [path, tree]));
    this.pairs.set(root, new Map(root.children.map((file) => [file, trees.get(present(file.file).path)])));
  }

  /** The elements of both stand in one order. */
  under(parent: ModelNode): Map<ModelNode, Merged | undefined> {
    return obtain(this.pairs, parent, () => {
      const written = this.mergedOf(parent)?.children.filter(({ template }) => isElement(template));
      return new Map(parent.children.filter(isElement).map((child, at) => [child, written?.[at]]));
    });
  }

  mergedOf(node: ModelNode): Merged | undefined {
    return node.parent && this.under(node.parent).get(node);
  }
}

function isElement({ xml }: ModelNode): boolean {
  return xml?.kind === "element";
}
