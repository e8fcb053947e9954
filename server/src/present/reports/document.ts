// The blocks that the Markdown and HTML reports share.
import { groupBy } from "../../base/collections";
import { count } from "../../base/words";
import type { Comparison } from "../../diff/types";
import type { DiffLine } from "../../protocol";
import { fileOfChange, tellingPath } from "../changes/places";
import { describeChange } from "../changes/sentences";
import { lineDiffOf } from "../changes/texts";
import type { Change } from "../changes/types";
import { describeConflict, describeSettled, elementOfConflict } from "../questions";
import { describe } from "../sentences";
import type { Block, Item } from "./blocks";
import { blocksByElement } from "./elements";
import { changesIn, foldedSummary, guessesOf, summaryOf, type Listing } from "./listing";

const SIDE_TITLES = { ours: "Ours", theirs: "Theirs", both: "Both sides" } as const;
/** A change opens to no more differences than this, so that a page stays small. */
const MAX_OPENED = 50;
const MAX_LINES = 300;

/** The conflicts, the changes of content, and the rest folded away. `isOpened` adds the differences of each element. */
export function documentOfListing(listing: Listing, title: string, isOpened = false): Block[] {
  const { comparison, conflicts, settled } = listing;
  const { content, folded } = changesIn(listing);
  const questions = conflicts
    .filter(({ kind }) => kind === "real")
    .map((one) => [tellingPath(elementOfConflict(one)), describeConflict(comparison, one)].filter(Boolean).join(": "));
  const heading = (text: string, length: number): Block[] => [
    { kind: "heading", level: 2, text: `${text} (${length})` },
  ];
  const sections = Object.entries(SIDE_TITLES).flatMap(([side, name]): Block[] => {
    const own = content.filter((one) => one.side === side);
    if (own.length === 0) return [];
    return [
      ...(comparison.threeWay ? heading(name, own.length) : []),
      ...byFile(comparison, own, comparison.threeWay ? 3 : 2),
    ];
  });
  const foldedLine = (change: Change): string =>
    [comparison.threeWay && SIDE_TITLES[change.side], fileOfChange(change), describeChange(comparison, change)]
      .filter(Boolean)
      .join(": ");
  const blocks: (Block | false)[] = [
    { kind: "heading", level: 1, text: title },
    ...[`${summaryOf(listing)}.`, ...guessesOf(listing)].map((text): Block => ({ kind: "paragraph", text })),
    ...(questions.length
      ? [...heading("Conflicts", questions.length), { kind: "list", items: questions } as const]
      : []),
    ...sections,
    folded.length > 0 && { kind: "fold", title: foldedSummary(folded), items: folded.map(foldedLine) },
    settled.length > 0 && {
      kind: "fold",
      title: describeSettled(settled),
      items: settled.map((one) => describeConflict(comparison, one)),
    },
    ...(isOpened ? blocksByElement(listing) : []),
  ];
  return blocks.filter((block) => block !== false);
}

function byFile(comparison: Comparison, changes: readonly Change[], level: 2 | 3): Block[] {
  return [...groupBy(changes, fileOfChange)].flatMap(([text, own]): Block[] => [
    ...(text ? [{ kind: "heading", level, text } as const] : []),
    { kind: "changes", items: own.map((change) => itemOf(comparison, change)) },
  ]);
}

function itemOf(comparison: Comparison, change: Change): Item {
  const { differences, gestures, pattern } = change;
  const lines = pattern.by === "text" ? lineDiffOf(gestures[0].lead) : undefined;
  const more = (length: number, most: number, noun: string): string[] =>
    length > most ? [`and ${count(length - most, `more ${noun}`)}`] : [];
  const cut = more(lines?.length ?? 0, MAX_LINES, "line").map((text): DiffLine => ({ sign: "…", text }));
  const inner = gestures[0].lead.folded ?? (differences.length > 1 && !lines ? differences : []);
  return {
    text: describeChange(comparison, change),
    lines: lines && [...lines.slice(0, MAX_LINES), ...cut],
    differences: () => [
      ...inner.slice(0, MAX_OPENED).map((one) => describe(comparison, one).sentence),
      ...more(inner.length, MAX_OPENED, "difference"),
    ],
  };
}
