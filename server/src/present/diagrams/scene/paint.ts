// Paints a placed and routed sketch: the strokes to draw, and the spots to mark and to click.
import { present } from "../../../base/collections";
import type { Style } from "../../../knowledge/notation-schema";
import { titleOf } from "../../../model/captions";
import type { Box, Point, Scene, Spot, Stroke } from "../../../protocol";
import { boxAround, centreOf, cornersOf, grown, path, pathThrough, pointAlong, rounded } from "./geometry";
import { MAX_LINE_LABEL } from "./layers";
import { headHeightOf, ICON_SIZE, PADDING } from "./place";
import { COLUMN_HEAD, HEADS, OUTLINES, rectangle, TAB_HEIGHT } from "./shapes";
import type { Figure, Line, Sketch } from "./sketch";
import { lineHeightOf, shortened, sizeOf, widthOf, wrapped } from "./text";

const [PAPER, INK, LINE] = ["#ffffff", "#000000", "#444444"];
const DASHES = { solid: undefined, dashed: "6 4", dotted: "2 3" };
const MARGIN = 20;
const MAX_NAME = 200;

export function paint(sketch: Sketch): Scene {
  const painter = new Painter(sketch.icons);
  for (const figure of sketch.root.children) painter.figure(figure);
  const lines = sketch.lines.filter(({ points }) => points.length > 1);
  for (const line of lines) painter.line(line);
  for (const line of lines) painter.labels(line);
  const { strokes, spots, corners } = painter;
  return { kind: "scene", bounds: grown(boxAround(corners), MARGIN), strokes, spots };
}

class Painter {
  readonly strokes: Stroke[] = [];
  readonly spots: Spot[] = [];
  readonly corners: Point[] = [];

  constructor(private readonly icons: NonNullable<Sketch["icons"]> = {}) {}

  figure(figure: Figure): void {
    const { box, style, children, parent } = figure;
    const isRow = style.role === "row";
    // A list that is too small for its rows shows only the first.
    if (isRow && parent && box.y + box.height > parent.box.y + parent.box.height + 3) return;
    const labelWidth = style.label ? widthOf(style.label, style) : 0;
    const room = style.shape === "field" ? (style.left ?? (labelWidth && labelWidth + 2 * PADDING)) : labelWidth;
    const { d, detail } = OUTLINES[style.shape ?? (isRow ? "none" : "rectangle")](box, room);
    this.path(d, style, style.fill ?? PAPER);
    this.path(detail ?? "", style, "none");
    if (style.labelAt === "head" || children.some((child) => child.style.role === "row"))
      this.path(
        box.height > headHeightOf(figure) ? path`M${box.x} ${box.y + headHeightOf(figure)}h${box.width}` : "",
        style,
        "none",
      );
    this.caption(figure);
    const outline = isRow
      ? rectangle(grown(box, -1))
      : rectangle(grown(box, 3), style.shape === "ellipse" ? box.height : 4);
    const badge = { x: box.x + box.width, y: isRow ? centreOf(box).y : box.y };
    this.spot(figure, isRow ? "row" : "figure", outline, box, badge);
    for (const child of children) this.figure(child);
  }

  line(line: Line): void {
    const { points, style } = line;
    const d = pathThrough(points);
    this.path(d, style, "none");
    for (const [name, [tip, before]] of [
      [style.start, points],
      [style.end, points.toReversed()],
    ] as const) {
      const head = name && HEADS[name];
      if (!head || !tip || !before) continue;
      const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
      const fill = head.fill === "line" ? (style.stroke ?? LINE) : head.fill ? PAPER : "none";
      this.path(head.d, { ...style, dash: "solid" }, fill, path`translate(${tip.x} ${tip.y}) rotate(${angle})`);
    }
    const { x, y } = pointAlong(points, style.label || line.labels.length ? 0.3 : 0.5);
    this.spot(line, "line", d, boxAround(points), { x, y });
  }

  /** A label's `x` runs along the line, and its `y` across it. */
  labels({ points, style: own, labels, laid }: Line): void {
    for (const style of [own, ...labels]) {
      // Capella pads its lines with labels that are a dot.
      if (!style.label || /^[\s.]*$/.test(style.label)) continue;
      const { x, y, angle } = pointAlong(points, style.along ?? 0.5);
      const [along, across] = style === own ? [0, 0] : [style.x ?? 0, style.y ?? 0];
      const centre =
        style === own && laid?.label
          ? { x: laid.label.x + laid.holder.box.x, y: laid.label.y + laid.holder.box.y }
          : {
              x: x + along * Math.cos(angle) - across * Math.sin(angle),
              y: y + along * Math.sin(angle) + across * Math.cos(angle),
            };
      const lines = wrapped(style.label, laid ? MAX_LINE_LABEL : 2 * MAX_LINE_LABEL, laid ? 1 : 4, style);
      this.text(
        lines,
        { x: centre.x, y: centre.y - (lines.length * lineHeightOf(style)) / 2 },
        { ...style, align: "centre" },
        true,
      );
    }
  }

  /** The label and the icon. */
  private caption({ box, style, children }: Figure): void {
    const { label = "", icon, iconAt = "corner", shape } = style;
    const hasIcon = icon !== undefined && Object.hasOwn(this.icons, icon);
    const holds = children.some((child) => child.style.role === "figure" || child.style.role === "row");
    const at = style.labelAt ?? (holds ? "top" : "middle");
    const beside = hasIcon && (iconAt === "corner" || iconAt === "before") ? ICON_SIZE + 2 : 0;
    const height = lineHeightOf(style);
    const align = style.align ?? (style.role === "row" || shape === "field" || shape === "folder" ? "left" : "centre");
    const isCramped =
      align === "centre" && iconAt === "corner" && widthOf(label, style) > box.width - 2 * (beside + PADDING);
    const left = box.x + PADDING + (iconAt === "before" ? beside : 0);
    const right = box.x + box.width - PADDING - (iconAt === "corner" && (isCramped || align !== "centre") ? beside : 0);
    const inside = shape === "folder" ? TAB_HEIGHT : shape === "column" ? COLUMN_HEAD : box.height;
    const lines =
      at === "below"
        ? wrapped(label, Math.max(110, box.width), 4, style)
        : at === "side" || style.role === "row"
          ? [shortened(label.replace(/\s+/g, " "), at === "side" ? box.height : right - left + PADDING, style)]
          : wrapped(label, right - left, style.ornament ? 8 : Math.floor((inside - 2) / height), style);
    const spare = inside - lines.length * height;
    const middle = spare / 2;
    const offsets = {
      middle,
      top: Math.min(PADDING, middle),
      head: Math.min(PADDING, middle),
      bottom: spare - PADDING,
      below: box.height + 3,
      side: 0,
    };
    const y = box.y + (inside === box.height ? offsets[at] : middle);
    const x = at === "below" ? centreOf(box).x : { left, right, centre: (left + right) / 2 }[align];
    if (at === "side") this.upright(present(lines[0]), box, style);
    else this.text(lines, { x, y }, at === "below" ? { ...style, align: "centre" } : { ...style, align });
    if (!hasIcon) return;
    const size = iconAt === "whole" ? Math.min(box.width, box.height) * (style.iconShare ?? 1) : ICON_SIZE;
    const places = {
      corner: { x: box.x + box.width - size - (shape === "rectangle" || !shape ? 3 : 5), y: box.y + 4 },
      before: { x: box.x + PADDING - 2, y: y + (height - size) / 2 },
      start: { x: box.x + 6, y: box.y + 5 },
      foot: { x: centreOf(box).x - size / 2, y: box.y + box.height - size - 1 },
      whole: { x: centreOf(box).x - size / 2, y: centreOf(box).y - size / 2 },
    };
    const scale = size / ICON_SIZE;
    const transform = `${path`translate(${places[iconAt].x} ${places[iconAt].y})`} scale(${scale.toFixed(3)})`;
    const stroke = iconAt === "whole" && style.stroke !== "none" ? style.stroke : undefined;
    this.path(present(this.icons[icon]), { stroke, thickness: 1 / scale }, style.iconFill ?? "none", transform);
  }

  private path(
    d: string,
    { stroke = LINE, thickness = 1, dash = "solid" }: Style,
    fill: string,
    transform?: string,
  ): void {
    const dashes = DASHES[dash];
    const width = thickness === 1 ? undefined : { "stroke-width": Math.max(0, Math.min(20, thickness)).toFixed(2) };
    const attributes = {
      d,
      fill,
      stroke,
      ...width,
      ...(dashes && { "stroke-dasharray": dashes }),
      ...(transform && { transform }),
    };
    if (d) this.strokes.push({ tag: "path", attributes });
  }

  /** `top` is the top of the first line, at the place that the text is aligned to. */
  private text(lines: readonly string[], top: Point, style: Style, overLines = false): void {
    const height = lineHeightOf(style);
    lines.forEach((text, at) => {
      if (!text) return;
      const [y, width] = [top.y + (at + 0.5) * height + sizeOf(style) * 0.35, widthOf(text, style)];
      const x = top.x - width * { left: 0, centre: 0.5, right: 1 }[style.align ?? "centre"];
      this.corners.push({ x, y: y - height }, { x: x + width, y });
      const halo = overLines && { stroke: PAPER, "stroke-width": 3, "paint-order": "stroke" };
      this.strokes.push({
        tag: "text",
        text,
        attributes: { x: rounded(top.x), y: rounded(y), ...fontOf(style), ...halo },
      });
    });
  }

  private upright(text: string, box: Box, style: Style): void {
    const transform = path`translate(${box.x + lineHeightOf(style) + 2} ${centreOf(box).y}) rotate(-90)`;
    this.strokes.push({ tag: "text", text, attributes: { transform, ...fontOf({ ...style, align: "centre" }) } });
  }

  private spot(
    { id, nodes, style, name: given }: Figure | Line,
    kind: Spot["kind"],
    outline: string,
    box: Box,
    badge: Point,
  ): void {
    this.corners.push(...cornersOf(box));
    if (style.ornament) return;
    const subject = nodes.at(-1);
    const name = given ?? (style.label || (subject ? titleOf(subject) : ""));
    this.spots.push({ id, kind, name: name.replace(/\s+/g, " ").slice(0, MAX_NAME), outline, box: { ...box }, badge });
  }
}

function fontOf(style: Style): Stroke["attributes"] {
  return {
    fill: style.ink ?? INK,
    "font-size": sizeOf(style),
    "text-anchor": { left: "start", centre: "middle", right: "end" }[style.align ?? "centre"],
    ...(style.bold && { "font-weight": "bold" }),
    ...(style.italic && { "font-style": "italic" }),
  };
}
