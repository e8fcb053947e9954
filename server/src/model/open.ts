import type { XmlAttribute, XmlNode } from "../xml/tree";
import { present } from "./collections";
import { OpenClass, Schema, type OpenFeature } from "./schema";
import { OpenSleepers } from "./sleepers";
import { elementOf, type ModelFile, type ModelNode, type NodeKind, type Slot, type Value } from "./types";

const NONE: readonly never[] = [];

/** One version of a file while it is being read, and for as long as something in it is dormant. */
export interface OpenFile {
  readonly file: ModelFile;
  /** Those that are awake, in document order. */
  readonly nodes: OpenNode[];
  readonly schema: Schema;
  /** In XML without namespaces there are no XMI conventions: every tag is a type. */
  readonly isBare: boolean;
  wake(parent: OpenNode, xml: XmlNode, position: number, index: number): OpenNode;
  slotsOf(node: OpenNode): readonly OpenSlot[];
  /** Set by linking. */
  references:
    | undefined
    | {
        readonly mayRepeatIds: boolean;
        find(fragment: string): ModelNode | undefined;
        valuesOf(node: OpenNode, slot: OpenSlot): readonly Value[] | undefined;
      };
}

export class OpenSlot implements Slot {
  /** Null while a quiet node's slot is not linked. */
  private own: readonly Value[] | undefined | null;

  constructor(
    readonly feature: OpenFeature,
    readonly text: string,
    private readonly node: OpenNode,
    /** Among the attributes of its element; -1 for text. */
    private readonly position: number,
  ) {
    this.own = node.quiet ? null : undefined;
  }

  /** Few are ever asked for, so reading keeps none. */
  get attribute(): XmlAttribute | undefined {
    return this.position < 0 ? undefined : elementOf(this.node).attributes[this.position];
  }

  get values(): readonly Value[] | undefined {
    if (this.own !== null) return this.own;
    const references = this.node.home?.references;
    if (!references) return undefined;
    this.own = undefined;
    return (this.own = references.valuesOf(this.node, this));
  }

  set values(values: readonly Value[] | undefined) {
    this.own = values;
  }
}

export type NodeState = "read" | "quiet" | "dormant";

/** A node, with what only reading may change. */
export class OpenNode implements ModelNode {
  tagIsType = false;
  layout = false;
  hasName = false;
  /** Undefined in a quiet element with an xmi:id, until they are asked for. */
  madeSlots: readonly OpenSlot[] | undefined = NONE;
  awakeChildren: readonly OpenNode[] = NONE;
  extent = 1;
  xmiId: string | undefined = undefined;
  id: string | undefined = undefined;
  readonly dormant: boolean;
  readonly quiet: boolean;
  readonly file: ModelFile | undefined;
  private ownSleepers: OpenSleepers | undefined = undefined;

  constructor(
    public kind: NodeKind,
    readonly index: number,
    readonly parent: OpenNode | undefined,
    readonly position: number,
    readonly feature: OpenFeature,
    readonly type: OpenClass,
    readonly xml: XmlNode | undefined,
    readonly home: OpenFile | undefined,
    state: NodeState,
  ) {
    this.dormant = state === "dormant";
    this.quiet = state !== "read";
    this.file = home?.file;
  }

  get slots(): readonly OpenSlot[] {
    return (this.madeSlots ??= present(this.home).slotsOf(this));
  }

  get children(): readonly OpenNode[] {
    return this.sleepers?.children() ?? this.awakeChildren;
  }

  get sleepers(): OpenSleepers | undefined {
    return this.dormant && this.extent > 1 ? (this.ownSleepers ??= new OpenSleepers(this)) : this.ownSleepers;
  }

  set sleepers(sleepers: OpenSleepers | undefined) {
    this.ownSleepers = sleepers;
  }
}
