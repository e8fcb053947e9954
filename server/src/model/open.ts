import type { XmlAttribute, XmlNode } from "../xml/tree";
import { present } from "./collections";
import { OpenClass, Schema, type OpenFeature } from "./schema";
import type { ModelFile, ModelNode, NodeKind, Slot, Value } from "./types";

const NONE: readonly never[] = [];

/** One version of a file while it is being read, and for as long as something in it is dormant. */
export interface OpenFile {
  readonly file: ModelFile;
  /** Those that are awake, in document order. */
  readonly nodes: OpenNode[];
  readonly schema: Schema;
  /** In XML without namespaces there are no XMI conventions: every tag is a type. */
  readonly isBare: boolean;
  wake(parent: OpenNode): OpenNode[];
  slotsOf(node: OpenNode): readonly OpenSlot[];
  /** Set by linking. */
  references?: {
    find(fragment: string): ModelNode | undefined;
    valuesOf(node: OpenNode, slot: OpenSlot): readonly Value[] | undefined;
  };
}

export class OpenSlot implements Slot {
  private own: readonly Value[] | undefined = undefined;

  constructor(
    readonly feature: OpenFeature,
    readonly text: string,
    readonly attribute: XmlAttribute | undefined,
    /** A dormant node, until the slot has been linked. */
    private sleeper: OpenNode | undefined,
  ) {}

  get values(): readonly Value[] | undefined {
    const { sleeper } = this;
    if (sleeper?.home?.references) {
      this.sleeper = undefined;
      this.own = sleeper.home.references.valuesOf(sleeper, this);
    }
    return this.own;
  }

  set values(values: readonly Value[] | undefined) {
    this.own = values;
  }
}

/** A node, with what only reading may change. */
export abstract class OpenNode implements ModelNode {
  tagIsType = false;
  layout = false;
  abstract readonly slots: readonly OpenSlot[];
  /** Whether its slots are only made when they are asked for. Inference does not look at it. */
  abstract readonly isLazy: boolean;
  /** For a twin in a later version: its counterpart in the first, whose kind and id it has. */
  like: OpenNode | undefined = undefined;
  xmiId: string | undefined = undefined;
  id: string | undefined = undefined;
  readonly file: ModelFile | undefined;
  private own: readonly OpenNode[] | undefined;

  constructor(
    public kind: NodeKind,
    readonly index: number,
    readonly parent: OpenNode | undefined,
    readonly position: number,
    readonly feature: OpenFeature,
    readonly type: OpenClass,
    readonly xml: XmlNode | undefined,
    readonly home: OpenFile | undefined,
    readonly dormant: boolean,
  ) {
    this.file = home?.file;
    this.own = dormant && xml?.kind === "element" && xml.size > 1 ? undefined : NONE;
  }

  get children(): readonly OpenNode[] {
    return (this.own ??= present(this.home).wake(this));
  }

  set children(children: readonly OpenNode[]) {
    this.own = children;
  }
}

export class ReadNode extends OpenNode {
  slots: readonly OpenSlot[] = NONE;
  readonly isLazy = false;
}

export class LazyNode extends OpenNode {
  readonly isLazy = true;
  private ownSlots: readonly OpenSlot[] | undefined = undefined;

  get slots(): readonly OpenSlot[] {
    return (this.ownSlots ??= present(this.home).slotsOf(this));
  }
}
