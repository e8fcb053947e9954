// Where a shape comes from one side and its line from the other, moves the line's end with the shape.
import { groupBy, isDefined, lazily, present } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import type { DiagramRule } from "../../knowledge/rules";
import { VERSIONS, type Match, type Matching } from "../../match/types";
import { elementsAt, isInstance } from "../../model/feature-paths";
import { descendants, slotOf, type ModelNode } from "../../model/types";
import { builtNodes } from "../sparse-node";
import { findMerged, replaceSlot, textOf, valuesOf, type Merged } from "../tree";

interface Point {
  x: number;
  y: number;
}

interface Box extends Point {
  width: number;
  height: number;
}

type EdgeRule = DiagramRule["edges"][number];

/** How far from its shape a tool may let a line end, in pixels. */
const SLACK = 6;

export function attachLines(file: Merged, matching: Matching): void {
  const diagram = file.template.file?.formats.find((format) => format.diagram?.edges.some(({ ends }) => ends))?.diagram;
  if (!diagram) return;
  const result = lazily(() => new Result(file, matching, diagram));
  for (const edge of builtNodes(file)) {
    const rule = diagram.edges.find((one) => one.ends && isInstance(edge.template, one.class));
    if (rule) attach(edge, rule, diagram, result());
  }
}

function attach(edge: Merged, rule: EdgeRule, diagram: DiagramRule, result: Result): void {
  const nodes = edge.children.filter(({ tagged }) => matchesAny(rule.points ?? "", tagged.feature.local));
  const route = nodes.map((node) => pointOf((name) => textIn(node, name)));
  const routeIn = (node: ModelNode): Point[] =>
    elementsAt(node, rule.points).map((one) => pointOf((name) => slotOf(one, name)?.text));
  const sources = VERSIONS.flatMap((version) => edge.match[version] ?? []).filter((one) =>
    isEqual(routeIn(one), route),
  );
  if (route.length < 2 || sources.length === 0) return;
  const isAttachedElsewhere = (at: number, path: string): boolean =>
    VERSIONS.flatMap((version) => edge.match[version] ?? []).some((one) => {
      const [point, box] = [routeIn(one).at(-at), boxAt(one, `${rule.subject ?? ""}.${path}`, diagram)];
      return point && box && touches(point, box);
    });
  const moved = route.map((point) => ({ ...point }));
  rule.ends?.forEach((path, at) => {
    const now = result.boxAt(edge, `${rule.subject ?? ""}.${path}`);
    const before = sources.flatMap((source) => boxAt(source, `${rule.subject ?? ""}.${path}`, diagram) ?? []);
    const points = at === 0 ? moved : moved.toReversed();
    const old = before.find((box) => touches(present(points[0]), box));
    if (now && old && !before.some((box) => isEqual(box, now))) moveEnd(points, old, now);
    // The side that drew the line has no shape at this end.
    else if (now && before.length === 0 && !touches(present(points[0]), now) && isAttachedElsewhere(at, path))
      moveEnd(points, { ...present(points[0]), width: 0, height: 0 }, nearestIn(now, present(points[1])));
  });
  nodes.forEach((node, at) => {
    for (const axis of ["x", "y"] as const) {
      const [slot, value] = [findMerged(node, axis)?.slot, present(moved[at])[axis]];
      if (slot && value !== route[at]?.[axis] && Number.isFinite(value))
        replaceSlot(node, slot.slot, { ...slot, text: String(value) });
    }
  });
}

/** The end keeps its place on the shape. A level or upright first stretch stays so, where that needs no new bend. */
function moveEnd(points: readonly Point[], old: Box, now: Box): void {
  const [end, next] = [present(points[0]), present(points[1])];
  for (const [axis, size] of [
    ["x", "width"],
    ["y", "height"],
  ] as const) {
    const wanted = Math.round(now[axis] + ((end[axis] - old[axis]) * now[size]) / (old[size] || 1));
    const isStraight = next[axis] === end[axis];
    if (isStraight && points.length === 2 && end[axis] > now[axis] && end[axis] < now[axis] + now[size]) continue;
    if (isStraight && points.length > 2) next[axis] = wanted;
    end[axis] = wanted;
  }
}

/** The point of a shape that is nearest to another, as a box without extent. */
function nearestIn({ x, y, width, height }: Box, other: Point): Box {
  const within = (value: number, start: number, size: number): number => Math.min(Math.max(value, start), start + size);
  return { x: within(other.x, x, width), y: within(other.y, y, height), width: 0, height: 0 };
}

function touches({ x, y }: Point, box: Box): boolean {
  return x >= box.x - SLACK && x <= box.x + box.width + SLACK && y >= box.y - SLACK && y <= box.y + box.height + SLACK;
}

/** In an input: the bounds of the shape, beside an edge, of the element that a path leads to. */
function boxAt(edge: ModelNode, path: string, { subject, nodes, bounds }: DiagramRule): Box | undefined {
  const shape = elementsAt(edge, `${path}.users(${subject ?? ""}).only(${nodes})`).find(
    ({ parent }) => parent === edge.parent,
  );
  const [box] = shape ? elementsAt(shape, bounds) : [];
  return box && boxOf((name) => slotOf(box, name)?.text);
}

/** The same for the result, in which references still lead into the inputs. */
class Result {
  private readonly byMatch: ReadonlyMap<Match, Merged>;
  private readonly shapes: ReadonlyMap<Merged, Merged[]>;

  constructor(
    file: Merged,
    private readonly matching: Matching,
    private readonly diagram: DiagramRule,
  ) {
    const all = descendants(file);
    this.byMatch = new Map(all.map((node) => [node.match, node]));
    this.shapes = groupBy(all, (node) =>
      isInstance(node.template, diagram.nodes) ? this.at(node, diagram.subject ?? "") : undefined,
    );
  }

  boxAt(edge: Merged, path: string): Box | undefined {
    const element = this.at(edge, path);
    const shape = element && this.shapes.get(element)?.find(({ parent }) => parent === edge.parent);
    const box = shape?.children.find(({ tagged }) => tagged.feature.local === this.diagram.bounds);
    return box && boxOf((name) => textIn(box, name));
  }

  private at(start: Merged, path: string): Merged | undefined {
    return path.split(".").reduce<Merged | undefined>((node, step) => {
      if (!node || step === "owner") return node?.parent;
      const held = step
        .split("|")
        .map((name) => findMerged(node, name))
        .find(isDefined);
      const target = held && valuesOf(held.slot)[0]?.value.target;
      return target && this.byMatch.get(this.matching.of(target));
    }, start);
  }
}

function textIn(node: Merged, name: string): string | undefined {
  const held = findMerged(node, name);
  return held && textOf(held.slot);
}

function pointOf(text: (name: string) => string | undefined): Point {
  return { x: Number(text("x")), y: Number(text("y")) };
}

function boxOf(text: (name: string) => string | undefined): Box {
  return { ...pointOf(text), width: Number(text("width")), height: Number(text("height")) };
}

function isEqual(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
