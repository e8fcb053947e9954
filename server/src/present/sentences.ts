// The sentence for each difference, conflict and match.
import { groupBy, isDefined, present } from "../base/collections";
import { count, MAX_SHOWN, short } from "../base/words";
import { featureIn } from "../diff/detect/classify";
import { declaredUris } from "../diff/detect/structure";
import { isRetyping } from "../diff/relate/requires";
import type { Comparison, Conflict, ConflictCause, Difference, Edit, Lines, Region } from "../diff/types";
import { SIDES, type Reason, type Side, type Version } from "../match/types";
import { placeName, titleOf } from "../model/captions";
import { findName } from "../model/keys";
import { labelOf, pathOf, shownItem, shownValue, typeLabelOf } from "../model/names";
import { contentOf, isPart, isWrapper, slotOf, type ModelNode } from "../model/types";

/** A difference in words. `old` and `new` are whole values; the sentence shortens them. */
export interface Description {
  readonly sentence: string;
  readonly feature: string | undefined;
  readonly old: string | undefined;
  readonly new: string | undefined;
}

export function describe(comparison: Comparison, difference: Difference): Description {
  const { edits, side, kind, element } = difference;
  const edit = edits[0];
  const node = present(edit.match[side] ?? edit.match.base);
  const subject = titleOf(present(element.base ?? element[side]));
  const old = valueIn(comparison, difference, "base");
  const now = valueIn(comparison, difference, side);
  const say = (sentence: string, feature?: string): Description => ({
    sentence: sentence.charAt(0).toUpperCase() + sentence.slice(1),
    feature,
    old,
    new: now,
  });

  if (difference.folded) return say(`${subject} changed (${count(difference.folded.length, "difference")})`);
  if (edit.kind === "path") return say(`File ${old ?? ""} renamed to ${now ?? ""}`);
  if (node.file?.document.plain && kind === "change") {
    const line = edit.kind === "lines" ? ` at line ${lineOf(edit.lines, edit.region)}` : "";
    return say(`File ${node.file.path} changed${line}`);
  }
  if (edit.kind === "namespace") {
    const [from, to] = [old, now].map((uris) => uris?.split(", ")[0]);
    const others = edits.filter((one) => one.kind === "namespace").length - 1;
    const sentence =
      from && to ? `Namespace ${from} changed to ${to}` : `Elements moved to ${to ?? "another namespace"}`;
    return say(sentence + (others ? `, and ${others} more` : ""), "xmlns");
  }
  if (isWrapper(node) && (edit.kind === "insert" || edit.kind === "remove")) {
    return say(edit.kind === "insert" ? "The roots are wrapped in xmi:XMI" : "The xmi:XMI wrapper is removed");
  }
  if (isRetyping(difference)) {
    return say(
      old === now ? `${subject}: its type is written another way` : `${subject} became ${article(typeLabelOf(node))}`,
      "type",
    );
  }
  const { label } = featureIn(edit, side);
  if (element === edit.match && edit.kind !== "item" && kind !== "change")
    return say(placement(difference, node) + mappedWith(comparison, node), label);
  if (kind === "add") return say(`${subject}: ${quote(now)} added to ${listName(node, label)}`, label);
  if (kind === "delete") return say(`${subject}: ${quote(old)} removed from ${listName(node, label)}`, label);
  if (kind === "move") return say(`${subject}: ${quote(now)} moved within ${listName(node, label)}`, label);
  const name = element[side] && findName(element[side]);
  if (old && now && name?.node === node && (isPart(node) || name.slot.feature.label === label)) {
    return say(`${subject} renamed to ${short(now)}`, label);
  }
  if (old === undefined) return say(`${subject}: ${label} set to ${quote(now)}`, label);
  if (now === undefined) return say(`${subject}: ${label} unset (was ${quote(old)})`, label);
  // Two targets with one name are told apart by their paths.
  const shown = (version: Version, value: string): string => {
    const holder = old === now ? edit.match[version] : undefined;
    const target = holder && (contentOf(holder) ?? slotOf(holder, featureIn(edit, side).name))?.values?.[0]?.target;
    return target ? pathOf(target) : value;
  };
  const [from, to] = aroundDifference(shown("base", old), shown(side, now));
  return say(`${subject}: ${label} changed from ${quote(from)} to ${quote(to)}`, label);
}

function placement({ edits, side }: Difference, node: ModelNode): string {
  const [{ kind, match }] = edits;
  const [from, to] = [match.base?.parent, node.parent];
  if (node.kind === "file") return `File ${labelOf(node)} ${kind === "insert" ? "added" : "deleted"}`;
  if (kind === "insert") return `${titleOf(node, false)} added to ${placeName(to)}`;
  if (kind === "remove") return `${titleOf(node, false)} deleted from ${placeName(from)}`;
  if (kind === "reorder") {
    const before = previousInList(node);
    return `${titleOf(node)} moved ${before ? `after ${placeName(before)}` : `to the start of ${placeName(to)}`}`;
  }
  const link = edits.find(
    (one) => one.match !== match && one.match[side]?.kind !== "file" && one.match.base?.kind !== "file",
  );
  if (link?.kind === "insert") return `${titleOf(node)} split out to ${placeName(to)}`;
  if (link?.kind === "remove") return `${titleOf(node)} folded back from ${placeName(from)} into ${placeName(to)}`;
  const feature = match.base?.feature.name === node.feature.name || node.tagIsType ? "" : `${node.feature.label} of `;
  const origin = feature && `${match.base?.feature.label ?? ""} of `;
  return `${titleOf(node)} moved from ${origin}${placeName(from)} to ${feature}${placeName(to)}`;
}

/** An element that a `map` rule chose, but that was left over. */
function mappedWith({ matching }: Comparison, node: ModelNode): string {
  const { base, ours, theirs } = matching.of(node);
  const group = matching.groups.find((one) => one.old.includes(node) || one.new.includes(node));
  const other = group && !(base && ours && theirs) ? group[node === base ? "new" : "old"][0] : undefined;
  return other ? ` (${node === base ? "joined into" : "split from"} ${placeName(other)})` : "";
}

function lineOf({ regions }: Lines, region: Region): number {
  return regions.slice(0, regions.indexOf(region)).reduce((line, { base }) => line + base.split("\n").length - 1, 1);
}

function previousInList({ parent, position, feature }: ModelNode): ModelNode | undefined {
  for (let at = position - 1; at >= 0; at--) {
    const sibling = parent?.children[at];
    if (sibling?.feature.list === feature.list) return sibling;
  }
  return undefined;
}

/** What a difference is about, as a version has it. Undefined where the version has nothing there. */
export function valueIn(comparison: Comparison, difference: Difference, version: Version): string | undefined {
  if (difference.folded) return undefined;
  if (difference.edits[0].kind === "move") return changeValue(comparison, difference.edits[0], version);
  if (isRetyping(difference)) return difference.element[version]?.type.name;
  if (difference.edits.length === 1) return changeValue(comparison, difference.edits[0], version);
  // The type of a linked element goes with the link.
  const edits = difference.edits.filter((edit) =>
    difference.edits[0].kind === "namespace"
      ? edit.kind === "namespace"
      : edit.kind !== "slot" || edit.feature.role !== "type",
  );
  const shown = edits.length ? edits : difference.edits;
  const values = shown.map((edit) => changeValue(comparison, edit, version)).filter(isDefined);
  return values.length ? values.join(", ") : undefined;
}

function changeValue(comparison: Comparison, edit: Edit, version: Version): string | undefined {
  const node = edit.match[version];
  if (!node) return undefined;
  switch (edit.kind) {
    case "namespace":
      return declaredUris(comparison, node).get(edit.key);
    case "item": {
      const value = edit.item[version];
      return value && shownItem(value);
    }
    case "lines":
      return edit.region[version].slice(0, -edit.lines.ending.length);
    case "slot": {
      const slot = slotOf(node, edit.feature.name);
      return slot ? shownValue(slot) : edit.feature.default;
    }
    case "move":
      return placeName(node.parent);
    default:
      return isPart(node) ? shownValue(contentOf(node)) : labelOf(node) || typeLabelOf(node);
  }
}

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

export function describeConflict(comparison: Comparison, conflict: Conflict): string {
  const sideText = (side: Side): string => {
    const { length } = conflict[side];
    const { sentence } = describe(comparison, present(conflict[side][0]));
    return `${side === "ours" ? "Ours" : "Theirs"}: ${sentence}${length > 1 ? `, and ${length - 1} more` : ""}.`;
  };
  return [`${conflictTitle(conflict)}.`, ...SIDES.map(sideText)].join(" ");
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

const REASONS: Readonly<Record<Reason["by"], string>> = {
  "xmi-id": "the same xmi:id",
  id: "the same id",
  key: "the same name or key",
  members: "the same members",
  subtree: "the same content",
  place: "the same place",
  value: "the same value",
  similarity: "similarity",
  map: "a map rule",
  equals: "the criteria in your rules",
  relax: "the relaxed criteria in your rules",
  normalize: "the same name, but for a prefix or suffix",
  choice: "your choice",
};

export function describeReason({ by, score }: Reason): string {
  return `Matched by ${REASONS[by]}${score === undefined ? "" : ` (${Math.round(score * 100)}%)`}`;
}

function listName(node: ModelNode, label: string): string {
  return node.kind === "note" ? `its ${label}s` : label;
}

function article(noun: string): string {
  return `${/^[aeiou]/i.test(noun) ? "an" : "a"} ${noun}`;
}

function quote(text: string | undefined): string {
  return `"${short(text)}"`;
}

/** Of two long values, the part where they start to differ. */
function aroundDifference(a: string, b: string): [string, string] {
  let same = 0;
  for (const most = Math.min(a.length, b.length); same < most && a.charCodeAt(same) === b.charCodeAt(same);) same++;
  if (Math.max(a.length, b.length) <= MAX_SHOWN || same < MAX_SHOWN / 2) return [a, b];
  const from = (text: string): string => `…${text.slice(same - 15).replace(/^\p{Cs}/u, "")}`;
  return [from(a), from(b)];
}
