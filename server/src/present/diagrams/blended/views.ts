// Blended pictures of the diagrams that have coordinates.
import { obtain, present } from "../../../base/collections";
import { count } from "../../../base/words";
import type { Comparison } from "../../../diff/types";
import type { DiagramRule } from "../../../knowledge/rules";
import { allMatches, anyNode, opposite, VERSIONS, type Match, type Side } from "../../../match/types";
import { elementsAt, follow } from "../../../model/feature-paths";
import { labelOf } from "../../../model/names";
import { descendants, slotOf, type ModelNode } from "../../../model/types";
import type { Diagram, DiagramEdge, DiagramNode, Point } from "../../../protocol";
import { MAX_DEPTH } from "../../../syntax/xml/scan";
import { Review } from "../../rows/review";
import { isOfClass, Marks, newestLabel, ruleOf, upwards, type Picture } from "./parts";

type Box = NonNullable<DiagramNode["box"]>;

/** Archi writes -1 for a shape of the usual size. */
const USUAL = { width: 120, height: 55 };

/** The diagrams that the files themselves have, with their coordinates; those with the most differences first. */
export function viewPictures(review: Review): Picture[] {
  const { comparison } = review;
  const { matching } = comparison;
  const partsIn = (view: Match): Map<Match, Match[]> => {
    const rule = present(ruleOf(view));
    const inside = new Set(
      VERSIONS.flatMap((version) => (view[version] ? descendants(view[version]) : [])).map((node) => matching.of(node)),
    );
    const parts = new Map<Match, Match[]>();
    for (const match of inside) {
      const edge = rule.edges.find((one) => isOfClass(match, one.class));
      if (!edge && !(isOfClass(match, rule.nodes) && boxIn(anyNode(match), rule))) continue;
      const path = (edge ?? rule).subject;
      parts.set(match, [
        ...(path ? elementsAt(anyNode(match), path) : []).slice(0, 1).map((node) => matching.of(node)),
        match,
      ]);
    }
    return parts;
  };
  const views = new Map(
    allMatches(matching)
      .filter((match) => isOfClass(match, ruleOf(match)?.views))
      .map((view) => [view, partsIn(view)]),
  );
  const drawn = new Set([...views.values()].flatMap((parts) => [...parts.values()].flat()));
  const marks = new Marks(review, (match) => drawn.has(match));
  const changed = new Set(marks.changed);
  const pictures = [...views].map(([view, parts]) => {
    const own = new Set([view, ...[...parts.values()].flat()]);
    const changes = [...parts].filter(
      ([match, all]) => VERSIONS.some((version) => !match[version]) || all.some((one) => changed.has(one)),
    ).length;
    return {
      changes,
      id: `view${view.index}`,
      label: `${newestLabel(view) || labelOf(anyNode(view))} (${count(changes, "changed part")})`,
      shows: (element: Match) => [...upwards(comparison, element)].some((match) => own.has(match)),
      draw: () => draw(comparison, present(ruleOf(view)), parts, marks),
    };
  });
  return pictures.sort((a, b) => b.changes - a.changes);
}

function draw(
  { matching }: Comparison,
  rule: DiagramRule,
  parts: ReadonlyMap<Match, Match[]>,
  marks: Marks,
): Pick<Diagram, "nodes" | "edges"> {
  const side = redrawingSide([...parts.keys()], rule);
  const placed = (match: Match): ModelNode => present(match[side] ?? match[opposite(side)] ?? match.base);
  const boxes = new Map<Match, Box>();
  const boxOf = (match: Match, depth = 0): Box | undefined => {
    const own = boxIn(placed(match), rule);
    const { parent } = placed(match);
    const outer =
      rule.nested && parent && depth < MAX_DEPTH && parts.has(matching.of(parent))
        ? boxOf(matching.of(parent), depth + 1)
        : undefined;
    return own && obtain(boxes, match, () => ({ ...own, x: own.x + (outer?.x ?? 0), y: own.y + (outer?.y ?? 0) }));
  };
  const nodes: DiagramNode[] = [];
  const edges: DiagramEdge[] = [];
  for (const [match, all] of parts) {
    const subject = present(all[0]);
    const part = marks.partOf(all, newestLabel(subject) || textIn(anyNode(subject)));
    const edge = rule.edges.find((one) => isOfClass(match, one.class));
    if (!edge) {
      const outline = Object.entries(rule.outlines ?? {}).find(([pattern]) => isOfClass(subject, pattern))?.[1];
      nodes.push({ ...part, id: `n${match.index}`, box: boxOf(match), outline, members: [] });
      continue;
    }
    const [from, to] = [edge.from, edge.to].map((path) =>
      path ? elementsAt(placed(match), path).map((node) => matching.of(node))[0] : undefined,
    );
    const start = from && edge.offsets ? boxOf(from) : undefined;
    const [x, y] = edge.offsets ?? ["x", "y"];
    const pointIn = (node: ModelNode): Point => ({
      x: numberAt(node, x) + (start ? start.x + start.width / 2 : 0),
      y: numberAt(node, y) + (start ? start.y + start.height / 2 : 0),
    });
    const points = edge.points ? elementsAt(placed(match), edge.points).map(pointIn) : [];
    edges.push({ ...part, from: from && `n${from.index}`, to: to && `n${to.index}`, points, inherits: false });
  }
  // What is large goes behind what lies on it.
  const area = ({ box }: DiagramNode): number => (box ? box.width * box.height : 0);
  return { nodes: nodes.sort((a, b) => area(b) - area(a)), edges };
}

/** The side that placed more shapes anew. The coordinates of two sides do not fit together, so its are drawn. */
function redrawingSide(parts: readonly Match[], rule: DiagramRule): Side {
  const placeOf = (node: ModelNode | undefined): string => JSON.stringify(node && boxIn(node, rule));
  const countOf = (side: Side): number =>
    parts.filter((part) => part[side] && placeOf(part[side]) !== placeOf(part.base)).length;
  return countOf("ours") > countOf("theirs") ? "ours" : "theirs";
}

function boxIn(node: ModelNode, rule: DiagramRule): Box | undefined {
  const [bounds] = rule.bounds ? elementsAt(node, rule.bounds) : [];
  const size = (name: keyof typeof USUAL): number =>
    bounds && numberAt(bounds, name) > 0 ? numberAt(bounds, name) : USUAL[name];
  return bounds && { x: numberAt(bounds, "x"), y: numberAt(bounds, "y"), width: size("width"), height: size("height") };
}

function numberAt(node: ModelNode, feature: string): number {
  const number = Number(slotOf(node, feature)?.text);
  return Number.isFinite(number) ? number : 0;
}

/** A note has a text where other shapes have a name. */
function textIn(node: ModelNode): string {
  return follow(node, "text|content").find((one) => typeof one === "string") ?? "";
}
