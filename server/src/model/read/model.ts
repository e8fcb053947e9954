// One version of a set of files, as later stages see it.
import { descendants, type Model, type ModelNode } from "../types";
import type { FileBeingRead } from "./nodes";

/** As an object literal with a getter, each would get a hidden class of its own, which keeps it until a full collection. */
export class ReadModel implements Model {
  constructor(
    readonly root: ModelNode,
    readonly mayDiffer: readonly ModelNode[],
    readonly ancestors: readonly ModelNode[],
    private readonly files: ReadonlyMap<string, FileBeingRead>,
    private all?: readonly ModelNode[],
  ) {}

  get nodes(): readonly ModelNode[] {
    return (this.all ??= this.ancestors.length ? descendants(this.root) : this.mayDiffer);
  }

  mayRepeatIds(path: string): boolean {
    return this.files.get(path)?.references?.mayRepeatIds ?? true;
  }

  find(path: string, fragment: string): ModelNode | undefined {
    return this.files.get(path)?.references?.find(fragment);
  }

  idsIn(path: string): ReadonlySet<string> {
    return this.files.get(path)?.references?.ids() ?? new Set();
  }

  withNodes(nodes: readonly ModelNode[]): Model {
    return new ReadModel(this.root, this.mayDiffer, this.ancestors, this.files, nodes);
  }
}
