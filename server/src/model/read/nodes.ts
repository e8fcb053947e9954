// The classes behind ModelNode and Slot, with the fields that only reading may set.
import { lastAtOrBefore, present } from "../../base/collections";
import { childRows, markupAt, nameAt, SIZE, START, WIDTH, type Table } from "../../syntax/xml/table";
import type { XmlAttribute, XmlNode } from "../../syntax/xml/tree";
import {
  documentOf,
  elementOf,
  type ModelFile,
  type ModelNode,
  type NodeKind,
  type SkippedChildren,
  type Slot,
  type Value,
} from "../types";
import { Schema, SchemaClass, type MutableFeature } from "./schema";
import type { Ancestor } from "./unchanged-subtrees";

const NONE: readonly never[] = [];

/** One version of a file while it is being read, and for as long as something in it is skipped. */
export interface FileBeingRead {
  readonly file: ModelFile;
  /** Those that are not skipped, in document order. */
  readonly nodes: MutableNode[];
  readonly schema: Schema;
  /** In XML without namespaces there are no XMI conventions: every tag is a type. */
  readonly isBare: boolean;
  /** False for a result, whose faults must not pass for what its format allows. */
  readonly learns: boolean;
  readSkipped(parent: MutableNode, xml: XmlNode, position: number, index: number): MutableNode;
  slotsOf(node: MutableNode): readonly MutableSlot[];
  /** Set by linking. */
  references:
    | undefined
    | {
        readonly mayRepeatIds: boolean;
        find(fragment: string): ModelNode | undefined;
        ids(): ReadonlySet<string>;
        valuesOf(node: MutableNode, slot: MutableSlot): readonly Value[] | undefined;
      };
}

export class MutableSlot implements Slot {
  /** Null until they are asked for, in a node that skips its slots. */
  private own: readonly Value[] | undefined | null;

  constructor(
    readonly feature: MutableFeature,
    readonly text: string,
    private readonly node: MutableNode,
    /** Among the attributes of its element; -1 for text. */
    private readonly position: number,
  ) {
    this.own = node.skipsSlots ? null : undefined;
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

  /** They are then worked out when they are next asked for. */
  forgetValues(): void {
    this.own = null;
  }
}

export type NodeState = "read" | "slots skipped" | "skipped";

/** A node, with what only reading may change. */
export class MutableNode implements ModelNode {
  tagIsType = false;
  layout = false;
  hasName = false;
  /** Undefined in most elements that skip their slots, until they are asked for. */
  madeSlots: readonly MutableSlot[] | undefined = NONE;
  childrenThatMayDiffer: readonly MutableNode[] = NONE;
  extent = 1;
  xmiId: string | undefined = undefined;
  id: string | undefined = undefined;
  readonly isSkipped: boolean;
  readonly skipsSlots: boolean;
  readonly file: ModelFile | undefined;
  private lazyChildren: LazyChildren | undefined = undefined;

  constructor(
    public kind: NodeKind,
    readonly index: number,
    readonly parent: MutableNode | undefined,
    readonly position: number,
    readonly feature: MutableFeature,
    readonly type: SchemaClass,
    readonly xml: XmlNode | undefined,
    readonly home: FileBeingRead | undefined,
    state: NodeState,
  ) {
    this.isSkipped = state === "skipped";
    this.skipsSlots = state !== "read";
    this.file = home?.file;
  }

  get slots(): readonly MutableSlot[] {
    return (this.madeSlots ??= present(this.home).slotsOf(this));
  }

  get children(): readonly MutableNode[] {
    return this.skippedChildren?.children() ?? this.childrenThatMayDiffer;
  }

  get skippedChildren(): LazyChildren | undefined {
    return this.isSkipped && this.extent > 1 ? (this.lazyChildren ??= new LazyChildren(this)) : this.lazyChildren;
  }

  set skippedChildren(skippedChildren: LazyChildren | undefined) {
    this.lazyChildren = skippedChildren;
  }
}

/** The children of an element, some or all of which are skipped. It makes each of those when that is first asked for. */
export class LazyChildren implements SkippedChildren {
  private ownPositions: number[] | undefined = undefined;
  private readonly table: Table;
  private readonly rows: readonly number[];
  private made: (MutableNode | undefined)[] | undefined = undefined;
  private isWhole = false;

  constructor(
    private readonly parent: MutableNode,
    private readonly ancestor?: Ancestor,
  ) {
    this.table = present(documentOf(parent).table);
    this.rows = ancestor?.rows ?? childRows(this.table, elementOf(parent).row);
  }

  get positions(): readonly number[] | undefined {
    if (!this.ancestor || this.ownPositions) return this.ownPositions;
    const positions = new Array<number>(this.rows.length - this.parent.childrenThatMayDiffer.length);
    this.ancestor.roles.forEach((role, position) => typeof role === "number" && (positions[role] = position));
    return (this.ownPositions = positions);
  }

  children(): readonly MutableNode[] {
    if (!this.isWhole) for (let position = 0; position < this.rows.length; position++) this.at(position);
    this.isWhole = true;
    return this.made as MutableNode[];
  }

  where(test: (tag: string, isLeaf: boolean) => boolean): readonly MutableNode[] {
    if (this.isWhole) return this.children();
    const { rows, table } = this;
    const found: MutableNode[] = [];
    for (let position = 0; position < rows.length; position++) {
      const row = rows[position] ?? 0;
      const tag = nameAt(table, row);
      if (!tag || test(tag, table.rows[row + SIZE] === 1)) found.push(this.at(position));
    }
    return found;
  }

  rankAt(position: number): number {
    const role = this.ancestor?.roles[position];
    return typeof role === "number" ? role : position;
  }

  withRank(rank: number): MutableNode {
    return this.at(this.positions?.[rank] ?? rank);
  }

  around(offset: number): MutableNode | undefined {
    const position = lastAtOrBefore(this.rows, offset, (row) => this.table.rows[row + START] ?? 0);
    return position < 0 ? undefined : this.at(position);
  }

  get count(): number {
    return this.rows.length;
  }

  textAt(position: number): string {
    return markupAt(this.table, present(this.rows[position]));
  }

  at(position: number): MutableNode {
    if (!this.made) {
      this.made = new Array<undefined>(this.rows.length);
      for (const child of this.parent.childrenThatMayDiffer) this.made[child.position] = child;
    }
    return (this.made[position] ??= this.readSkipped(position));
  }

  private readSkipped(position: number): MutableNode {
    const { parent, rows, table } = this;
    const row = present(rows[position]);
    const xml = elementOf(parent);
    const node = present(parent.home).readSkipped(
      parent,
      xml.childAt(row),
      position,
      parent.index + (row - xml.row) / WIDTH,
    );
    const { feature } = node;
    // Inference may have seen no two of these.
    const isAlike = (other: number | undefined): boolean =>
      other !== undefined && nameAt(table, other) === nameAt(table, row);
    if (!feature.many && parent.home?.learns && (isAlike(rows[position - 1]) || isAlike(rows[position + 1])))
      feature.many = feature.rule.many ?? true;
    return node;
  }
}
