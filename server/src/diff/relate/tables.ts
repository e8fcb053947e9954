// Tables, whose cells belong to columns by their position.
import { groupBy, present } from "../../base/collections";
import { opposite, SIDES, type Side } from "../../match/types";
import type { ModelNode } from "../../model/types";
import { Findings } from "../findings";
import type { Difference } from "../types";

export function tieTables(findings: Findings): void {
  for (const side of SIDES) {
    tieColumns(findings, side);
    if (findings.matched.threeWay) newRowsAgainstColumns(findings, side);
  }
}

/** A new row has no cell for the other side's new column, and one too many for a column that it deleted. */
function newRowsAgainstColumns(findings: Findings, side: Side): void {
  const { matching } = findings.matched;
  const other = findings[opposite(side)];
  const rows = [...findings[side].additions].flatMap(([match, difference]) => {
    const { parent, type } = present(match[side]);
    const columns = new Set(type.columns);
    return columns.size && parent && !match[other.side] ? [{ table: matching.of(parent), columns, difference }] : [];
  });
  for (const [table, added] of groupBy(rows, (row) => row.table)) {
    const isColumn = ({ feature }: ModelNode): boolean => added.some(({ columns }) => columns.has(feature.local));
    const columns = [table.base, table[other.side]]
      .flatMap((node) => node?.children.filter(isColumn) ?? [])
      .map((node) => matching.of(node));
    const changes = columns.flatMap(
      (column) =>
        (column.base ? column[side] && other.deletions.get(column) : !column[side] && other.additions.get(column)) ||
        [],
    );
    if (table.base && table[other.side])
      findings.conflict("table", [...changes, ...added.map(({ difference }) => difference)]);
  }
}

/** A table's column comes, goes and moves with its cell in every row, and a new row has a cell for each new column. */
function tieColumns(findings: Findings, side: Side): void {
  const { matching } = findings.matched;
  const isStructural = ({ kind, edits }: Difference): boolean => kind !== "change" && edits[0].kind !== "item";
  const structural = findings[side].differences.filter(isStructural).map((difference) => {
    const [{ match }] = difference.edits;
    const node = present(match[side] ?? match.base);
    return { difference, node, parent: present(node.parent) };
  });
  if (!structural.some(({ node }) => node.feature.column ?? node.childrenThatMayDiffer[0]?.feature.column)) return;
  const keyOf = (table: ModelNode | undefined, feature: string): string =>
    `${table ? matching.of(table).index : ""} ${feature}`;
  const byPlace = groupBy(structural, ({ node, parent }) => keyOf(parent, node.feature.local));
  for (const { difference, node, parent } of structural) {
    const columnsOf = (table: ModelNode | undefined, cell: ModelNode): Difference[] =>
      (cell.feature.column === undefined ? [] : (byPlace.get(keyOf(table, cell.feature.column)) ?? [])).map(
        (one) => one.difference,
      );
    for (const column of columnsOf(parent.parent, node)) findings.equate(difference, column);
    if (node.feature.column)
      findings.equate(difference, byPlace.get(keyOf(parent, node.feature.local))?.[0]?.difference);
    for (const column of node.children.flatMap((cell) => columnsOf(parent, cell))) {
      if (difference.kind === "add") findings.require(difference, column);
      if (difference.kind === "delete") findings.require(column, difference);
    }
  }
}
