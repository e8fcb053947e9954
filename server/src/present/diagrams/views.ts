// The diagrams and tables that the files themselves have.
import { present } from "../../base/collections";
import type { Comparison } from "../../diff/types";
import { notationsOf, type Notation } from "../../knowledge/notations";
import { anyNode, VERSIONS, type Match, type Version } from "../../match/types";
import { isInstance } from "../../model/feature-paths";
import { slotOf, type ModelNode } from "../../model/types";
import { kindOf } from "../../model/wording";
import type { Drawing } from "../../protocol";
import { gridOf, shownInTable } from "./grid";
import { bySource, type Picture, type Source } from "./picture";
import { partsIn, readSketch } from "./scene/read";
import { sceneOf, sharedLayout } from "./scene/scene";
import { piecesOf } from "./scene/sketch";
import { filled, subjectsOf } from "./scene/styles";

export interface View {
  readonly match: Match;
  readonly notation: Notation;
}

function notationsIn({ file }: ModelNode): readonly Notation[] {
  return file?.formats.map(notationsOf).find(({ length }) => length > 0) ?? [];
}

export function viewsIn({ sides, matching }: Comparison): View[] {
  const views = new Map<Match, Notation>();
  for (const side of new Set(VERSIONS.map((version) => sides[version]))) {
    for (const file of side.root.children) {
      const notations = notationsIn(file);
      const pending = notations.length ? [file] : [];
      for (let node = pending.pop(); node; node = pending.pop()) {
        const notation = node.kind === "element" && notations.find((one) => isInstance(present(node), one.views));
        if (notation) views.set(matching.of(node), notation);
        // What is the same in all versions has been searched in the base.
        else for (const child of side === sides.base ? node.children : node.childrenThatMayDiffer) pending.push(child);
      }
    }
  }
  return [...views].map(([match, notation]) => ({ match, notation })).sort((a, b) => a.match.index - b.match.index);
}

/** Whether it, or something that it shows, is among some elements. No style is read for this. */
export function touches(
  { match, notation }: View,
  sources: Readonly<Record<Version, Source>>,
  elements: ReadonlySet<Match | undefined>,
): boolean {
  if (elements.has(match)) return true;
  // No difference lies in it, so all versions have the same parts.
  const source = present(VERSIONS.map((version) => sources[version]).find((one) => one.nodeOf(match)));
  const pending = partsIn(present(source.nodeOf(match)), notation);
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { found } = subjectsOf(part, notation, source.trace);
    if (found.some((one) => typeof one !== "string" && elements.has(source.matchOf(one)))) return true;
    for (const inner of partsIn(part, notation)) pending.push(inner);
  }
  return false;
}

export function viewPicture({ match, notation }: View, sources: Readonly<Record<Version, Source>>): Picture {
  const inView = <Value>(read: (view: ModelNode, source: Source) => Value): ((source: Source) => Value | undefined) =>
    bySource((source) => {
      const view = source.nodeOf(match);
      return view && read(view, source);
    });
  const named = { id: `view${match.index}`, name: nameOf(anyNode(match), notation), view: match };
  if (notation.viewer === "decision-table") {
    const shown = inView(shownInTable);
    return { ...named, shownIn: (source) => shown(source) ?? [], draw: inView(gridOf) };
  }
  const sketchOf = inView((view, source) => readSketch(view, notation, source));
  const layout = sharedLayout(() => VERSIONS.flatMap((version) => sketchOf(sources[version]) ?? []));
  return {
    ...named,
    shownIn: (source) => piecesOf(sketchOf(source)),
    draw: inView((view, source): Drawing => {
      const scene = sceneOf(present(sketchOf(source)), layout);
      const xml = notation.viewer === "bpmn" ? view.file?.document.text : undefined;
      return xml === undefined ? scene : { ...scene, bpmn: { xml, diagram: slotOf(view, "id")?.text } };
    }),
  };
}

function nameOf(view: ModelNode, { name = ["{name}"] }: Notation): string {
  const scope = { node: view, named: new Map(), trace: {} };
  for (const template of name) {
    const text = filled(template, scope);
    if (text) return text.replace(/\s+/g, " ");
  }
  return view.file?.inSet ? view.file.path : kindOf(view);
}
