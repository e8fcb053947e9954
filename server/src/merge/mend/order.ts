// Puts the children of a result into the order that their format demands.
import { groupBy, present, type Mutable } from "../../base/collections";
import { VERSIONS, type Matching } from "../../match/types";
import type { ModelNode } from "../../model/types";
import { builtNodes, SparseNode } from "../sparse-node";
import type { Merged } from "../tree";

export function mendOrder(file: Merged, matching: Matching): void {
  for (const node of builtNodes(file) as Mutable<Merged>[]) {
    if (node instanceof SparseNode) continue;
    const { children, template } = node;
    if (children.length < 2) continue;
    if (children.some((child, at) => child.template !== template.children[at])) node.children = inSchemaOrder(node);
    if (children.some(({ placed }) => placed.feature.column)) node.children = underColumns(node, matching);
  }
}

/** Only where every input has that order, since otherwise its tool evidently does not mind. */
function inSchemaOrder({ children, match, tagged: { type } }: Merged): readonly Merged[] {
  const ranksOf = (nodes: readonly ModelNode[]): number[] =>
    nodes.filter(({ kind }) => kind !== "note").map(({ feature }) => type.rankOf(feature));
  const isSorted = (ranks: readonly number[]): boolean => ranks.every((rank, at) => rank >= (ranks[at - 1] ?? 0));
  const own = ranksOf(children.map(({ tagged }) => tagged));
  if (isSorted(own) || !VERSIONS.every((version) => isSorted(ranksOf(match[version]?.children ?? [])))) return children;
  // A comment belongs to what follows it.
  const ranks = new Map<Merged, number>();
  let next = Number.MAX_SAFE_INTEGER;
  for (const child of children.toReversed())
    ranks.set(child, (next = child.tagged.kind === "note" ? next : type.rankOf(child.tagged.feature)));
  return children.toSorted((a, b) => present(ranks.get(a)) - present(ranks.get(b)));
}

/** Each cell stays under the column that it has in its own version, wherever that column now is. */
function underColumns(row: Merged, matching: Matching): readonly Merged[] {
  const children = [...row.children];
  for (const [name, places] of groupBy(children.keys(), (at) => children[at]?.placed.feature.column)) {
    const columns = childrenIn(present(row.parent), name).map(({ match }) => match);
    const cells = places.map((at) => present(children[at]));
    const rankOf = ({ template: cell }: Merged): number => {
      const { children: siblings, parent: table } = present(cell.parent);
      const at = siblings.filter(({ feature }) => feature.column === name).indexOf(cell);
      const column = table && childrenIn(table, name)[at];
      return column ? columns.indexOf(matching.of(column)) : -1;
    };
    const ranks = cells.map(rankOf);
    if (cells.length !== columns.length || new Set([-1, ...ranks]).size <= cells.length) continue;
    cells.forEach((cell, at) => (children[present(places[present(ranks[at])])] = cell));
  }
  return children;
}

const byFeature = new WeakMap<object, Map<string, unknown[]>>();

/** Remembered, since every row of a table asks. */
function childrenIn<Node extends ModelNode | Merged>(table: Node, name: string): Node[] {
  const children: readonly (ModelNode | Merged)[] = table.children;
  if (!byFeature.has(table))
    byFeature.set(
      table,
      groupBy(children, (one) => ("placed" in one ? one.placed : one).feature.local),
    );
  return (byFeature.get(table)?.get(name) ?? []) as Node[];
}
