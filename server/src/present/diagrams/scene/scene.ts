// From a sketch to a scene. Where figures have no coordinates, all versions share one layout, so that none jumps about.
import { lazily, obtain } from "../../../base/collections";
import type { Scene } from "../../../protocol";
import { paint } from "./paint";
import { place } from "./place";
import { route } from "./route";
import { figureFor, figuresIn, isFigure, type Figure, type Line, type Sketch } from "./sketch";
import { widthOf } from "./text";

/** The figures and lines of all versions, placed together. A figure's key is its path, since it may have moved. */
interface Layout {
  readonly figures: ReadonlyMap<string, Figure>;
  readonly lines: ReadonlyMap<string, Line>;
}

export function sceneOf(sketch: Sketch, shared: () => Layout): Scene {
  if (sketch.root.style.flow === "layers") takePlaces(sketch, shared());
  place(sketch);
  route(sketch);
  return paint(sketch);
}

function keyOf(piece: Figure | Line | undefined): string {
  if (!piece) return "";
  if (!isFigure(piece)) return `${piece.id}:${[piece.from, piece.to].map((end) => end?.id).join()}`;
  return piece.parent ? `${keyOf(piece.parent)}/${piece.id}` : "";
}

export function sharedLayout(versions: () => readonly Sketch[]): () => Layout {
  return lazily(() => {
    const [figures, lines] = [new Map<string, Figure>(), new Map<string, Line>()];
    const keepWidest = ({ style }: Figure | Line, other: Figure | Line): void => {
      if (widthOf(other.style.label ?? "", style) > widthOf(style.label ?? "", style)) style.label = other.style.label;
    };
    for (const sketch of versions()) {
      for (const one of figuresIn(sketch.root)) {
        const parent = one.parent && figures.get(keyOf(one.parent));
        keepWidest(
          obtain(figures, keyOf(one), () => figureFor({ id: one.id, nodes: [], style: { ...one.style } }, parent)),
          one,
        );
      }
      for (const one of sketch.lines) {
        const [from, to] = [one.from, one.to].map((end) => end && figures.get(keyOf(end)));
        keepWidest(
          obtain(lines, keyOf(one), () => ({ ...one, style: { ...one.style }, from, to })),
          one,
        );
      }
    }
    const root = figures.get("");
    if (root) place({ root, lines: [...lines.values()] });
    return { figures, lines };
  });
}

/** A result may nest its figures as no version does. It is then laid out alone. */
function takePlaces({ root, lines }: Sketch, layout: Layout): void {
  const own = new Map(figuresIn(root).map((figure) => [layout.figures.get(keyOf(figure)), figure]));
  if ([...own].some(([twin, { style }]) => !twin && style.role !== "row")) return;
  for (const [twin, { style }] of own) {
    if (!twin || style.role === "row") continue;
    const { x, y, width, height } = twin.box;
    const corner = twin.parent?.box ?? { x, y };
    Object.assign(style, { flow: "free", left: 0, top: 0, x: x - corner.x, y: y - corner.y, width, height });
  }
  for (const line of lines) {
    const laid = layout.lines.get(keyOf(line))?.laid;
    const holder = laid && own.get(laid.holder);
    line.laid = holder && { ...laid, holder };
  }
}
