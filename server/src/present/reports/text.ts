import type { createColors } from "picocolors";
import { groupBy } from "../../base/collections";
import type { Comparison, Difference } from "../../diff/types";
import { pathOf } from "../../model/names";
import type { ModelNode } from "../../model/types";
import { fileOfChange, tellingPath } from "../changes/places";
import { describeChange } from "../changes/sentences";
import { lineDiffOf } from "../changes/texts";
import type { Change } from "../changes/types";
import { describeConflict, describeSettled, elementOfConflict } from "../questions";
import { describe } from "../sentences";
import { ids, requiredIds } from "./json";
import { changesIn, foldedSummary, guessesOf, MAX_DIFF_LINES, summaryOf, type Listing } from "./listing";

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
/** More changes of layout, order and stamps than this are only counted. */
const MAX_FOLDED = 5;

export function differenceLine(comparison: Comparison, difference: Difference, colors: Colors): string {
  const { id, kind, category, side, element } = difference;
  const required = requiredIds(difference);
  const notes = [
    ...(category === "content" ? [] : [category]),
    ...(difference.hidden ? [difference.hidden] : []),
    ...(element[`${side}Reason`]?.doubtful ? ["doubtful match"] : []),
    ...(required.length ? [`requires ${required.slice(0, 6).join(", ")}${required.length > 6 ? ", …" : ""}`] : []),
  ];
  return lineOf(comparison, { id, kind, side }, describe(comparison, difference).sentence, notes, colors);
}

function lineOf(
  { differences, threeWay }: Comparison,
  { id, kind, side }: Pick<Change, "id" | "kind" | "side">,
  sentence: string,
  notes: readonly string[],
  colors: Colors,
): string {
  return [
    colors.dim(id.padEnd(differences.at(-1)?.id.length ?? 0)),
    ...(threeWay ? [side.padEnd(6)] : []),
    colors[PAINTS[kind]](`${SIGNS[kind]} ${printable(sentence)}`),
    ...(notes.length ? [colors.dim(`(${notes.join("; ")})`)] : []),
  ].join(" ");
}

function changeLines(comparison: Comparison, change: Change, isOpened: boolean, colors: Colors): string[] {
  const { lead } = change.gestures[0];
  const notes = [
    ...(lead.hidden ? [lead.hidden] : []),
    ...(change.gestures.some(({ lead: { element, side } }) => element[`${side}Reason`]?.doubtful)
      ? ["doubtful match"]
      : []),
  ];
  const diff = (change.pattern.by === "text" && lineDiffOf(lead)) || [];
  const shown = isOpened ? diff : diff.slice(0, MAX_DIFF_LINES);
  const paints = { "+": colors.green, "-": colors.red, " ": colors.dim, "…": colors.dim };
  return [
    lineOf(comparison, change, describeChange(comparison, change), notes, colors),
    ...shown.map(
      ({ sign, text }) => `      ${paints[sign](`${sign} ${printable(text.replaceAll("\t", "  "))}`.trimEnd())}`,
    ),
    ...(shown.length < diff.length ? [colors.dim(`      … and ${diff.length - shown.length} more lines`)] : []),
    ...(isOpened ? change.differences.map((one) => `    ${differenceLine(comparison, one, colors)}`) : []),
  ];
}

/** The changes of content by file, then the rest, the conflicts and a summary. `isOpened` adds each change's differences. */
export function comparisonText(listing: Listing, colors: Colors, isOpened = false): string {
  const { comparison, differences, conflicts, settled } = listing;
  const guesses = guessesOf(listing).map(printable);
  if (differences.length === 0) return [`${summaryOf(listing)}.`, ...guesses, ""].join("\n");
  const listed = (changes: readonly Change[]): string[] =>
    [...groupBy(changes, fileOfChange)].flatMap(([file, own]) => [
      ...(file ? [colors.bold(printable(file))] : []),
      ...own
        .flatMap((change) => changeLines(comparison, change, isOpened, colors))
        .map((line) => (file ? "  " : "") + line),
    ]);
  const { content, folded } = changesIn(listing);
  const questions = conflicts
    .filter(({ kind }) => kind === "real")
    .map((conflict) => {
      const members = ids([...conflict.ours, ...conflict.theirs]);
      const head = `Conflict ${conflict.id} (${members.slice(0, 8).join(", ")}${members.length > 8 ? ", …" : ""}):`;
      const file = tellingPath(elementOfConflict(conflict));
      return `${colors.red(head)} ${printable((file && `${file}: `) + describeConflict(comparison, conflict))}`;
    });
  const sections = [
    listed(content),
    isOpened || folded.length <= MAX_FOLDED
      ? listed(folded)
      : [colors.dim(`${foldedSummary(folded)}: --differences lists them`)],
    [...questions, ...(settled.length ? [describeSettled(settled)] : [])],
    [summaryOf(listing), ...guesses],
  ];
  return `${sections
    .filter((lines) => lines.length)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
