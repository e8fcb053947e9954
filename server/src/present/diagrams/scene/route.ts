// Turns a line's stored points into its route. Whatever they are, the route starts and ends on its figures.
import { present } from "../../../base/collections";
import type { Style } from "../../../knowledge/notation-schema";
import type { Box, Point } from "../../../protocol";
import { between, centreOf, clamp, contains, distance, grown, nearestOnBorder, pointAlong } from "./geometry";
import { orthogonalRoute, sharedSpan } from "./orthogonal";
import { numbersIn } from "./read";
import { isFigure, isInside, type Figure, type Line, type Sketch } from "./sketch";

interface End {
  readonly box: Box;
  /** The point that the line aims at, and that offsets count from. */
  readonly anchor: Point;
  readonly shape: Style["shape"];
}

/** How far a stored route may end from its figure and still be taken as it is. */
const TOLERANCE = 2;
const LOOP = 22;

export function route({ lines }: Sketch): void {
  const joinsFigures = ({ from, to }: Line): boolean => [from, to].every((end) => !end || isFigure(end));
  for (const line of [...lines.filter(joinsFigures), ...lines.filter((one) => !joinsFigures(one))])
    line.points = withoutRepeats(routeOf(line));
}

function routeOf(line: Line): Point[] {
  const { style, laid, stored } = line;
  const [from, to] = [endAt(line.from, style.fromAnchor), endAt(line.to, style.toAnchor)];
  const plain = stored.map(([x = 0, y = 0]) => ({ x, y }));
  if (style.route === "whole")
    return plain.length > 1 || !from || !to ? attached(plain, from, to) : straight(from, to, []);
  if (!from || !to || (style.hideNested && isNested(line))) return [];
  if (laid) {
    const bends = laid.points.slice(1, -1).map(({ x, y }) => ({ x: x + laid.holder.box.x, y: y + laid.holder.box.y }));
    // A line to a far bend leaves by the nearest corner, so that it passes under the figures beside it.
    const exit = (end: End, bend = end.anchor): Point =>
      Math.abs(bend.x - end.anchor.x) > 1.5 * end.box.width ? nearestOnBorder(end.box, bend) : leaving(end, bend);
    return [exit(from, bends[0]), ...bends, exit(to, bends.at(-1))];
  }

  const all = style.route === "offsets" || style.route === "anchored" ? fromOffsets(line, from, to) : plain;
  const hasEnds = style.route === "anchored";
  const bends = hasEnds ? all.slice(1, -1) : all;
  if (line.from === line.to && bends.every((bend) => contains(from.box, bend))) return loopAt(from.box);
  if (style.routing === "level") return level(from.box, to.box, all);
  if (style.routing === "orthogonal") {
    const [first, last] = hasEnds && all.length > 1 ? [present(all[0]), present(all.at(-1))] : [from.anchor, to.anchor];
    const points = orthogonalRoute(from.box, to.box, [first, ...bends, last]);
    return [onOutline(from, points), ...points.slice(1, -1), onOutline(to, points.toReversed())];
  }
  return style.routing === "aligned" ? aligned(from, to, bends) : straight(from, to, bends);
}

function endAt(piece: Figure | Line | undefined, anchor = ""): End | undefined {
  if (!piece || (!isFigure(piece) && piece.points.length < 2)) return undefined;
  const box = isFigure(piece) ? piece.box : { ...pointAlong(piece.points, 0.5), width: 0, height: 0 };
  const [x = 0.5, y = 0.5] = numbersIn(anchor);
  return { box, anchor: { x: box.x + x * box.width, y: box.y + y * box.height }, shape: piece.style.shape };
}

function isNested({ from, to }: Line): boolean {
  return Boolean(from && to && isFigure(from) && isFigure(to) && (isInside(from, to) || isInside(to, from)));
}

/** Each point is given from the start and perhaps from the end too. The further along, the more the second counts. */
function fromOffsets({ stored, style }: Line, from: End, to: End): Point[] {
  const shareAt = (at: number): number =>
    style.route === "offsets" ? (at + 1) / (stored.length + 1) : stored.length > 1 ? at / (stored.length - 1) : 0.5;
  const points = stored.map(([x = 0, y = 0, endX, endY], at) => {
    if (endX !== undefined && endX === style.absoluteIf) return { x, y };
    const own = { x: from.anchor.x + x, y: from.anchor.y + y };
    if (endX === undefined || endY === undefined) return own;
    const isKeptSquare = style.routing === "orthogonal" || style.routing === "level";
    return between(
      own,
      { x: to.anchor.x + endX, y: to.anchor.y + endY },
      isKeptSquare ? Number(at === stored.length - 1) : shareAt(at),
    );
  });
  // The last bend keeps in line with the end, wherever that now is.
  const [before, last, end] = [stored.at(-2), stored.at(-1), points.at(-1)];
  if (style.routing === "orthogonal" && stored.length > 2 && before && last && end) {
    const bend = present(points.at(-2));
    points[points.length - 2] =
      before[0] === last[0] ? { x: end.x, y: bend.y } : before[1] === last[1] ? { x: bend.x, y: end.y } : bend;
  }
  return points;
}

function attached(points: readonly Point[], from: End | undefined, to: End | undefined): Point[] {
  if (points.length < 2) return [];
  const kept = (end: End | undefined, [own, next]: readonly Point[]): Point =>
    !end || contains(grown(end.box, TOLERANCE), present(own)) ? present(own) : leaving(end, present(next));
  return [kept(from, points), ...points.slice(1, -1), kept(to, points.toReversed())];
}

function straight(from: End, to: End, bends: readonly Point[]): Point[] {
  const start = leaving(from, bends[0] ?? inner(to));
  const end = leaving(to, bends.at(-1) ?? (contains(to.box, inner(from)) ? start : inner(from)));
  return [bends.length === 0 && contains(from.box, inner(to)) ? nearestOnBorder(from.box, end) : start, ...bends, end];
}

/** Straight, but square to a figure wherever the next point lies beside it. */
function aligned(from: End, to: End, bends: readonly Point[]): Point[] {
  const [x, y] = [sharedSpan(from.box, to.box, "x"), sharedSpan(from.box, to.box, "y")];
  const middle = between(centreOf(from.box), centreOf(to.box), 0.5);
  const shared = x && !y ? { x: (x[0] + x[1]) / 2 } : y && !x ? { y: (y[0] + y[1]) / 2 } : undefined;
  const facing = (end: End, next: Point | undefined): End => {
    const { box, anchor } = end;
    if (!next) return { ...end, anchor: { ...anchor, ...shared } };
    if (next.x > box.x && next.x < box.x + box.width) return { ...end, anchor: { x: next.x, y: anchor.y } };
    return next.y > box.y && next.y < box.y + box.height ? { ...end, anchor: { x: anchor.x, y: next.y } } : end;
  };
  return distance(middle, from.anchor) === 0 && bends.length === 0
    ? []
    : straight(facing(from, bends[0]), facing(to, bends.at(-1)), bends);
}

/** A message of a sequence diagram: level, at the height where the shorter of its ends has it. */
function level(from: Box, to: Box, points: readonly Point[]): Point[] {
  const within = (box: Box, y: number): number => clamp(y, box.y, box.y + box.height);
  const [first = centreOf(from), last = centreOf(to)] = [points[0], points.at(-1)];
  const [start, end] = [within(from, first.y), within(to, last.y)];
  const right = Math.max(from.x + from.width, to.x + to.width) + LOOP;
  if (Math.abs(centreOf(from).x - centreOf(to).x) < LOOP) {
    const top = within(from, Math.min(start, end - 10));
    return [
      { x: from.x + from.width, y: top },
      { x: right, y: top },
      { x: right, y: end },
      { x: to.x + to.width, y: end },
    ];
  }
  const y = from.height < to.height ? start : end;
  const isRightward = from.x < to.x;
  return [
    { x: from.x + (isRightward ? from.width : 0), y: within(from, y) },
    { x: to.x + (isRightward ? 0 : to.width), y: within(to, y) },
  ];
}

function loopAt({ x, y, width, height }: Box): Point[] {
  const [right, dx, dy] = [x + width, Math.min(LOOP, width / 2), Math.min(LOOP, height / 2)];
  return [
    { x: right - dx, y },
    { x: right - dx, y: y - LOOP },
    { x: right + LOOP, y: y - LOOP },
    { x: right + LOOP, y: y + dy },
    { x: right, y: y + dy },
  ];
}

function inner({ box, anchor }: End): Point {
  return { x: clamp(anchor.x, box.x, box.x + box.width), y: clamp(anchor.y, box.y, box.y + box.height) };
}

/** Where the line from a figure's anchor to a point crosses the figure's outline. */
function leaving(end: End, towards: Point): Point {
  if (contains(end.box, towards)) return nearestOnBorder(end.box, towards);
  return crossing(end, isWithin(end, inner(end)) ? inner(end) : centreOf(end.box), towards);
}

/** A square route ends on the figure's box. For a round figure it goes on to the outline. */
function onOutline(end: End, [own, next]: readonly Point[]): Point {
  const [point, centre] = [present(own), centreOf(end.box)];
  const deep = point.x === next?.x ? { x: point.x, y: centre.y } : { x: centre.x, y: point.y };
  return isWithin(end, point) || !isWithin(end, deep) ? point : crossing(end, deep, point);
}

function crossing(end: End, inside: Point, outside: Point): Point {
  let [low, high] = [0, 1];
  for (let step = 0; step < 24; step++) {
    const middle = (low + high) / 2;
    [low, high] = isWithin(end, between(inside, outside, middle)) ? [middle, high] : [low, middle];
  }
  return between(inside, outside, low);
}

function isWithin({ box, shape }: End, point: Point): boolean {
  const centre = centreOf(box);
  const [x, y] = [Math.abs(point.x - centre.x) / (box.width / 2), Math.abs(point.y - centre.y) / (box.height / 2)];
  return shape === "ellipse" || shape === "ring"
    ? x * x + y * y <= 1
    : shape === "diamond"
      ? x + y <= 1
      : contains(box, point);
}

function withoutRepeats(points: readonly Point[]): Point[] {
  const kept = points.filter((point, at) => at === 0 || distance(point, present(points[at - 1])) > 0.01);
  return kept.length > 1 ? kept : [];
}
