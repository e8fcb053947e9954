import type { createColors } from "picocolors";
import { groupBy, present } from "../../base/collections";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import { pathOf } from "../../model/names";
import type { ModelNode } from "../../model/types";
import { describe, describeConflict } from "../sentences";
import { ids, requiredIds } from "./json";
import { guessesOf, summaryOf, type Listing } from "./listing";

export type Colors = ReturnType<typeof createColors>;

/** Model text must not steer the terminal: control characters and those that turn the text round are spelled out. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** An element's path, after its file where there are several. */
export function placeOf(node: ModelNode): string {
  const file = node.file?.inSet || node.kind === "file" ? node.file?.path : undefined;
  return [file, node.file?.document.plain ? "" : pathOf(node)].filter(Boolean).join(": ");
}

const SIGNS = { add: "+", delete: "-", change: "~", move: ">" } as const;
const PAINTS = { add: "green", delete: "red", change: "yellow", move: "cyan" } as const;

export function differenceLine(comparison: Comparison, difference: Difference, colors: Colors): string {
  const { id, kind, category, side, element } = difference;
  const required = requiredIds(difference);
  const notes = [
    ...(category === "content" ? [] : [category]),
    ...(difference.hidden ? [difference.hidden] : []),
    ...(element[`${side}Reason`]?.doubtful ? ["doubtful match"] : []),
    ...(required.length ? [`requires ${required.slice(0, 6).join(", ")}${required.length > 6 ? ", …" : ""}`] : []),
  ];
  return [
    colors.dim(id.padEnd(comparison.differences.at(-1)?.id.length ?? 0)),
    ...(comparison.threeWay ? [side.padEnd(6)] : []),
    colors[PAINTS[kind]](`${SIGNS[kind]} ${printable(describe(comparison, difference).sentence)}`),
    ...(notes.length ? [colors.dim(`(${notes.join("; ")})`)] : []),
  ].join(" ");
}

export function comparisonText(listing: Listing, colors: Colors): string {
  const { comparison, differences, conflicts } = listing;
  const guesses = guessesOf(listing).map(printable);
  if (differences.length === 0) return [`${summaryOf(listing)}.`, ...guesses, ""].join("\n");
  const lines: string[] = [];
  for (const group of groupBy(differences, ({ element }) => element).values()) {
    const node = subjectOf(present(group[0]));
    lines.push(colors.bold(printable(placeOf(node))));
    for (const difference of group) lines.push(`  ${differenceLine(comparison, difference, colors)}`);
  }
  const real = conflicts.filter(({ kind }) => kind === "real");
  if (real.length) lines.push("");
  for (const conflict of real) {
    const members = ids([...conflict.ours, ...conflict.theirs]).join(", ");
    lines.push(`${colors.red(`Conflict (${members}):`)} ${printable(describeConflict(comparison, conflict))}`);
  }
  lines.push("", summaryOf(listing), ...guesses, "");
  return lines.join("\n");
}
