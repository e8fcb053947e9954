// Turns a line of a tree or list into the row that the view gets.
import { present } from "../../base/collections";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { anyNode, SIDES, VERSIONS, type Version } from "../../match/types";
import { isOpen, stateOf, type Decisions } from "../../merge/decisions";
import { isNameless, labelOf, typeLabelOf } from "../../model/names";
import { isWrapper, type ModelNode } from "../../model/types";
import type { Cell, ConflictRow, Row } from "../../protocol";
import { placeOf } from "../reports/text";
import { conflictTitle, describe, describeReason, valueIn } from "../sentences";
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
    case "group": {
      const { head, items } = line.group;
      const row = { kind: "group", key, depth, count: items.length, expanded: line.expanded } as const;
      if (typeof head === "string") return { ...row, label: head, description: "" };
      const isFile = head.kind !== "element" || isWrapper(head);
      const description = isFile
        ? ""
        : placeOf(present(head.parent)).replace(head.file?.inSet ? "" : (head.file?.path ?? ""), "");
      const label = isFile ? (head.file?.path ?? "") : labelOf(head) || typeLabelOf(head);
      return {
        ...row,
        label: label.slice(0, MAX_TEXT),
        description: description.slice(0, MAX_TEXT),
        type: isFile ? "file" : typeLabelOf(head),
      };
    }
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
        sentence,
        old: old?.slice(0, MAX_TEXT),
        new: now?.slice(0, MAX_TEXT),
        state: stateOf(decisions, difference),
        conflicting: conflicts.some((conflict) => conflict.kind === "real"),
      };
    }
    case "conflict":
      return {
        kind: "conflict",
        key,
        depth,
        id: key,
        title: titleOf(comparison, line.conflict),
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
    return {
      type: typeLabelOf(shown),
      label: labelOf(shown).slice(0, MAX_TEXT),
      mark,
      ...(isNameless(shown) && { nameless: true }),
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
  if (conflict.cause === "value" && first.kind === "change")
    return valueIn(comparison, first, version)?.slice(0, MAX_TEXT) ?? "(not set)";
  if (version !== "base")
    return describe(comparison, first).sentence + (members.length > 1 ? `, and ${members.length - 1} more` : "");
  const changes = members.filter(({ kind }) => kind === "change");
  const facts = (changes.length ? changes : members).slice(0, 4).map((member) => baseFact(comparison, member));
  return [...new Set(facts)].join("; ");
}

function baseFact(comparison: Comparison, difference: Difference): string {
  const { element, kind, side } = difference;
  const node = element.base ?? present(element[side]);
  const title = `${typeLabelOf(node)} ${labelOf(node)}`.trim();
  if (!element.base) return `no ${title}`;
  const { feature, old } = describe(comparison, difference);
  if (kind !== "change" && difference.edits[0].match === element && difference.edits[0].kind !== "item") {
    return `${title} in ${(node.parent && labelOf(node.parent)) || "its parent"}`;
  }
  return old === undefined
    ? `${title} without ${feature ?? "value"}`
    : `${title} with ${feature ?? "value"} "${old.slice(0, 80)}"`;
}

function titleOf(comparison: Comparison, conflict: Conflict): string {
  const { feature } = describe(comparison, present(conflict.ours[0]));
  return conflictTitle(conflict) + (conflict.cause === "value" && feature ? `: ${feature}` : "");
}
