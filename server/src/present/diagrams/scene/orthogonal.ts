// Routes of level and upright segments, which keep the stored bends as far as those still lead to the figures.
import { present } from "../../../base/collections";
import type { Box, Point } from "../../../protocol";
import { centreOf, clamp, contains, grown, nearestOnBorder } from "./geometry";

type Axis = "x" | "y";
const EXTENT = { x: "width", y: "height" } as const;
const OTHER = { x: "y", y: "x" } as const;

const endOf = (box: Box, axis: Axis): number => box[axis] + box[EXTENT[axis]];
const pointAt = (axis: Axis, along: number, across: number): Point =>
  axis === "x" ? { x: along, y: across } : { x: across, y: along };

/** The stretch of an axis that two boxes both cover. */
export function sharedSpan(a: Box, b: Box, axis: Axis): readonly [number, number] | undefined {
  const [start, end] = [Math.max(a[axis], b[axis]), Math.min(endOf(a, axis), endOf(b, axis))];
  return start <= end ? [start, end] : undefined;
}

/** `points` are the wished route, with its ends. */
export function orthogonalRoute(from: Box, to: Box, points: readonly Point[]): Point[] {
  const [first, last] = [present(points[0]), present(points.at(-1))];
  const isNested = sharedSpan(from, to, "x") && sharedSpan(from, to, "y") && from !== to;
  const bends = points.slice(1, -1);
  if (isNested) return squared([nearestOnBorder(from, first), ...bends, nearestOnBorder(to, last)]);
  while (bends[0] && contains(grown(from, 1), bends[0])) bends.shift();
  while (bends.length && contains(grown(to, 1), present(bends.at(-1)))) bends.pop();
  if (bends.length === 0) return direct(from, to, first, last);
  const middle = squared(bends);
  const start = leadIn(from, first, present(middle[0]));
  const end = leadIn(to, last, present(middle.at(-1)));
  return withoutDetours([...start, ...middle, ...end.toReversed()]);
}

/** One segment where the boxes face each other, and else three. */
function direct(from: Box, to: Box, first: Point, last: Point): Point[] {
  const gapOn = (axis: Axis): number => Math.max(to[axis] - endOf(from, axis), from[axis] - endOf(to, axis));
  const axis = gapOn("x") > 0 && (gapOn("y") <= 0 || gapOn("x") > 3 * gapOn("y")) ? "x" : "y";
  const across = OTHER[axis];
  const isForward = centreOf(from)[axis] < centreOf(to)[axis];
  const [start, end] = isForward ? [endOf(from, axis), to[axis]] : [from[axis], endOf(to, axis)];
  const span = sharedSpan(from, to, across);
  const [a, b] = span
    ? [first, first].map((point) => inSpan(point[across], ...span))
    : [inSpan(first[across], from[across], endOf(from, across)), inSpan(last[across], to[across], endOf(to, across))];
  const middle = (start + end) / 2;
  const bends = span ? [] : [pointAt(axis, middle, present(a)), pointAt(axis, middle, present(b))];
  return [pointAt(axis, start, present(a)), ...bends, pointAt(axis, end, present(b))];
}

/** Keeps off the corners. */
function inSpan(value: number, start: number, end: number): number {
  const margin = Math.min(5, (end - start) / 2);
  return clamp(value, start + margin, end - margin);
}

/** From a box's border to just before a bend outside it. */
function leadIn(box: Box, wish: Point, bend: Point): Point[] {
  const borderOn = (axis: Axis): number => (bend[axis] < centreOf(box)[axis] ? box[axis] : endOf(box, axis));
  for (const axis of ["x", "y"] as const) {
    const across = OTHER[axis];
    if (bend[across] >= box[across] && bend[across] <= endOf(box, across))
      return [pointAt(axis, borderOn(axis), bend[across])];
  }
  const axis = Math.abs(wish.x - bend.x) < Math.abs(wish.y - bend.y) ? "y" : "x";
  const at = inSpan(wish[OTHER[axis]], box[OTHER[axis]], endOf(box, OTHER[axis]));
  return [pointAt(axis, borderOn(axis), at), pointAt(axis, bend[axis], at)];
}

/** Puts a corner into each slanting segment, and straightens those that are nearly square. */
function squared(points: readonly Point[]): Point[] {
  const result: Point[] = [];
  for (const [at, point] of points.entries()) {
    const before = result.at(-1);
    const mayMove = before && at < points.length - 1;
    if (mayMove && Math.abs(before.x - point.x) < 3) result.push({ x: before.x, y: point.y });
    else if (mayMove && Math.abs(before.y - point.y) < 3) result.push({ x: point.x, y: before.y });
    else
      result.push(
        ...(before && before.x !== point.x && before.y !== point.y ? [{ x: point.x, y: before.y }] : []),
        point,
      );
  }
  return result;
}

/** Drops each point that is in line with both its neighbours. */
function withoutDetours(points: readonly Point[]): Point[] {
  const result: Point[] = [];
  for (const point of points) {
    const [a, b] = [result.at(-2), result.at(-1)];
    if (a && b && ((a.x === b.x && b.x === point.x) || (a.y === b.y && b.y === point.y))) result.pop();
    result.push(point);
  }
  return result;
}
