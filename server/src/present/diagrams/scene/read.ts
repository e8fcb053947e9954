// Reads one version of a diagram into a sketch, as its notation says.
import type { Style } from "../../../knowledge/notation-schema";
import type { Notation } from "../../../knowledge/notations";
import { VERSIONS } from "../../../match/types";
import { elementsAt, follow, type Found } from "../../../model/feature-paths";
import { findName } from "../../../model/keys";
import type { ModelNode } from "../../../model/types";
import { withoutMarkup } from "../../../model/wording";
import { idOf, type Source } from "../picture";
import { adopt, figureFor, isFigure, isInside, type Figure, type Line, type Piece, type Sketch } from "./sketch";
import { foundAt, numberOf, styleOf, subjectsOf, type Scope } from "./styles";
import { asWords } from "./text";

/** Figures that lie deeper within others are left out. */
const MAX_NESTING = 100;

/** The parts directly in a view or in a part. */
export function partsIn(node: ModelNode, { parts }: Notation): ModelNode[] {
  // A path may also follow a reference, but only what a node holds is its part.
  const isHeld = (part: ModelNode): boolean => part.index > node.index && part.index < node.index + node.extent;
  return [...new Set(parts.flatMap((path) => elementsAt(node, path)))].filter(
    (part) => part.kind === "element" && isHeld(part),
  );
}

export function readSketch(view: ModelNode, notation: Notation, source: Source): Sketch {
  const read = (node: ModelNode, outer?: Scope): { piece: Piece; scope: Scope } => {
    const { found, classes } = subjectsOf(node, notation, source.trace);
    const subject = found.at(-1) ?? node;
    const scope = { node, trace: source.trace, named: new Map([...(outer?.named ?? []), ["subject", subject]]) };
    const style = styleOf(notation, scope, classes);
    if (style.label) style.label = labelText(style.label, style, subject, source);
    const nodes = [node, ...found.filter((one) => typeof one !== "string")];
    return { piece: { id: idOf(node, source), nodes, style }, scope };
  };
  const root = figureFor(read(view).piece);
  const drawn = new Map<Found | undefined, Figure | Line>();
  const lines = new Map<Line, Scope>();
  const adopted = new Map<Figure, Scope>();

  const visit = (holder: ModelNode, outer: Figure | Line, depth: number, outerScope?: Scope): void => {
    for (const node of depth < MAX_NESTING ? partsIn(holder, notation) : []) {
      const { piece, scope } = read(node, outerScope);
      const { role = "none", within } = piece.style;
      if (role === "holder") visit(node, outer, depth + 1, outerScope);
      if (role === "label" && !isFigure(outer)) outer.labels.push(piece.style);
      if (role === "none" || role === "holder" || role === "label") continue;
      const made: Figure | Line =
        role === "line"
          ? { ...piece, stored: storedPoints(piece.style, scope), labels: [], points: [] }
          : figureFor(piece, within ? undefined : isFigure(outer) ? outer : root);
      if (!isFigure(made)) lines.set(made, scope);
      else if (within) adopted.set(made, scope);
      drawn.set(node, made);
      // A line may name the elements that its ends show, rather than their figures.
      for (const subject of piece.nodes) if (!drawn.has(subject)) drawn.set(subject, made);
      visit(node, made, depth + 1, isFigure(made) ? undefined : scope);
    }
  };
  visit(view, root, 0);

  const drawnAt = (path: string | undefined, scope: Scope): Figure | Line | undefined =>
    path ? drawn.get(foundAt(path, scope)[0]) : undefined;
  for (const [figure, scope] of adopted) {
    const outer = drawnAt(figure.style.within, scope);
    if (outer && !isFigure(outer)) outer.labels.push({ ...figure.style, x: 0, y: 0 });
    else
      adopt(
        outer && outer !== figure && !isInside(outer, figure) && depthOf(outer) < MAX_NESTING ? outer : root,
        figure,
      );
  }
  for (const [line, scope] of lines)
    [line.from, line.to] = [drawnAt(line.style.from, scope), drawnAt(line.style.to, scope)];
  return { root, lines: [...lines.keys()], icons: notation.icons };
}

function depthOf({ parent }: Figure): number {
  return parent ? depthOf(parent) + 1 : 0;
}

function labelText(label: string, { text }: Style, subject: Found, source: Source): string {
  if (text === "words") return asWords(label);
  if (text === "markup") return withoutMarkup(label);
  if (text !== "cached" || typeof subject === "string") return label;
  // The tool writes a cached label anew when it opens the diagram, so one that has another version's name is stale.
  const [name, match] = [findName(subject)?.slot.text, source.matchOf(subject)];
  if (!name || !match) return label;
  const stale = VERSIONS.map((version) => match[version] && findName(match[version])?.slot.text).find(
    (other) => other && other !== name && label.includes(other) && (other.includes(name) || !label.includes(name)),
  );
  return stale ? label.replace(stale, () => name) : label;
}

/** The points are elements with a feature for each coordinate, or one text with all the numbers. */
function storedPoints({ points, coordinates = ["x", "y"] }: Style, scope: Scope): number[][] {
  return (points ? foundAt(points, scope) : []).flatMap((found) => {
    if (typeof found !== "string")
      return [
        coordinates
          .map((name) => follow(found, name).find((one) => typeof one === "string") ?? "0")
          .map((text) => numberOf(text) ?? 0),
      ];
    const numbers = numbersIn(found);
    const length = Math.floor(numbers.length / Math.max(1, coordinates.length));
    return Array.from({ length }, (_, at) => numbers.slice(at * coordinates.length, (at + 1) * coordinates.length));
  });
}

export function numbersIn(text: string): number[] {
  return (text.match(/-?\d+(\.\d+)?(E-?\d+)?/gi) ?? []).map((one) => numberOf(one) ?? 0);
}
