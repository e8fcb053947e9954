// The conflicts of an element, a diagram or a file, for taking one side in all of them.
import { present } from "../base/collections";
import type { Comparison, Conflict } from "../diff/types";
import { VERSIONS, type Match } from "../match/types";
import { captionOf } from "../model/captions";
import { diagramOf } from "../model/diagrams";
import { elementsAt } from "../model/feature-paths";
import { labelOf, pathOf } from "../model/names";
import { descendants, type ModelNode } from "../model/types";

const versionsOf = (match: Match): ModelNode[] => VERSIONS.flatMap((version) => match[version] ?? []);

function nodesOf({ ours, theirs }: Conflict): ModelNode[] {
  return [...new Set([...ours, ...theirs].map(({ element }) => element))].flatMap(versionsOf);
}

function lineageOf(node: ModelNode): ModelNode[] {
  const lineage: ModelNode[] = [];
  for (let step: ModelNode | undefined = node; step?.file; step = step.parent) lineage.push(step);
  return lineage;
}

/** For a diagram, also those of the elements that it shows. */
export function conflictsWithin({ conflicts, matching }: Comparison, tops: readonly Match[]): Conflict[] {
  const inside = new Set(tops);
  const figures = tops.flatMap(versionsOf).flatMap((top) => (diagramOf(top) === top ? descendants(top) : []));
  const shown = new Set(
    figures
      .flatMap((figure) => figure.type.partOf.flatMap((path) => elementsAt(figure, path)))
      .map((node) => matching.of(node)),
  );
  const isWithin = (node: ModelNode): boolean => {
    const lineage = lineageOf(node);
    const named = shown.size ? (lineage.find((one) => one.hasName) ?? node) : node;
    return (
      [node, named].some((one) => shown.has(matching.of(one))) || lineage.some((one) => inside.has(matching.of(one)))
    );
  };
  return conflicts.filter((conflict) => conflict.kind === "real" && nodesOf(conflict).some(isWithin));
}

/** By ids with commas between, by the path of a file or folder, or by the name or path of an element or a diagram. */
export function conflictsNamed(comparison: Comparison, scope: string): Conflict[] {
  const real = comparison.conflicts.filter(({ kind }) => kind === "real");
  if (/^c\d+(,c\d+)*$/.test(scope)) return real.filter(({ id }) => scope.split(",").includes(id));
  const folder = `${scope.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "")}/`;
  const isNamed = (node: ModelNode): boolean =>
    node.kind === "file" || node.file?.document.plain
      ? `${present(node.file).path}/`.startsWith(folder)
      : node.kind === "element" && [labelOf, captionOf, pathOf].some((nameOf) => nameOf(node) === scope);
  const around = new Set(real.flatMap(nodesOf).flatMap(lineageOf));
  const diagrams = real.length ? comparison.sides.ours.nodes.filter((node) => diagramOf(node) === node) : [];
  return conflictsWithin(
    comparison,
    [...around, ...diagrams].filter(isNamed).map((node) => comparison.matching.of(node)),
  );
}
