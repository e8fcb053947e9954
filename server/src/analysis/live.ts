// Gives elements numbers that last while their file is edited.
import { keyText } from "../model/keys";
import { identityOf, type ModelNode } from "../model/types";
import { reconcile } from "./reconcile";

/** An element of a file, for as long as it stays in that file: its number does not change when the file does. */
interface LiveObject {
  readonly number: number;
  readonly key: string;
  readonly children: LiveObject[];
}

export type Equality = (node: ModelNode) => string;

/** By feature and id, or else key. Elements with neither are told apart by their order. */
const BY_IDENTITY: Equality = (node) => `${node.feature.name} ${identityOf(node) ?? keyText(node, () => "") ?? ""}`;

/** The objects of one file, into which each new version is reconciled. */
export class LiveModel {
  private readonly roots: LiveObject[] = [];
  private count = 0;
  private numbers = new WeakMap<ModelNode, number>();
  private current: WeakRef<ModelNode> | undefined;

  constructor(private readonly equality: Equality = BY_IDENTITY) {}

  /** The number of the element that a node of the latest version is, or belongs to; 0 is the file. */
  numberOf(node: ModelNode): number {
    return this.numbers.get(node) ?? (node.parent ? this.numberOf(node.parent) : 0);
  }

  /** Takes in a version of the file, and returns the numbers of the objects that are gone. */
  update(file: ModelNode): number[] {
    if (this.current?.deref() === file) return [];
    this.current = new WeakRef(file);
    this.numbers = new WeakMap();
    const gone: LiveObject[] = [];
    const fill = (objects: LiveObject[], parent: ModelNode): void => {
      if (objects.length === 0 && parent.children.length === 0) return;
      const update = (object: LiveObject, node: ModelNode): LiveObject => {
        this.numbers.set(node, object.number);
        fill(object.children, node);
        return object;
      };
      const { removed } = reconcile(
        objects,
        parent.children.filter(({ kind }) => kind === "element"),
        {
          keyOfEntry: ({ key }) => key,
          keyOfIncoming: this.equality,
          create: (node) => update({ number: ++this.count, key: this.equality(node), children: [] }, node),
          update,
        },
      );
      for (const object of removed) gone.push(object);
    };
    fill(this.roots, file);
    for (const { children } of gone) for (const child of children) gone.push(child);
    return gone.map(({ number }) => number);
  }
}
