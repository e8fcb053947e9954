// Gives a drawing places for what only other versions have, so that all panels line up and can mark what is gone.
import { append } from "../../base/collections";
import type { Drawing, Grid, Scene, Spot } from "../../protocol";

export function aligned(own: Drawing | undefined, others: readonly Drawing[]): Drawing | undefined {
  if (own?.kind === "grid") return others.filter((one) => one.kind === "grid").reduce(withAbsentRows, own);
  return own && others.filter((one) => one.kind === "scene").reduce(withAbsentSpots, own);
}

/** The place of a missing row is taken by the next, so it gets none. */
function withAbsentSpots(scene: Scene, other: Scene): Scene {
  const ids = new Set(scene.spots.map(({ id }) => id));
  const absent = other.spots.flatMap((spot): Spot[] =>
    ids.has(spot.id) || spot.kind === "row" ? [] : [{ ...spot, absent: true }],
  );
  return { ...scene, spots: [...scene.spots, ...absent] };
}

function withAbsentRows(grid: Grid, other: Grid): Grid {
  const order = ["When", "Then", "Annotation"];
  const columns = interleaved(grid.columns, other.columns).sort(
    (a, b) => order.indexOf(a.group) - order.indexOf(b.group),
  );
  const placesIn = (one: Grid): number[] =>
    columns.map(({ id }) => one.columns.findIndex((column) => column.id === id));
  const [own, others] = [placesIn(grid), placesIn(other)];
  const ids = new Set(grid.rows.map(({ id }) => id));
  const rows = interleaved(grid.rows, other.rows).map((row) => ({
    ...row,
    cells: (ids.has(row.id) ? own : others).map((at) => row.cells[at] ?? { text: "" }),
  }));
  return { ...grid, columns, rows };
}

/** Each item that only `others` has goes after the one that it follows there. */
function interleaved<Item extends { readonly id: string }>(own: readonly Item[], others: readonly Item[]): Item[] {
  const ids = new Set(own.map(({ id }) => id));
  const after = new Map<string, Item[]>();
  let last = "";
  for (const item of others) {
    if (ids.has(item.id)) last = item.id;
    else append(after, last, { ...item, absent: true });
  }
  return [...(after.get("") ?? []), ...own.flatMap((item) => [item, ...(after.get(item.id) ?? [])])];
}
