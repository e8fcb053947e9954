// One version of a diagram between reading and painting: its figures and lines, which `place` and `route` then fill in.
import type { Mutable } from "../../../base/collections";
import type { Style } from "../../../knowledge/notation-schema";
import type { Box, Point } from "../../../protocol";
import type { Shown } from "../picture";

export interface Piece extends Shown {
  readonly style: Style;
  /** What it is called, if neither its label nor its element says. */
  readonly name?: string;
}

export interface Figure extends Piece {
  readonly children: Figure[];
  parent?: Figure;
  readonly box: Mutable<Box>;
}

export interface Line extends Piece {
  from?: Figure | Line | undefined;
  to?: Figure | Line | undefined;
  /** The numbers that the file has for each point. */
  readonly stored: readonly (readonly number[])[];
  readonly labels: Style[];
  /** Empty until it is routed, and if it cannot be. */
  points: readonly Point[];
  /** The route that a layout gave it, and the room for its label, from the corner of `holder`. */
  laid?: { readonly holder: Figure; readonly points: readonly Point[]; readonly label: Point | undefined } | undefined;
}

export interface Sketch {
  /** The sheet, which is not drawn itself. */
  readonly root: Figure;
  readonly lines: readonly Line[];
  readonly icons?: Readonly<Record<string, string>> | undefined;
}

export function figureFor(piece: Piece, parent?: Figure): Figure {
  const figure: Figure = { ...piece, children: [], box: { x: 0, y: 0, width: 0, height: 0 } };
  if (parent) adopt(parent, figure);
  return figure;
}

export function adopt(parent: Figure, figure: Figure): void {
  figure.parent = parent;
  parent.children.push(figure);
}

/** A figure and all within it, the outer ones first. */
export function figuresIn(figure: Figure): Figure[] {
  return [figure, ...figure.children.flatMap(figuresIn)];
}

/** Those that can be marked. */
export function piecesOf(sketch: Sketch | undefined): Piece[] {
  const lines = sketch?.lines.filter(({ from, to, style }) => style.route === "whole" || (from && to)) ?? [];
  return [...(sketch?.root.children.flatMap(figuresIn) ?? []), ...lines].filter(({ style }) => !style.ornament);
}

export function isFigure(piece: Figure | Line): piece is Figure {
  return "box" in piece;
}

export function isInside(figure: Figure | undefined, outer: Figure): boolean {
  let step = figure?.parent;
  while (step && step !== outer) step = step.parent;
  return step === outer;
}
