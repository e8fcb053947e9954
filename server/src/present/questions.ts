// A conflict in words: what it is about, what each side did, and what each choice would give.
import { groupBy, isDefined, present } from "../base/collections";
import { count, short } from "../base/words";
import { mismatchesAt, type Mismatch } from "../diff/conflicts/additions";
import { coveredBy } from "../diff/detect/structure";
import { subjectOf } from "../diff/subject";
import type { Comparison, Conflict, ConflictCause, Difference } from "../diff/types";
import { opposite, SIDES, type Side } from "../match/types";
import { mention, placeName, spokenValue, titleOf } from "../model/captions";
import { diagramOf } from "../model/diagrams";
import { contentOf, featureOf, fileOf, isPart, ownerOf, slotOf, type ModelNode } from "../model/types";
import { capitalised, inSentence, wordFor } from "../model/wording";
import { changeOf } from "./changes/changes";
import { describeGesture, diagramName, figuresIn, listed } from "./changes/sentences";
import type { Gesture } from "./changes/types";
import { describe, soleRootOf } from "./sentences";
import { valueIn, wordsIn } from "./values";

const CAUSES: Readonly<Record<ConflictCause, string>> = {
  same: "Both sides made the same change",
  covered: "One side's change covers the other's",
  value: "Both sides changed the same value",
  deletion: "One side deleted what the other changed",
  use: "One side deleted what the other uses",
  move: "Both sides moved the same element, to different places",
  addition: "Both sides added the same element, with different content",
  duplicate: "Together, the sides give two elements the same name or id",
  order: "No order keeps what both sides did",
  type: "One side changed a type, and the other used a feature that the new type lacks",
  containment: "Together, the sides put an element inside itself",
  inheritance: "Together, the sides make an inheritance cycle",
  identity: "One side renamed or replaced what the other changed",
  replacement: "Both sides replaced the same entry",
  text: "Both sides changed the same marked-up text",
  table: "One side added a row to a table, and the other changed its columns",
  fault: "Together, the sides break the model",
  stamp: "Both sides' tools wrote their own stamp",
  nudge: "One side deleted what the other only moved or restyled",
  layout: "Both sides changed the same layout",
};

export function conflictTitle({ cause, detail }: Conflict): string {
  return CAUSES[cause] + (detail ? ` (${detail})` : "");
}

/** The element that a conflict is about: the deleted one, the diagram, or else what its first difference is about. */
export function elementOfConflict({ ours, theirs, cause }: Conflict): ModelNode {
  const members = [...ours.slice(0, 1), ...theirs.slice(0, 1)];
  const first = members.find(({ kind }) => kind === "delete") ?? present(members[0]);
  const node = first.element.base ?? subjectOf(first);
  if (cause === "layout") return diagramOf(node) ?? fileOf(node);
  return cause === "order" || cause === "table" ? (node.parent ?? node) : node;
}

export function conflictSubject(conflict: Conflict): string {
  const node = elementOfConflict(conflict);
  return capitalised(conflict.cause === "layout" ? diagramName(node) : titleOf(soleRootOf(node) ?? node));
}

export function describeConflict(comparison: Comparison, conflict: Conflict): string {
  const { ours, theirs } = halvesOf(comparison, conflict);
  const choice = conflict.kind === "pseudo" ? "" : ` ${describeChoice(comparison, conflict)}`;
  return `${conflictSubject(conflict)}: ${inSentence(conflictTitle(conflict))}. Ours: ${ours}. Theirs: ${theirs}.${choice}`;
}

/** What each side did. In a real conflict the two never read the same. */
export function halvesOf(comparison: Comparison, conflict: Conflict): Record<Side, string> {
  const mismatches = conflict.cause === "same" ? [] : mismatchesIn(comparison, conflict);
  const [ours = "", theirs = ""] = SIDES.map((side) => {
    const own = mismatches.slice(0, 3).map((one) => mismatchIn(one, side, conflict));
    const more = mismatches.length > 3 ? `, and ${count(mismatches.length - 3, "more difference")}` : "";
    return deedsOf(comparison, conflict, side, own.length ? 1 : 2) + (own.length ? `, ${own.join(", ")}${more}` : "");
  });
  if (ours !== theirs || conflict.kind === "pseudo") return { ours, theirs };
  const [own, other] = SIDES.map((side) => tellingDetail(comparison, conflict, side));
  return { ours: `${ours} (${own ?? ""})`, theirs: `${theirs} (${other ?? ""})` };
}

const gestures = new WeakMap<Difference, Gesture>();

function gestureOf(comparison: Comparison, difference: Difference): Gesture {
  if (!gestures.has(difference))
    for (const gesture of changeOf(comparison, difference)?.gestures ?? [])
      for (const one of gesture.differences) gestures.set(one, gesture);
  const found = gestures.get(difference);
  return found?.lead.side === difference.side
    ? found
    : { lead: difference, differences: [difference], replaced: undefined };
}

function deedsOf(comparison: Comparison, conflict: Conflict, side: Side, most: number): string {
  const members = conflict[side];
  const isLayout = ({ category }: Difference): boolean => category === "layout";
  if (
    members.length > 1 &&
    members.every((one) => isLayout(one) && !one.requiredBy.some((other) => !isLayout(other)))
  ) {
    const figures = figuresIn(comparison, members);
    return `${count(figures.length, "figure")} moved or restyled (${listed(figures, 3)})`;
  }
  // A value is told as it is, even where it only follows from a larger change.
  const told = new Map<Difference, () => string>();
  for (const one of members.toSorted((a, b) => Number(isLayout(a)) - Number(isLayout(b)))) {
    const gesture = gestureOf(comparison, one);
    if (conflict.cause === "value" && one === members[0])
      told.set(gesture.lead, () => describe(comparison, one).sentence);
    else if (!told.has(gesture.lead)) told.set(gesture.lead, () => describeGesture(comparison, gesture));
  }
  const sentences = [...told.values()].slice(0, most).map((tell) => tell());
  return [...new Set(sentences)].join("; ") + (told.size > most ? `; and ${told.size - most} more` : "");
}

/** Where the two versions of what both sides added part ways: content before layout. */
function mismatchesIn(comparison: Comparison, { ours }: Conflict): Mismatch[] {
  const added = ours.flatMap(({ edits, kind }) =>
    kind === "add" && edits[0].kind === "insert" && edits[0].match.theirs
      ? coveredBy(comparison, edits[0], "ours")
      : [],
  );
  const all = added.filter((match) => match.theirs).flatMap((match) => mismatchesAt(comparison, match));
  const isId = (one: Mismatch): boolean => one.in === "slot" && one.feature.role.endsWith("id");
  const telling = all.filter((one) => !one.isLayout && !isId(one));
  return telling.length ? telling : all;
}

function mismatchIn(mismatch: Mismatch, side: Side, conflict: Conflict): string {
  const node = present(mismatch.match[side]);
  const owner = ownerOf(node);
  const where = owner === conflict[side][0]?.element[side] ? "" : ` in ${mention(owner)}`;
  if (mismatch.in === "place") return `with ${mention(node)} in ${placeName(node.parent)}`;
  if (mismatch.in === "children") {
    const { child } = mismatch;
    const what = isPart(child)
      ? `${wordFor(child.feature)} "${short(spokenValue(child, contentOf(child)))}"`
      : inSentence(titleOf(child, false));
    return `${child.parent === node ? "with" : "without"} ${what}${where}`;
  }
  if (mismatch.in !== "slot") return `in the order ${listed(node.children, 4)}`;
  if (mismatch.feature.role.endsWith("id")) return `with ${side === "ours" ? "our" : "their"} id${where}`;
  const [slot, other] = [side, opposite(side)].map((one) =>
    slotOf(present(mismatch.match[one]), mismatch.feature.name),
  );
  const word = wordFor(featureOf(node, present(slot ?? other))) || "text";
  return slot ? `with ${word} "${short(spokenValue(node, slot))}"${where}` : `without ${word}${where}`;
}

/** For two halves that would read the same: the first value in which they differ, or else where each is written. */
function tellingDetail(comparison: Comparison, conflict: Conflict, side: Side): string {
  if (conflict.cause === "layout") return `in ${side === "ours" ? "our" : "their"} way`;
  const sentencesOf = (one: Side): string[] =>
    conflict[one].slice(0, 50).map((member) => describe(comparison, member).sentence);
  const others = new Set(sentencesOf(opposite(side)));
  const sentence = sentencesOf(side).find((one) => !others.has(one));
  if (sentence) return inSentence(sentence);
  const [own, other] = [side, opposite(side)].map((one) => valueIn(comparison, present(conflict[one][0]), one));
  return own !== other && own !== undefined ? short(own) : `${side === "ours" ? "our" : "their"} own version of it`;
}

/** What taking each side gives. */
export function describeChoice(comparison: Comparison, conflict: Conflict): string {
  const [ours, theirs] = SIDES.map((side) => resultOf(comparison, conflict, side));
  const choice = `Taking ours ${ours ?? ""}; taking theirs ${theirs ?? ""}.`;
  return conflict.settled
    ? `${capitalised(conflict.settled)} stands: that ${conflict.settled === "ours" ? ours : theirs}.`
    : choice;
}

function resultOf(comparison: Comparison, conflict: Conflict, side: Side): string {
  const [whose, others] = side === "ours" ? ["our", "their"] : ["their", "our"];
  const { cause } = conflict;
  const first = present(conflict[side][0]);
  const lost = new Set(conflict[opposite(side)].map((one) => gestureOf(comparison, one).lead)).size;
  const dropped = `drops ${others} ${lost === 1 ? "change" : `${lost} changes`}`;
  if (cause === "layout") return `draws these as ${whose} side has them`;
  if (cause === "order") return `gives ${whose} order`;
  if (cause === "addition" || cause === "stamp") return `keeps ${whose} version`;
  if (cause === "deletion" || cause === "use" || cause === "nudge") {
    const element = comparison.matching.of(elementOfConflict(conflict));
    if (element.base && !element[side] !== !element[opposite(side)])
      return element[side] ? `keeps it, with ${whose} side's work` : `deletes it, and ${dropped}`;
  }
  const values = SIDES.map((one) =>
    conflict[one].length === 1 ? wordsIn(comparison, present(conflict[one][0]), one) : undefined,
  ).filter(isDefined);
  const isShort = values.length === 2 && values[0] !== values[1] && values.every((one) => one === short(one));
  return cause === "value" && first.kind === "change" && isShort
    ? `gives "${values[side === "ours" ? 0 : 1] ?? ""}"`
    : dropped;
}

/** One line for all that a merge settled without asking. */
export function describeSettled(conflicts: readonly Conflict[]): string {
  const parts = [...groupBy(conflicts, ({ cause, settled }) => (cause === "layout" ? `${settled}` : cause))].map(
    ([kind, { length }]) =>
      kind === "stamp"
        ? `${count(length, "stamp")} that both sides' tools wrote`
        : kind === "nudge"
          ? `${count(length, "deletion")} of what the other side only moved or restyled`
          : `the layout of ${count(length, "diagram")}, where ${kind} stands`,
  );
  return `Settled without asking: ${parts.join("; ")}`;
}
