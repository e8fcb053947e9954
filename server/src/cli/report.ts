import { describe, describeConflict, subjectOf } from "../diff/describe";
import type { Comparison, Conflict, Difference } from "../diff/types";
import { groupBy, present } from "../model/collections";
import { count, labelOf, pathOf } from "../model/naming";
import { printable, type Colors } from "./output";

const ids = (differences: readonly Difference[]): string[] => differences.map(({ id }) => id);

function requiredIds({ requires }: Difference): string[] {
  return [...new Set(requires.map((requirement) => present(requirement[0]).id))];
}

export function differenceJson(comparison: Comparison, difference: Difference): object {
  const { id, kind, category, side, element, equivalent } = difference;
  const node = subjectOf(difference);
  const { sentence, ...values } = describe(comparison, difference);
  return {
    id,
    kind,
    category,
    ...(comparison.threeWay && { side }),
    file: node.file?.path,
    element: { type: node.type.name, label: labelOf(node), path: pathOf(node) },
    ...values,
    requires: requiredIds(difference),
    equivalent: ids(equivalent),
    match: element.base && element[`${side}Reason`],
    message: sentence,
  };
}

export function conflictJson(comparison: Comparison, conflict: Conflict): object {
  const { id, kind, cause, ours, theirs } = conflict;
  return { id, kind, cause, differences: ids([...ours, ...theirs]), message: describeConflict(comparison, conflict) };
}

export function comparisonJson(comparison: Comparison): object {
  return {
    version: 1,
    differences: comparison.differences.map((difference) => differenceJson(comparison, difference)),
    conflicts: comparison.conflicts.map((conflict) => conflictJson(comparison, conflict)),
  };
}

const SIGNS = { add: "+", delete: "-", change: "~", move: ">" } as const;
const PAINTS = { add: "green", delete: "red", change: "yellow", move: "cyan" } as const;

export function differenceLine(comparison: Comparison, difference: Difference, colors: Colors): string {
  const { id, kind, category, side } = difference;
  const required = requiredIds(difference);
  const notes = [
    ...(category === "content" ? [] : [category]),
    ...(required.length ? [`requires ${required.slice(0, 6).join(", ")}${required.length > 6 ? ", …" : ""}`] : []),
  ];
  return [
    colors.dim(id.padEnd(String(comparison.differences.length).length + 1)),
    ...(comparison.threeWay ? [side.padEnd(6)] : []),
    colors[PAINTS[kind]](`${SIGNS[kind]} ${printable(describe(comparison, difference).sentence)}`),
    ...(notes.length ? [colors.dim(`(${notes.join("; ")})`)] : []),
  ].join(" ");
}

export function comparisonText(comparison: Comparison, colors: Colors): string {
  const { differences, conflicts, threeWay } = comparison;
  if (differences.length === 0) return "No differences.\n";
  const isSet = Object.values(comparison.sides).some(({ root }) => root.children.length !== 1);
  const lines: string[] = [];
  for (const group of groupBy(differences, ({ element }) => element).values()) {
    const node = subjectOf(present(group[0]));
    lines.push(
      colors.bold(
        printable([(isSet || node.kind === "file") && node.file?.path, pathOf(node)].filter(Boolean).join(": ")),
      ),
    );
    for (const difference of group) lines.push(`  ${differenceLine(comparison, difference, colors)}`);
  }
  const real = conflicts.filter(({ kind }) => kind === "real");
  if (real.length) lines.push("");
  for (const conflict of real) {
    const members = ids([...conflict.ours, ...conflict.theirs]).join(", ");
    lines.push(`${colors.red(`Conflict (${members}):`)} ${printable(describeConflict(comparison, conflict))}`);
  }
  lines.push("", count(differences.length, "difference") + (threeWay ? `, ${count(real.length, "conflict")}` : ""), "");
  return lines.join("\n");
}
