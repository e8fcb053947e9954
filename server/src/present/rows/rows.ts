// Turns a line of a tree or list into the row that the view gets.
import { present } from "../../base/collections";
import { featureIn } from "../../diff/detect/classify";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { anyNode, SIDES, VERSIONS, type Version } from "../../match/types";
import { isOpen, stateInResult, stateOf, type Decisions } from "../../merge/decisions";
import { captionOf, placeName, titleOf } from "../../model/captions";
import { typeLabelOf } from "../../model/names";
import { isWrapper, type ModelNode } from "../../model/types";
import { inSentence, kindOf, wordFor } from "../../model/wording";
import type { Cell, ConflictRow, GroupRow, Row } from "../../protocol";
import { fileOfChange, spokenPath, tellingPath } from "../changes/places";
import { describeChange } from "../changes/sentences";
import { conflictSubject, conflictTitle, elementOfConflict, halvesOf } from "../questions";
import { describe, describeReason, soleRootOf } from "../sentences";
import { valueIn, wordsIn } from "../values";
import type { ItemGroup } from "./items";
import type { Entry, Line, Outline } from "./outline";

/** Longer values are cut, so that a page of rows stays small. */
const MAX_TEXT = 2000;

/** `outline` is the one that the line is from, if it is an element's. */
export function rowOf(
  { comparison, decisions }: { readonly comparison: Comparison; readonly decisions: Decisions },
  line: Line,
  outline?: Outline,
): Row {
  const { key, depth } = line;
  switch (line.kind) {
    case "fold":
      return line;
    case "group":
      return groupRow(comparison, decisions, line.group, line.expanded);
    case "element": {
      const { match, traceIn } = line.entry;
      const tree = present(outline);
      const reason = match.theirsReason ?? match.oursReason;
      const own = tree.differencesAt.get(match) ?? [];
      const [base, ours, theirs] = VERSIONS.map((version) => cellOf(comparison, own, line.entry, version));
      const others = tree.placesOf(match).filter((at) => tree.lines[at] !== line);
      return {
        kind: "element",
        key,
        depth,
        ...(comparison.threeWay && { base }),
        ours,
        theirs,
        expanded: tree.isParent(line.entry) ? line.expanded : undefined,
        differences: traceIn ? 0 : tree.countIn(match),
        reason: reason && describeReason(reason),
        conflicting: own.some(({ conflicts }) => conflicts.some((conflict) => isOpen(decisions, conflict))),
        links: others,
      };
    }
    case "difference": {
      const { difference } = line;
      const { id, kind, category, conflicts } = difference;
      const { sentence, old, new: now } = describe(comparison, difference);
      const side = conflicts.some(({ cause }) => cause === "same") ? "both" : difference.side;
      return {
        kind: "difference",
        key,
        depth,
        id,
        change: kind,
        category,
        side: comparison.threeWay ? side : undefined,
        type: iconTypeOf(subjectOf(difference)),
        ...(difference.hidden && { ignored: true }),
        sentence: line.change ? describeChange(comparison, line.change) : sentence,
        ...(line.change && { description: fileOfChange(line.change) }),
        old: old?.slice(0, MAX_TEXT),
        new: now?.slice(0, MAX_TEXT),
        state: stateInResult(decisions, difference),
        conflicting: conflicts.some((conflict) => conflict.kind === "real"),
      };
    }
    case "conflict":
      return {
        kind: "conflict",
        key,
        depth,
        id: key,
        title: questionOf(line.conflict),
        description: tellingPath(elementOfConflict(line.conflict)),
        outcome: outcomeOf(decisions, line.conflict),
        settled: line.conflict.settled,
      };
    case "version": {
      const { conflict, version } = line;
      const typed = decisions.typed.get(present(conflict.ours[0]).id);
      const text =
        version === "typed"
          ? (typed ?? valueIn(comparison, present(conflict.ours[0]), "ours") ?? "")
          : versionText(comparison, conflict, version);
      return {
        kind: "version",
        key,
        depth,
        conflict: conflict.id,
        version,
        text,
        chosen: outcomeOf(decisions, conflict) === version,
      };
    }
  }
}

export function groupRow(comparison: Comparison, decisions: Decisions, group: ItemGroup, expanded: boolean): GroupRow {
  const { key, head, items, change } = group;
  const conflicts = items.filter(({ conflict }) => conflict).length;
  const row = {
    kind: "group",
    key,
    depth: 0,
    count: items.length,
    expanded,
    ...(conflicts > 0 && { conflicts }),
  } as const;
  if (typeof head === "string") return { ...row, label: head, description: "" };
  if (change) {
    const [state, other] = new Set(items.map(({ difference }) => stateInResult(decisions, difference)));
    const { kind, category, side } = change;
    return {
      ...row,
      label: describeChange(comparison, change),
      description: fileOfChange(change),
      type: iconTypeOf(head),
      change: { change: kind, category, ...(comparison.threeWay && { side }), ...(!other && { state }) },
    };
  }
  const isFile = head.kind !== "element" || isWrapper(head);
  return {
    ...row,
    label: (isFile ? (head.file?.path ?? "") : captionOf(head) || kindOf(head)).slice(0, MAX_TEXT),
    description: isFile ? "" : spokenPath(present(head.parent)).slice(0, MAX_TEXT),
    type: isFile ? "file" : typeLabelOf(head),
  };
}

function iconTypeOf(node: ModelNode): string {
  return node.file?.document.plain ? "file" : typeLabelOf(node);
}

function cellOf(
  comparison: Comparison,
  own: readonly Difference[],
  { match, traceIn }: Entry,
  side: Version,
): Cell | undefined {
  const node = match[side];
  const isMove = ({ kind, edits }: Difference): boolean =>
    kind === "move" && edits[0].match === match && edits[0].kind !== "item";
  const cell = (mark: Cell["mark"]): Cell => {
    const shown = node ?? anyNode(match);
    const caption = captionOf(shown);
    return {
      type: typeLabelOf(shown),
      label: caption.slice(0, MAX_TEXT),
      mark,
      ...(!caption && { nameless: true }),
    };
  };
  if (side === "base") return node && !traceIn === !own.some(isMove) ? cell("same") : undefined;
  if (traceIn) return traceIn.includes(side) ? cell("moved") : undefined;
  if (!node) return comparison.threeWay && match.base ? cell("deleted") : undefined;
  if (!match.base) return cell("added");
  if (!comparison.threeWay && !match.theirs) return cell("deleted");
  if (own.some(isMove)) return cell(own.some((one) => isMove(one) && one.side === side) ? "moved" : "absent");
  return cell(own.some((one) => !comparison.threeWay || one.side === side) ? "changed" : "same");
}

function outcomeOf(decisions: Decisions, conflict: Conflict): ConflictRow["outcome"] {
  if (conflict.ours.some(({ id }) => decisions.typed.has(id))) return "typed";
  const [first, second] = SIDES.filter((side) => conflict[side].some((one) => stateOf(decisions, one) !== "rejected"));
  return second ? (isOpen(decisions, conflict) ? "open" : "some of each") : (first ?? "neither");
}

function versionText(comparison: Comparison, conflict: Conflict, version: Version): string {
  const members = version === "base" ? [...conflict.ours, ...conflict.theirs] : conflict[version];
  const first = present(members[0]);
  const isOneValue =
    conflict.cause === "value" && first.kind === "change" && members.length === (version === "base" ? 2 : 1);
  if (isOneValue && new Set(SIDES.map((side) => wordsIn(comparison, present(conflict[side][0]), side))).size > 1)
    return wordsIn(comparison, first, version)?.slice(0, MAX_TEXT) ?? "(not set)";
  if (version !== "base") return halvesOf(comparison, conflict)[version].slice(0, MAX_TEXT);
  const changes = members.filter(({ kind }) => kind === "change");
  const facts = (changes.length ? changes : members).slice(0, 4).map((member) => baseFact(comparison, member));
  return [...new Set(facts)].join("; ");
}

function baseFact(comparison: Comparison, difference: Difference): string {
  const { element, kind, side } = difference;
  const node = element.base ?? present(element[side]);
  const title = titleOf(soleRootOf(node) ?? node, false);
  if (!element.base) return `no ${inSentence(title)}`;
  const [feature, old] = [
    wordFor(featureIn(difference.edits[0], side)) || "value",
    wordsIn(comparison, difference, "base"),
  ];
  if (kind !== "change" && difference.edits[0].match === element && difference.edits[0].kind !== "item") {
    return `${title} in ${placeName(node.parent)}`;
  }
  return old === undefined ? `${title} without ${feature}` : `${title} with ${feature} "${old.slice(0, 80)}"`;
}

function questionOf(conflict: Conflict): string {
  const [first] = present(conflict.ours[0]).edits;
  const feature = conflict.cause === "value" ? wordFor(featureIn(first, "ours")) : "";
  return `${conflictSubject(conflict)}: ${inSentence(conflictTitle(conflict))}${feature && ` (${feature})`}`;
}
