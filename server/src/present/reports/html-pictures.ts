// Writes drawings as SVG and as tables, for the HTML report.
import { MARK_SIGNS, type Box, type Grid, type Scene } from "../../protocol";
import { boundsOfAll, foldedRows } from "../../protocol/pictures";
import type { PicturePanel } from "./blocks";
import { escapedHtml, tagged } from "./html-text";

export const PICTURE_STYLE = `.panels { display: flex; flex-wrap: wrap; gap: .6rem; width: calc(100vw - 4rem); margin-left: calc(50% - 50vw + 2rem); justify-content: center }
figure { flex: 1 1 var(--least); max-width: var(--most); min-width: 0; margin: 0; overflow-x: auto } figcaption { font-weight: 600 }
svg { display: block; width: 100%; background: #fff; border: 1px solid #8886; box-sizing: border-box; font-family: Arial, Helvetica, sans-serif }
.added { --mark: #1a7f37 } .deleted { --mark: #cf222e } .changed { --mark: #9a6700 } .layout { --mark: #0969da } .conflict { --mark: #8250df }
g > path { fill: none; stroke: var(--mark); stroke-width: 3; opacity: .6 } g.deleted > path { stroke-dasharray: 6 4 } g.layout > path { stroke-width: 1.5 }
g > circle { fill: var(--mark) } g > text { fill: #fff; font-size: 13px; font-weight: bold; text-anchor: middle }
figure table { table-layout: auto; font-size: .85rem; overflow-wrap: break-word } figure :is(th, td) { width: auto !important; background: none !important }
figure :is(th, td):is(.added, .deleted, .changed, .conflict) { background: color-mix(in srgb, var(--mark) 22%, transparent) !important } .absent { opacity: .75; text-decoration: line-through }`;

export function pictureHtml(panels: readonly PicturePanel[]): string {
  const bounds = boundsOfAll(panels.map(({ drawing }) => drawing));
  const width = Math.round(bounds?.width ?? 1400);
  const figures = panels.map(({ title, drawing, marks }) => {
    const body = !drawing
      ? "<p>This version does not have it.</p>"
      : drawing.kind === "grid"
        ? gridHtml(drawing, marks)
        : svgOf(drawing, marks, bounds ?? drawing.bounds, title);
    return `<figure>${tagged("figcaption", title)}${body}</figure>`;
  });
  // Below half its size a picture cannot be read, so the versions then go under each other.
  return `<div class="panels" style="--least: ${Math.round(width / 2.4)}px; --most: ${Math.max(width, 300)}px">${figures.join("\n")}</div>`;
}

function svgOf(
  { strokes, spots }: Scene,
  marks: PicturePanel["marks"],
  { x, y, width, height }: Box,
  title: string,
): string {
  const drawn = strokes.map(({ tag, attributes, text = "" }) => {
    const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${escapedHtml(String(value))}"`);
    return `<${tag}${written.join("")}>${escapedHtml(text)}</${tag}>`;
  });
  const marked = spots.flatMap(({ id, name, outline, badge, absent }) => {
    const kind = marks[id]?.kind;
    if (!kind || (absent && kind !== "deleted")) return [];
    const sign = `<circle cx="${badge.x}" cy="${badge.y}" r="8"/><text x="${badge.x}" y="${badge.y + 4.5}">${MARK_SIGNS[kind]}</text>`;
    return `<g class="${kind}">${tagged("title", `${name}, ${kind}`)}<path d="${outline}"/>${sign}</g>`;
  });
  return `<svg role="img" aria-label="${title}" viewBox="${x} ${y} ${width} ${height}">${[...drawn, ...marked].join("")}</svg>`;
}

function gridHtml(grid: Grid, marks: PicturePanel["marks"]): string {
  const cell = (tag: string, text: string, isAbsent: boolean | undefined, ...ids: (string | undefined)[]): string => {
    const kind = ids.map((id) => marks[id ?? ""]?.kind).find(Boolean);
    const sign = kind && marks[ids[0] ?? ""] && !isAbsent ? `${MARK_SIGNS[kind]} ` : "";
    return `<${tag} class="${kind ?? ""}${isAbsent ? " absent" : ""}">${sign}${escapedHtml(text)}</${tag}>`;
  };
  const head = grid.columns.map(({ id, group, name, absent }) =>
    cell("th", `${group}\n${absent && !marks[id] ? "" : name}`, absent, id),
  );
  const rows = foldedRows(grid, new Set(Object.keys(marks))).map((row) => {
    if (typeof row === "number") return `<td colspan="${head.length + 1}">… ${row} more</td>`;
    const isBlank = row.absent && marks[row.id]?.kind !== "deleted";
    const cells = row.cells.map(({ id, text }, at) =>
      cell("td", isBlank ? "" : text, row.absent, id, row.id, grid.columns[at]?.id),
    );
    return cell("th", row.absent ? "−" : String(row.number), row.absent, row.id) + cells.join("");
  });
  return `<table>${[cell("th", grid.corner.text, false, grid.corner.id) + head.join(""), ...rows].map((row) => `<tr>${row}</tr>`).join("\n")}</table>`;
}
