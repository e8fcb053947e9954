// The outlines of figures and the heads of lines, as SVG path data.
import type { Style } from "../../../knowledge/notation-schema";
import type { Box } from "../../../protocol";
import { grown, path } from "./geometry";

type Shape = NonNullable<Style["shape"]>;
/** `detail` is drawn on the outline, and not filled. */
type Outline = (box: Box, labelWidth: number) => { readonly d: string; readonly detail?: string };

export function rectangle({ x, y, width, height }: Box, radius = 0): string {
  const r = Math.min(radius, width / 2, height / 2);
  if (r <= 0) return path`M${x} ${y}h${width}v${height}h${-width}z`;
  const [w, h] = [width - 2 * r, height - 2 * r];
  const corner = (dx: number, dy: number): string => path`a${r} ${r} 0 0 1 ${dx} ${dy}`;
  return [
    path`M${x + r} ${y}h${w}`,
    corner(r, r),
    path`v${h}`,
    corner(-r, r),
    path`h${-w}`,
    corner(-r, -r),
    path`v${-h}`,
    corner(r, -r),
    "z",
  ].join("");
}

export const TAB_HEIGHT = 20;
export const COLUMN_HEAD = 24;

export const OUTLINES: Readonly<Record<Shape, Outline>> = {
  none: () => ({ d: "" }),
  rectangle: (box) => ({ d: rectangle(box) }),
  rounded: (box) => ({ d: rectangle(box, Math.min(10, box.height / 5)) }),
  pill: (box) => ({ d: rectangle(box, box.height) }),
  ellipse: ({ x, y, width: w, height: h }) => ({
    d: path`M${x} ${y + h / 2}a${w / 2} ${h / 2} 0 1 0 ${w} 0a${w / 2} ${h / 2} 0 1 0 ${-w} 0z`,
  }),
  ring: (box) => ({ d: rectangle(box, box.height), detail: rectangle(grown(box, -3), box.height) }),
  diamond: ({ x, y, width: w, height: h }) => ({
    d: path`M${x + w / 2} ${y}l${w / 2} ${h / 2}l${-w / 2} ${h / 2}l${-w / 2} ${-h / 2}z`,
  }),
  octagon({ x, y, width: w, height: h }) {
    const c = Math.min(10, w / 3, h / 3);
    return { d: path`M${x + c} ${y}H${x + w - c}l${c} ${c}V${y + h - c}l${-c} ${c}H${x + c}l${-c} ${-c}V${y + c}z` };
  },
  hexagon({ x, y, width: w, height: h }) {
    const c = Math.min(20, w / 4);
    return { d: path`M${x + c} ${y}H${x + w - c}l${c} ${h / 2}l${-c} ${h / 2}H${x + c}l${-c} ${-h / 2}z` };
  },
  slanted({ x, y, width: w, height: h }) {
    const c = Math.min(20, w / 4);
    return { d: path`M${x + c} ${y}H${x + w}l${-c} ${h}H${x}z` };
  },
  triangle: ({ x, y, width: w, height: h }) => ({ d: path`M${x} ${y}l${w} ${h / 2}l${-w} ${h / 2}z` }),
  note({ x, y, width: w, height: h }) {
    const c = Math.min(10, w / 2, h / 2);
    return { d: path`M${x} ${y}H${x + w - c}l${c} ${c}V${y + h}H${x}z`, detail: path`M${x + w - c} ${y}v${c}h${c}` };
  },
  folder({ x, y, width: w, height: h }, labelWidth) {
    const [tab, top] = [Math.min(w, Math.max(60, labelWidth + 16)), Math.min(TAB_HEIGHT, h)];
    return { d: path`M${x} ${y}h${tab}v${top}H${x + w}V${y + h}H${x}z`, detail: path`M${x} ${y + top}h${tab}` };
  },
  cylinder({ x, y, width: w, height: h }) {
    const r = Math.min(10, h / 4);
    const arc = (sweep: number, dx: number): string => path`a${w / 2} ${r} 0 0 ${sweep} ${dx} 0`;
    const start = path`M${x} ${y + r}`;
    return { d: `${start}${arc(1, w)}${path`v${h - 2 * r}`}${arc(1, -w)}z`, detail: start + arc(0, w) };
  },
  wavy: ({ x, y, width: w, height: h }) => ({
    d: path`M${x} ${y}h${w}v${h * 0.88}q${-w / 4} ${-h * 0.22} ${-w / 2} 0t${-w / 2} 0z`,
  }),
  bracket: ({ x, y, height }) => ({ d: "", detail: path`M${x + 10} ${y}h-10v${height}h10` }),
  upright: ({ x, y, width, height }) => ({ d: "", detail: path`M${x + width / 2} ${y}v${height}` }),
  field: (box, labelWidth) => ({ d: rectangle({ ...box, x: box.x + labelWidth, width: box.width - labelWidth }, 2) }),
  column: (box) => ({ d: rectangle({ ...box, height: COLUMN_HEAD }), detail: rectangle(box) }),
};

const ARROW = "M-9 -4.5L0 0L-9 4.5";
const TRIANGLE = "M0 0L-12 -6.5V6.5z";
const DIAMOND = "M0 0L-7 -4.5L-14 0L-7 4.5z";
const DOT = "M0 0a3.5 3.5 0 1 0 -7 0a3.5 3.5 0 1 0 7 0z";

/** Each points along the x axis, with its tip at the origin. */
export const HEADS: Readonly<
  Record<NonNullable<Style["end"]>, { readonly d: string; readonly fill?: "line" | "paper" } | undefined>
> = {
  none: undefined,
  arrow: { d: ARROW },
  "filled-arrow": { d: `${ARROW}z`, fill: "line" },
  triangle: { d: TRIANGLE, fill: "paper" },
  "filled-triangle": { d: TRIANGLE, fill: "line" },
  diamond: { d: DIAMOND, fill: "paper" },
  "filled-diamond": { d: DIAMOND, fill: "line" },
  dot: { d: DOT, fill: "line" },
  circle: { d: DOT, fill: "paper" },
};
