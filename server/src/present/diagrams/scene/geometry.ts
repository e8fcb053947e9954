// Points, boxes and polylines.
import { present } from "../../../base/collections";
import type { Box, Point } from "../../../protocol";

export function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

export function grown({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

export function contains({ x, y, width, height }: Box, point: Point): boolean {
  return point.x >= x && point.x <= x + width && point.y >= y && point.y <= y + height;
}

export function cornersOf(box: Box): Point[] {
  return [box, { x: box.x + box.width, y: box.y + box.height }];
}

export function boxAround(points: readonly Point[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points)
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  return points.length
    ? { x: left, y: top, width: right - left, height: bottom - top }
    : { x: 0, y: 0, width: 0, height: 0 };
}

export function between(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

/** The point of a box's border that is nearest to a point inside or outside it. */
export function nearestOnBorder(box: Box, point: Point): Point {
  const [x, y] = [clamp(point.x, box.x, box.x + box.width), clamp(point.y, box.y, box.y + box.height)];
  const candidates = [
    { x: box.x, y },
    { x: box.x + box.width, y },
    { x, y: box.y },
    { x, y: box.y + box.height },
  ];
  return candidates.reduce((best, one) => (distance(one, point) < distance(best, point) ? one : best));
}

/** The point at a share of a polyline's length, and the line's direction there. */
export function pointAlong(points: readonly Point[], share: number): Point & { readonly angle: number } {
  const lengths = points.slice(1).map((point, at) => distance(present(points[at]), point));
  let rest = lengths.reduce((a, b) => a + b, 0) * share;
  for (const [at, length] of lengths.entries()) {
    if (rest > length && at < lengths.length - 1) rest -= length;
    else {
      const [a, b] = [present(points[at]), present(points[at + 1])];
      return { ...between(a, b, length ? rest / length : 0), angle: Math.atan2(b.y - a.y, b.x - a.x) };
    }
  }
  return { x: 0, y: 0, ...points[0], angle: 0 };
}

export function rounded(value: number): number {
  return Math.round(value * 10) / 10;
}

/** For path data: rounds the numbers that it is given. */
export function path(texts: TemplateStringsArray, ...numbers: number[]): string {
  return texts.reduce((all, text, at) => `${all}${rounded(numbers[at - 1] ?? 0)}${text}`);
}

export function pathThrough(points: readonly Point[]): string {
  return points.map(({ x, y }, at) => (at ? "L" : "M") + path`${x} ${y}`).join("");
}
