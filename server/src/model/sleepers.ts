import { childRows, nameAt, START, WIDTH, type Table } from "../xml/table";
import { lastAtOrBefore, present } from "./collections";
import type { OpenNode } from "./open";
import type { Stem } from "./twins";
import { documentOf, elementOf, type Sleepers } from "./types";

/** The children of a stem or of a dormant element. It makes each dormant one when that is first asked for. */
export class OpenSleepers implements Sleepers {
  private ownPositions: number[] | undefined = undefined;
  private readonly table: Table;
  private readonly rows: readonly number[];
  private made: (OpenNode | undefined)[] | undefined = undefined;
  private isWhole = false;

  constructor(
    private readonly parent: OpenNode,
    private readonly stem?: Stem,
  ) {
    this.table = present(documentOf(parent).table);
    this.rows = stem?.rows ?? childRows(this.table, elementOf(parent).row);
  }

  get positions(): readonly number[] | undefined {
    if (!this.stem || this.ownPositions) return this.ownPositions;
    const positions = new Array<number>(this.rows.length - this.parent.awakeChildren.length);
    this.stem.roles.forEach((role, position) => typeof role === "number" && (positions[role] = position));
    return (this.ownPositions = positions);
  }

  children(): readonly OpenNode[] {
    if (!this.isWhole) for (let position = 0; position < this.rows.length; position++) this.at(position);
    this.isWhole = true;
    return this.made as OpenNode[];
  }

  rankAt(position: number): number {
    const role = this.stem?.roles[position];
    return typeof role === "number" ? role : position;
  }

  withRank(rank: number): OpenNode {
    return this.at(this.positions?.[rank] ?? rank);
  }

  around(offset: number): OpenNode | undefined {
    const position = lastAtOrBefore(this.rows, offset, (row) => this.table.rows[row + START] ?? 0);
    return position < 0 ? undefined : this.at(position);
  }

  private at(position: number): OpenNode {
    if (!this.made) {
      this.made = new Array<undefined>(this.rows.length);
      for (const child of this.parent.awakeChildren) this.made[child.position] = child;
    }
    return (this.made[position] ??= this.wake(position));
  }

  private wake(position: number): OpenNode {
    const { parent, rows, table } = this;
    const row = present(rows[position]);
    const xml = elementOf(parent);
    const node = present(parent.home).wake(parent, xml.childAt(row), position, parent.index + (row - xml.row) / WIDTH);
    const { feature } = node;
    // Inference may have seen no two of these.
    const isAlike = (other: number | undefined): boolean =>
      other !== undefined && nameAt(table, other) === nameAt(table, row);
    if (!feature.many && (isAlike(rows[position - 1]) || isAlike(rows[position + 1])))
      feature.many = feature.rule.many ?? true;
    return node;
  }
}
