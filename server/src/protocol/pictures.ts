// What the Diagram tab and the HTML report draw. The server does all geometry, so a client only paints.
import type { Point } from "./panes";
import type { Side, State, Version } from "./terms";

/** One of the pictures that stand beside each other. Without a base, `ours` is the old model and `theirs` the new. */
export type Panel = Version | "result";

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** An SVG element, in the colours that it has on white paper. No attribute holds text of the model. */
export interface Stroke {
  readonly tag: "path" | "text";
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly text?: string;
}

/** Where a figure, a row of one or a line is. Its `id` is the same in all panels. */
export interface Spot {
  readonly id: string;
  readonly kind: "figure" | "row" | "line";
  readonly name: string;
  /** The path that a mark follows. */
  readonly outline: string;
  readonly box: Box;
  readonly badge: Point;
  /** This version lacks it, and this is where it would be. */
  readonly absent?: true;
}

export interface Scene {
  readonly kind: "scene";
  readonly bounds: Box;
  readonly strokes: readonly Stroke[];
  readonly spots: readonly Spot[];
  /** For bpmn-js, which draws it better than `strokes` do. */
  readonly bpmn?: { readonly xml: string; readonly diagram: string | undefined };
}

export interface GridCell {
  /** Undefined where a row has no element for a column. */
  readonly id?: string | undefined;
  readonly text: string;
}

export interface GridColumn {
  readonly id: string;
  readonly group: "When" | "Then" | "Annotation";
  readonly name: string;
  readonly detail: string;
  readonly absent?: true;
}

export interface GridRow {
  readonly id: string;
  readonly number: number;
  readonly cells: readonly GridCell[];
  readonly absent?: true;
}

export interface Grid {
  readonly kind: "grid";
  /** The hit policy. */
  readonly corner: GridCell;
  readonly columns: readonly GridColumn[];
  readonly rows: readonly GridRow[];
}

/** The rows that are among `marked` or next to one, with the number of the others between them. */
export function foldedRows({ rows }: Grid, marked: ReadonlySet<string | undefined>): (GridRow | number)[] {
  const isMarked = rows.map((row) => [row, ...row.cells].some(({ id }) => marked.has(id)));
  const isKept = (at: number): boolean => rows.length <= 8 || [at - 1, at, at + 1].some((near) => isMarked[near]);
  const folded: (GridRow | number)[] = [];
  for (const [at, row] of rows.entries()) {
    const last = folded.at(-1);
    if (isKept(at) || (at < 3 && !isMarked.includes(true))) folded.push(row);
    else if (row.absent) continue;
    else if (typeof last === "number") folded[folded.length - 1] = last + 1;
    else folded.push(1);
  }
  return folded;
}

export type Drawing = Scene | Grid;

export function boxAround(boxes: readonly Box[]): Box | undefined {
  return boxes.reduce<Box | undefined>((all, box) => {
    if (!all) return box;
    const [x, y] = [Math.min(all.x, box.x), Math.min(all.y, box.y)];
    return {
      x,
      y,
      width: Math.max(all.x + all.width, box.x + box.width) - x,
      height: Math.max(all.y + all.height, box.y + box.height) - y,
    };
  }, undefined);
}

/** Undefined if none of them is a scene. */
export function boundsOfAll(drawings: readonly (Drawing | undefined)[]): Box | undefined {
  return boxAround(drawings.flatMap((drawing) => (drawing?.kind === "scene" ? [drawing.bounds] : [])));
}

export type MarkKind = "added" | "deleted" | "changed" | "layout" | "conflict";

/** So that no mark is told by its colour alone. */
export const MARK_SIGNS: Readonly<Record<MarkKind, string>> = {
  added: "+",
  deleted: "−",
  changed: "~",
  layout: "↔",
  conflict: "!",
};

export interface Mark {
  readonly kind: MarkKind;
  readonly state: State;
  /** The row to select for it. */
  readonly key: string;
}

export interface PictureName {
  readonly id: string;
  readonly name: string;
  readonly changes: number;
  readonly openConflicts: number;
  /** Whether the files have no such diagram, and it is made from the changed classes. */
  readonly generated?: true;
}

/** What can be decided about the selected row. */
export type Question =
  | { readonly conflict: string; readonly taken: Side | undefined }
  | { readonly ids: readonly string[]; readonly state: State };

export interface Pictures {
  /** Those with conflicts first, then by their changes. */
  readonly all: readonly PictureName[];
  readonly shown?: {
    readonly id: string;
    /** Changes when the versions were compared again, and with them their drawings. */
    readonly comparison: string;
    /** By the id of a spot, a row, a column or a cell. */
    readonly marks: Readonly<Record<Panel, Readonly<Record<string, Mark>>>>;
    /** The ids that show the row `key`. */
    readonly selected: readonly string[];
    readonly question?: Question | undefined;
  };
}
