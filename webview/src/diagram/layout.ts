import { Graph, layout } from "@dagrejs/dagre";
import type { Diagram, DiagramEdge, DiagramNode, Point } from "../../../server/src/protocol";

export type Box = NonNullable<DiagramNode["box"]>;

export interface Drawing {
  readonly nodes: readonly (DiagramNode & { readonly box: Box; readonly isClass: boolean })[];
  readonly edges: readonly (DiagramEdge & { readonly labelAt: Point })[];
  readonly bounds: Box;
}

export const LINE_HEIGHT = 16;
export const HEAD_HEIGHT = 26;
/** Of the view's font at 12 pixels, roughly. */
export const CHARACTER_WIDTH = 6.8;
export const MAX_CHARACTERS = 32;
const MARGIN = 24;

/** Nodes that have coordinates keep them, and the others are laid out in layers, supertypes on top. */
export function arrange(diagram: Diagram): Drawing {
  const { nodes, edges } = diagram.nodes.every(({ box }) => box) ? asDrawn(diagram) : inLayers(diagram);
  const corners = [
    ...nodes.flatMap(({ box }) => [box, { x: box.x + box.width, y: box.y + box.height + LINE_HEIGHT }]),
    ...edges.flatMap(({ points }) => points),
  ];
  const extent = (axis: "x" | "y"): [number, number] => {
    const [least, most] = corners.reduce(
      ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
      [Infinity, -Infinity],
    );
    return [least - MARGIN, most - least + 2 * MARGIN];
  };
  const [[x, width], [y, height]] = [extent("x"), extent("y")];
  return { nodes, edges, bounds: { x, y, width, height } };
}

function asDrawn(diagram: Diagram): Omit<Drawing, "bounds"> {
  const nodes = diagram.nodes.flatMap((node) => (node.box ? [{ ...node, box: node.box, isClass: false }] : []));
  const boxes = new Map(nodes.map(({ id, box }) => [id, box]));
  const edges = diagram.edges.flatMap((edge) => {
    const [from, to] = [boxes.get(edge.from ?? ""), boxes.get(edge.to ?? "")];
    const bends = edge.points;
    const points =
      from && to
        ? [borderPoint(from, bends[0] ?? centreOf(to)), ...bends, borderPoint(to, bends.at(-1) ?? centreOf(from))]
        : bends;
    const [a, b] = [points[(points.length - 2) >> 1], points[points.length >> 1]];
    return a && b ? [{ ...edge, points, labelAt: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 - 8 } }] : [];
  });
  return { nodes, edges };
}

function inLayers(diagram: Diagram): Omit<Drawing, "bounds"> {
  const widthOf = (text: string): number => Math.min(MAX_CHARACTERS, text.length) * CHARACTER_WIDTH;
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: diagram.edges.some(({ inherits }) => inherits) ? "TB" : "LR",
    nodesep: 24,
    ranksep: 32,
    edgesep: 10,
  });
  for (const { id, label, members } of diagram.nodes) {
    const width = Math.max(60, widthOf(label) * 1.1, ...members.map((one) => widthOf(one.label))) + 34;
    graph.setNode(id, { width, height: HEAD_HEIGHT + (members.length && members.length * LINE_HEIGHT + 8) });
  }
  const endsOf = ({ from = "", to = "", inherits }: DiagramEdge): [string, string] =>
    inherits ? [to, from] : [from, to];
  diagram.edges.forEach((edge, at) =>
    graph.setEdge(
      ...endsOf(edge),
      {
        width: widthOf(edge.label),
        height: edge.label ? LINE_HEIGHT : 0,
        labelpos: "c",
        weight: edge.inherits ? 3 : 1,
      },
      `${at}`,
    ),
  );
  layout(graph);
  return {
    nodes: diagram.nodes.map((node) => {
      const { x, y, width, height } = graph.node(node.id) as Box;
      return { ...node, isClass: true, box: { x: x - width / 2, y: y - height / 2, width, height } };
    }),
    edges: diagram.edges.map((edge, at) => {
      const { points, x = 0, y = 0 } = graph.edge(...endsOf(edge), `${at}`) as Partial<Point> & { points: Point[] };
      return { ...edge, points: edge.inherits ? points.toReversed() : points, labelAt: { x, y } };
    }),
  };
}

function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

/** Where the line from a box's centre to a point leaves the box. */
function borderPoint(box: Box, towards: Point): Point {
  const centre = centreOf(box);
  const [dx, dy] = [towards.x - centre.x, towards.y - centre.y];
  const share = Math.min(1, box.width / 2 / Math.abs(dx), box.height / 2 / Math.abs(dy));
  return { x: centre.x + dx * share, y: centre.y + dy * share };
}
