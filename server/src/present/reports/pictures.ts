// The changed diagrams and tables of a report.
import type { Comparison } from "../../diff/types";
import { undecided } from "../../merge/decisions";
import { MARK_SIGNS, type Grid, type Mark, type Panel, type Side } from "../../protocol";
import { foldedRows } from "../../protocol/pictures";
import { Gallery } from "../diagrams/gallery";
import type { Block, PicturePanel } from "./blocks";

/** Class diagrams that the files do not have help with a small change alone. */
const MAX_GENERATED = 3;

/** Each beside its other versions. */
export function pictureBlocks(comparison: Comparison): Block[] {
  const [gallery, decisions] = [new Gallery(comparison), undecided(comparison)];
  const titles: Partial<Record<Panel, string>> = comparison.threeWay
    ? { base: "Base", ours: "Ours", theirs: "Theirs" }
    : { ours: "Old", theirs: "New" };
  const blocks = gallery
    .all()
    .slice(0, gallery.own().length + MAX_GENERATED)
    .flatMap((exhibit): Block[] => {
      const panels = (Object.entries(titles) as [Panel, string][]).map(([panel, title]): PicturePanel => ({
        title,
        drawing: gallery.draw(exhibit, panel, decisions),
        marks: gallery.marksOf(exhibit, panel, decisions),
      }));
      return [
        { kind: "heading", level: 3, text: exhibit.picture.name },
        { kind: "picture", panels },
      ];
    });
  const legend = Object.entries(MARK_SIGNS).map(([kind, sign]) => `${sign} ${kind}`);
  return blocks.length
    ? [
        { kind: "heading", level: 2, text: "Diagrams and tables" },
        { kind: "paragraph", text: `Marks: ${legend.join(", ")}.` },
        ...blocks,
      ]
    : [];
}

/** For text alone: each changed decision table, with its old cells beside the new. */
export function tableBlocks(comparison: Comparison): Block[] {
  const [gallery, decisions] = [new Gallery(comparison), undecided(comparison)];
  const sides: readonly Side[] = comparison.threeWay ? ["ours", "theirs"] : ["theirs"];
  return gallery.tables().flatMap((exhibit) =>
    sides.flatMap((side): Block[] => {
      const [old, now] = (["base", side] as const).map((panel) => gallery.draw(exhibit, panel, decisions));
      const marks = gallery.marksOf(exhibit, side, decisions);
      if (now?.kind !== "grid" || Object.keys(marks).length === 0) return [];
      const text = `Table ${exhibit.picture.name}${comparison.threeWay ? `, ${side}` : ""}`;
      return [{ kind: "heading", level: 3, text }, tableOf(old?.kind === "grid" ? old : undefined, now, marks)];
    }),
  );
}

function tableOf(old: Grid | undefined, now: Grid, marks: Readonly<Record<string, Mark>>): Block {
  const oldCells = new Map(
    old?.rows.flatMap((row) => row.cells.map((cell, at) => [`${row.id} ${old.columns[at]?.id}`, cell.text] as const)),
  );
  const signOf = (id: string | undefined): string =>
    id !== undefined && marks[id] ? `${MARK_SIGNS[marks[id].kind]} ` : "";
  const told = (before: string | undefined, after: string): string =>
    before === undefined || before === after ? after : `${before || "(empty)"} → ${after || "(empty)"}`;
  const isShown = ({ id, absent }: { readonly id: string; readonly absent?: true }): boolean => !absent || id in marks;
  const columns = [...now.columns.entries()].filter(([, column]) => isShown(column));
  const head = columns.map(
    ([, { id, group, name }]) =>
      `${signOf(id)}${group}: ${told(old?.columns.find((one) => one.id === id)?.name, name)}`,
  );
  const rows = foldedRows({ ...now, rows: now.rows.filter(isShown) }, new Set(Object.keys(marks))).map((row) => {
    if (typeof row === "number") return [`… ${row} more`, ...head.map(() => "")];
    const cells = columns.map(([at, column]) => {
      const [before, after] = [oldCells.get(`${row.id} ${column.id}`), row.cells[at]?.text ?? ""];
      if (row.absent || column.absent) return before ?? "";
      return marks[row.cells[at]?.id ?? ""]?.kind === "changed" ? `~ ${told(before, after)}` : after;
    });
    return [`${signOf(row.id)}${row.number}`, ...cells];
  });
  return { kind: "table", head: [told(old?.corner.text, now.corner.text), ...head], rows };
}
