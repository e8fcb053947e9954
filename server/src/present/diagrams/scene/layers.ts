// Lays out figures that have no coordinates, in layers along their lines.
import { present } from "../../../base/collections";
import type { Box, Point } from "../../../protocol";
import { dagre } from "../libraries";
import { isFigure, type Figure, type Line } from "./sketch";
import { lineHeightOf, widthOf } from "./text";

/** Above this many lines the layout would take seconds, so the rest are drawn straight. */
const MAX_LAID_LINES = 400;
export const MAX_LINE_LABEL = 200;

/**
 * Places the figures within their holder, from `corner` on. A line between two of them gets its bends, which count
 * from the holder's corner. A line to something deeper within them only pulls them together.
 */
export function layOutInLayers(
  holder: Figure,
  figures: readonly Figure[],
  lines: readonly Line[],
  corner: Point,
): void {
  if (figures.length === 0) return;
  const { Graph, layout } = dagre();
  const names = new Map(figures.map((figure, at) => [figure, `n${at}`]));
  const nameOf = (end: Figure | Line | undefined): string | undefined =>
    end && isFigure(end) ? (names.get(end) ?? nameOf(end.parent)) : undefined;
  const isDirect = ({ from, to }: Line): boolean =>
    [from, to].every((end) => end && isFigure(end) && end.parent === holder);
  // Supertypes go on top.
  const isUpward = ({ style }: Line): boolean => style.end === "triangle";
  const laid = lines
    .flatMap((line) => {
      const [from, to] = [nameOf(line.from), nameOf(line.to)];
      return from && to && (from !== to || isDirect(line))
        ? [{ line, ends: isUpward(line) ? [to, from] : [from, to] }]
        : [];
    })
    .slice(0, MAX_LAID_LINES);
  const isTall = lines.some(isUpward) || holder.parent !== undefined;
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: isTall ? "TB" : "LR",
    nodesep: 24,
    ranksep: 36,
    edgesep: 12,
  });
  for (const [{ box }, name] of names) graph.setNode(name, { width: box.width, height: box.height });
  laid.forEach(({ line, ends: [from = "", to = ""] }, at) => {
    const { label = "" } = line.style;
    const size = {
      width: Math.min(MAX_LINE_LABEL, widthOf(label, line.style)),
      height: label ? lineHeightOf(line.style) : 0,
    };
    graph.setEdge(from, to, { ...size, labelpos: "c", weight: isUpward(line) ? 3 : 1 }, `e${at}`);
  });
  layout(graph);

  const shifted = ({ x, y }: Point): Point => ({ x: x + corner.x, y: y + corner.y });
  for (const [{ box }, name] of names) {
    const { x, y } = graph.node(name) as Box;
    Object.assign(box, shifted({ x: x - box.width / 2, y: y - box.height / 2 }));
  }
  laid.forEach(({ line, ends }, at) => {
    if (!isDirect(line) || line.from === line.to) return;
    const { points, x, y } = graph.edge(present(ends[0]), present(ends[1]), `e${at}`) as Partial<Point> & {
      points: Point[];
    };
    const bends = (isUpward(line) ? points.toReversed() : points).map(shifted);
    line.laid = { holder, points: bends, label: x === undefined || y === undefined ? undefined : shifted({ x, y }) };
  });
  const { width = 0, height = 0 } = graph.graph() as Partial<Box>;
  const { style } = holder;
  style.minWidth = Math.max(style.minWidth ?? 0, width + 2 * corner.x);
  style.minHeight = Math.max(style.minHeight ?? 0, height + corner.y + corner.x);
}
