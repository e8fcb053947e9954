// For models without diagrams: the changed classes and their neighbours, a few to each picture.
import { lazily, obtain } from "../../base/collections";
import { isOfElement, subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import type { Style } from "../../knowledge/notation-schema";
import type { DiagramRule } from "../../knowledge/rules";
import { VERSIONS, type Match, type Version } from "../../match/types";
import { captionOf } from "../../model/captions";
import { elementsAt, follow, isInstance } from "../../model/feature-paths";
import { descendants, type ModelNode } from "../../model/types";
import { bySource, idOf, type Picture, type Source } from "./picture";
import { sceneOf, sharedLayout } from "./scene/scene";
import { figureFor, piecesOf, type Figure, type Line, type Sketch } from "./scene/sketch";
import { filled } from "./scene/styles";

const CHANGED_PER_PICTURE = 20;
const MAX_NEIGHBOURS = 25;
const MAX_MEMBERS = 12;

function ruleOf({ file }: ModelNode): DiagramRule | undefined {
  return file?.formats.find(({ diagram }) => diagram && !diagram.views)?.diagram;
}

export function isClass(node: ModelNode): boolean {
  const rule = node.kind === "element" && ruleOf(node);
  return Boolean(rule && isInstance(node, rule.nodes));
}

function classAround(start: ModelNode): ModelNode | undefined {
  let node: ModelNode | undefined = start;
  while (node && !isClass(node)) node = node.parent;
  return node;
}

interface Relation {
  readonly node: ModelNode;
  readonly from: ModelNode;
  readonly to: ModelNode;
  readonly inherits: boolean;
}

export function classPictures(
  { matching }: Comparison,
  sources: Readonly<Record<Version, Source>>,
  differences: readonly Difference[],
): Picture[] {
  const changed = new Set<Match>();
  for (const one of differences) {
    const node = subjectOf(one);
    if (!ruleOf(node)) continue;
    const around = classAround(node);
    // The classes in a package that is added or deleted have no differences of their own.
    const inside = around ? [around] : isOfElement(one) && one.kind !== "move" ? descendants(node).filter(isClass) : [];
    for (const found of inside) changed.add(matching.of(found));
  }
  const differing = new Set(differences.map(({ element }) => element));
  const relations = bySource((source) => relationsIn(source.nodeOf(matching.root)));
  const all = [...changed];
  return Array.from({ length: Math.ceil(all.length / CHANGED_PER_PICTURE) }, (_, page): Picture => {
    const start = page * CHANGED_PER_PICTURE;
    const own = new Set<Match | undefined>(all.slice(start, start + CHANGED_PER_PICTURE));
    const touching = bySource((source) =>
      relations(source).filter(({ from, to }) => own.has(source.matchOf(from)) || own.has(source.matchOf(to))),
    );
    const drawn = lazily(() => {
      const ends = VERSIONS.flatMap((version) => touching(sources[version]).flatMap(({ from, to }) => [to, from]));
      return [...new Set([...own, ...ends.map((node) => matching.of(node))])].slice(0, own.size + MAX_NEIGHBOURS);
    });
    const sketchOf = bySource((source): Sketch => {
      const root = figureFor({ id: "", nodes: [], style: { flow: "layers" } });
      const figures = new Map<ModelNode, Figure>();
      for (const match of drawn()) {
        const node = match && source.nodeOf(match);
        if (node) figures.set(node, classFigure(node, root, source, own.has(match) ? differing : undefined));
      }
      return { root, lines: linesOf(touching(source), figures, source) };
    });
    const layout = sharedLayout(() => VERSIONS.map((version) => sketchOf(sources[version])));
    return {
      id: `classes${page}`,
      name: all.length > own.size ? `Changed classes ${start + 1} to ${start + own.size}` : "Changed classes",
      // A neighbour that has changed too is marked in its own picture.
      shownIn: (source) =>
        piecesOf(sketchOf(source)).filter(
          ({ nodes: [node] }) => !node || !isClass(node) || own.has(source.matchOf(node)),
        ),
      draw: bySource((source) => sceneOf(sketchOf(source), layout)),
    };
  });
}

/** A neighbour has only its name. Of many members, those without a difference give way. */
function classFigure(
  node: ModelNode,
  root: Figure,
  source: Source,
  differing?: ReadonlySet<Match | undefined>,
): Figure {
  const rule = ruleOf(node);
  const italic = follow(node, "abstract|isAbstract").includes("true");
  const style: Style = { role: "figure", label: captionOf(node), bold: true, italic, minWidth: 90, minHeight: 30 };
  const figure = figureFor(
    { id: idOf(node, source), nodes: [node], style: { ...style, fill: differing && "#fffce8" } },
    root,
  );
  const members = differing ? (rule?.members ?? []).flatMap((path) => elementsAt(node, path)) : [];
  const kept = members.filter(
    (member, at) => at < MAX_MEMBERS || descendants(member).some((one) => differing?.has(source.matchOf(one))),
  );
  for (const member of kept) {
    const path = rule?.edges.find((edge) => !edge.inherits && isInstance(member, edge.class))?.to;
    const type = path && filled(`{${path}}`, { node: member, named: new Map(), trace: source.trace });
    const label = captionOf(member) + (type ? ` : ${type}` : "");
    figureFor({ id: idOf(member, source), nodes: [member], style: { role: "row", label } }, figure);
  }
  const label = `and ${members.length - kept.length} more`;
  if (kept.length < members.length)
    figureFor({ id: `${figure.id}+`, nodes: [], style: { role: "row", label, italic: true, ornament: true } }, figure);
  return figure;
}

function linesOf(relations: readonly Relation[], figures: ReadonlyMap<ModelNode, Figure>, source: Source): Line[] {
  const lines = new Map<string, Line>();
  for (const { node, inherits, ...ends } of relations) {
    const [from, to] = [figures.get(ends.from), figures.get(ends.to)];
    if (!from || !to) continue;
    const id = `${idOf(node, source)}-${from.id}-${to.id}`;
    const start = follow(node, "containment|aggregation").some((one) => one === "true" || one === "composite");
    const style: Style = inherits
      ? { end: "triangle" }
      : {
          end: "arrow",
          start: start ? "filled-diamond" : "none",
          label: node.hasName ? captionOf(node) : "",
          fontSize: 11,
        };
    // A supertype is a value of its class, so its line stands for no element.
    const piece = {
      id,
      nodes: node === ends.from ? [] : [node],
      style,
      name: `${from.style.label} → ${to.style.label}`,
    };
    obtain(lines, id, () => ({ ...piece, from, to, stored: [], labels: [], points: [] }));
  }
  return [...lines.values()];
}

function relationsIn(root: ModelNode | undefined): Relation[] {
  return (root?.children ?? []).flatMap((file) => {
    const edges = ruleOf(file)?.edges ?? [];
    return (edges.length ? descendants(file) : []).flatMap((node) =>
      edges.flatMap(({ class: type, from: start, to: end, inherits = false }) => {
        if (node.kind !== "element" || !isInstance(node, type)) return [];
        const from = start ? elementsAt(node, start)[0] : classAround(node);
        // Where one path gives both ends, as for an association, the first is the start.
        const targets = elementsAt(node, end).slice(start === end ? 1 : 0);
        return from && isClass(from) ? targets.filter(isClass).map((to) => ({ node, from, to, inherits })) : [];
      }),
    );
  });
}
