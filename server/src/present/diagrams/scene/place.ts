// Gives each figure its box: the one that the file has, or else one that fits its label and what it holds.
import type { Style } from "../../../knowledge/notation-schema";
import { centreOf, nearestOnBorder } from "./geometry";
import { layOutInLayers } from "./layers";
import type { Figure, Sketch } from "./sketch";
import { lineHeightOf, widthOf, wrapped } from "./text";

export const PADDING = 5;
export const ICON_SIZE = 16;
/** A label makes its figure no wider than this. */
const MAX_LABEL_WIDTH = 420;

/** A row of buttons wraps here. */
const MAX_ACROSS = 720;

export function place(sketch: Sketch): void {
  measure(sketch.root, sketch);
  Object.assign(sketch.root.box, { x: 0, y: 0 });
  position(sketch.root);
}

export function rowHeightOf(style: Style): number {
  return lineHeightOf(style) + 2;
}

/** The room that the label takes above what a figure holds. */
export function headHeightOf({ style, parent }: Figure): number {
  const isAbove = style.labelAt !== "below" && style.labelAt !== "side";
  const lines = style.label && parent && isAbove ? style.label.split("\n").length : 0;
  return lines && lines * lineHeightOf(style) + 2 * PADDING;
}

function labelWidthOf({ label = "", ...style }: Style): number {
  const icon = style.icon && style.iconAt !== "whole" ? ICON_SIZE + 4 : 0;
  return style.labelAt === "below" ? 0 : Math.min(MAX_LABEL_WIDTH, widthOf(label, style)) + icon + 2 * PADDING + 4;
}

/** Sets its size, and the places of its children within it. */
function measure(figure: Figure, sketch: Sketch): void {
  const { style, box, children } = figure;
  for (const child of children) measure(child, sketch);
  if (style.role === "row") return void Object.assign(box, { width: labelWidthOf(style), height: rowHeightOf(style) });

  const { left = 0, top = 0, gap = 0, flow = "free" } = style;
  const rows = children.filter((child) => child.style.role === "row");
  const inner = children.filter((child) => child.style.role === "figure");
  let y = headHeightOf(figure);
  for (const row of rows) y += (Object.assign(row.box, { x: 0, y: y + 2 }), row.box.height);
  for (const {
    box: own,
    style: { x = 0, y = 0, role, absolute },
  } of children.filter((child) => child.style.role !== "row"))
    Object.assign(own, role === "figure" && !absolute ? { x: x + left, y: y + top } : { x, y });
  if (flow === "layers") layOutInLayers(figure, inner, sketch.lines, { x: left, y: y + top });
  else if (flow !== "free") {
    alignFields(flow === "down" ? inner : []);
    const next = { x: left, y: y + top };
    const mayWrap = flow === "across" && !inner.some((child) => child.style.stretch);
    let bottom = next.y;
    for (const child of inner) {
      if (mayWrap && next.x > left && next.x + child.box.width > MAX_ACROSS)
        Object.assign(next, { x: left, y: bottom + gap });
      Object.assign(child.box, next);
      bottom = Math.max(bottom, next.y + child.box.height);
      if (flow === "down" || child.style.ownLine) next.y += child.box.height + gap;
      else next.x += child.box.width + gap;
    }
  }

  const margin = flow === "free" ? 2 * PADDING : left;
  const reach = (axis: "x" | "y", extent: "width" | "height"): number =>
    children.reduce((most, { box: own, style: { role, absolute } }) => {
      const beyond = role === "figure" ? margin : role === "row" ? PADDING : -2;
      return absolute || role === "tail" ? most : Math.max(most, own[axis] + own[extent] + beyond);
    }, 0);
  const field = style.shape === "field" ? (style.minWidth ?? 0) : 0;
  box.width = style.width ?? Math.max(style.minWidth ?? 0, labelWidthOf(style) + field, reach("x", "width"));
  const lines = style.labelAt === "below" ? [] : wrapped(style.label ?? "", box.width - 2 * PADDING, 12, style);
  const text = lines.length && lines.length * lineHeightOf(style) + 2 * PADDING - 2;
  box.height = style.height ?? Math.max(style.minHeight ?? 0, text, reach("y", "height"));
}

/** The inputs of fields that stand below each other start at one place, which `left` then holds. */
function alignFields(figures: readonly Figure[]): void {
  const fields = figures.filter(({ style }) => style.shape === "field" && style.label);
  const widest = fields.reduce((most, { style }) => Math.max(most, labelWidthOf(style)), 0);
  for (const { style, box } of fields) [style.left, box.width] = [widest, widest + (style.minWidth ?? 0)];
}

/** Makes the boxes of its children count from the sheet's corner. */
function position(figure: Figure): void {
  const { box, style, children } = figure;
  if (style.flow === "down" || style.flow === "across") stretch(figure);
  for (const child of children) {
    const { role, absolute } = child.style;
    if (!absolute) Object.assign(child.box, { x: box.x + child.box.x, y: box.y + child.box.y });
    if (role === "row") child.box.width = box.width;
    if (role === "tail" && !absolute)
      Object.assign(child.box, { x: centreOf(box).x - child.box.width / 2, y: box.y + box.height });
    if (role === "port" && !absolute && figure.parent) moveToBorder(child, figure);
    position(child);
  }
}

/** Those that may stretch take the width that is left. */
function stretch({ box, style: { flow, left = 0 }, children }: Figure): void {
  const inner = children.filter(({ style }) => style.role === "figure" && !style.ownLine);
  const stretching = inner.filter(({ style }) => style.stretch);
  const last = inner.at(-1)?.box;
  const share = last ? Math.max(0, box.width - left - last.x - last.width) / (stretching.length || 1) : 0;
  let shift = 0;
  for (const { box: own, style } of inner) {
    own.x += shift;
    if (style.stretch && flow === "down") own.width = box.width - 2 * left;
    else if (style.stretch) [own.width, shift] = [own.width + share, shift + share];
  }
}

/** A port's stored place is only a wish: its tool puts it on the nearest border. */
function moveToBorder({ box }: Figure, owner: Figure): void {
  const centre = centreOf(box);
  const nearest = nearestOnBorder(owner.box, centre);
  if (Math.abs(nearest.x - centre.x) <= box.width / 2 + 1 && Math.abs(nearest.y - centre.y) <= box.height / 2 + 1)
    return;
  Object.assign(box, { x: nearest.x - box.width / 2, y: nearest.y - box.height / 2 });
}
