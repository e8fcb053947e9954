// The sentence for each difference and match.
import { only, present } from "../base/collections";
import { count, MAX_SHOWN, short } from "../base/words";
import { featureIn } from "../diff/detect/classify";
import { otherTypesOf } from "../diff/detect/java-names";
import { itemsChanged } from "../diff/detect/list-items";
import { isRetyping } from "../diff/relate/requires";
import { isOfElement, subjectOf } from "../diff/subject";
import type { Comparison, Difference, Lines, Region } from "../diff/types";
import type { Match, Reason, Version } from "../match/types";
import { captionOf, mention, placeName, titleOf } from "../model/captions";
import { diagramOf } from "../model/diagrams";
import { findName } from "../model/keys";
import type { Name } from "../model/references/java-types";
import { contentOf, isPart, isWrapper, slotOf, type ModelNode } from "../model/types";
import { capitalised, inSentence, kindOf, withArticle, wordFor } from "../model/wording";
import { valueIn, wordsIn } from "./values";

/** A difference in words. `old` and `new` are whole values, as they are written; the sentence shortens them. */
export interface Description {
  readonly sentence: string;
  readonly feature: string | undefined;
  readonly old: string | undefined;
  readonly new: string | undefined;
}

const descriptions = new WeakMap<Difference, Description>();

/** Remembered, since a change of one difference is told in the same words. */
export function describe(comparison: Comparison, difference: Difference): Description {
  const description = descriptions.get(difference) ?? describeAnew(comparison, difference);
  descriptions.set(difference, description);
  return description;
}

function describeAnew(comparison: Comparison, difference: Difference): Description {
  const { edits, side, folded } = difference;
  const node = present(edits[0].match[side] ?? edits[0].match.base);
  const ofFile = folded ? undefined : fileSentence(comparison, difference, node);
  const feature = isRetyping(difference) ? "type" : featureIn(edits[0], side).label;
  return {
    sentence: capitalised(ofFile ?? subjectIn(difference) + whatHappened(comparison, difference)),
    feature: edits[0].kind === "namespace" && !folded ? "xmlns" : (ofFile ?? folded) ? undefined : feature,
    old: valueIn(comparison, difference, "base"),
    new: valueIn(comparison, difference, side),
  };
}

/** For what is done to a file as a whole. */
function fileSentence(comparison: Comparison, difference: Difference, node: ModelNode): string | undefined {
  const { edits, side, kind } = difference;
  const [edit] = edits;
  const values = (): (string | undefined)[] => [
    valueIn(comparison, difference, "base"),
    valueIn(comparison, difference, side),
  ];
  if (edit.kind === "path") return `File ${values().join(" renamed to ")}`;
  if (node.file?.document.plain && kind === "change")
    return `File ${node.file.path} changed${edit.kind === "lines" ? ` at line ${lineOf(edit.lines, edit.region)}` : ""}`;
  if (edit.kind === "namespace") {
    const [from, to] = values().map((uris) => uris?.split(", ")[0]);
    const others = edits.filter((one) => one.kind === "namespace").length - 1;
    const sentence =
      from && to ? `Namespace ${from} changed to ${to}` : `Elements moved to ${to ?? "another namespace"}`;
    return sentence + (others ? `, and ${others} more` : "");
  }
  if (!isWrapper(node) || (edit.kind !== "insert" && edit.kind !== "remove")) return undefined;
  return edit.kind === "insert" ? "The roots are wrapped in xmi:XMI" : "The xmi:XMI wrapper is removed";
}

/** A file of a set that holds one element is told as that element. */
export function soleRootOf(node: ModelNode): ModelNode | undefined {
  const isModel = node.kind === "file" && node.file?.inSet && !node.file.document.plain;
  const [root, other] = isModel ? node.children.filter(({ kind }) => kind === "element") : [];
  return root && !other && !isWrapper(root) && captionOf(root) ? root : undefined;
}

function subjectIn(difference: Difference): string {
  const node = subjectOf(difference);
  if (!isOfElement(difference)) return titleOf(difference.element.base ?? node);
  if (soleRootOf(node)) return titleOf(present(soleRootOf(node)));
  if (node.kind === "file") return `File ${captionOf(node)}`;
  // The rest of the sentence names the owner.
  const [title, ofOwner] = [titleOf(node, false), ` of ${placeName(node.parent)}`];
  return title.endsWith(ofOwner) && difference.kind !== "move" ? title.slice(0, -ofOwner.length) : title;
}

/** The rest of a difference's sentence, after its element. */
export function whatHappened(comparison: Comparison, difference: Difference): string {
  const { edits, side, kind, element, folded } = difference;
  const node = present(edits[0].match[side] ?? edits[0].match.base);
  const [lead, ...others] =
    folded?.toSorted((a, b) => Number(isFolding(b, element)) - Number(isFolding(a, element))) ?? [];
  if (lead && isFolding(lead, element))
    return whatHappened(comparison, lead) + (others.length ? `, with ${count(others.length, "more difference")}` : "");
  if (folded) return ` changed (${count(folded.length, "difference")})`;
  if (isRetyping(difference))
    return element.base?.type.name === node.type.name
      ? ": its type is written another way"
      : ` became ${withArticle(inSentence(kindOf(node)))}`;
  if (isOfElement(difference)) return placement(difference, node) + mappedWith(comparison, node);
  const retyped = otherTypesOf(comparison, edits[0], side);
  if (retyped.length) return `: ${[...new Set(retyped.map(newMeaning))].join(", ")}`;
  const feature = featureIn(edits[0], side);
  const [old, now] = [wordsIn(comparison, difference, "base"), wordsIn(comparison, difference, side)];
  const word = wordFor(feature);
  const list = node.kind === "note" ? `its ${word}s` : word || "it";
  const isItem = edits[0].kind === "lines" && edits[0].lines.ending !== "\n";
  if (kind === "add" || (isItem && !old)) return `: ${quote(now?.trim())} added to ${list}`;
  if (kind === "delete" || (isItem && !now)) return `: ${quote(old?.trim())} removed from ${list}`;
  if (kind === "move") return `: ${quote(now)} moved within ${list}`;
  if (feature.role.endsWith("id") && difference.category === "stamp") return " got a new id";
  const name = element[side] && findName(element[side]);
  if (old && now && name?.node === node && (isPart(node) || name.slot.feature === feature) && !node.layout)
    return ` renamed to ${aroundDifference(old, now).map((text) => short(text))[1] ?? ""}`;
  const prefix = word ? `: ${word}` : "";
  if (feature.rule.folds && element.base && old === captionOf(element.base) && now !== undefined)
    return ` changed to ${quote(aroundDifference(old, now)[1])}`;
  if (old === undefined) return `${prefix} set to ${quote(now)}`;
  if (now === undefined) return `${prefix} unset (was ${quote(old)})`;
  const items = feature.rule.separator && itemsInWords(old, now, feature.rule.separator);
  if (items) return `: ${items}`;
  if (old.includes("\n") || now.includes("\n")) {
    if (old !== now && old.replace(/\s+/g, "") === now.replace(/\s+/g, ""))
      return `${prefix} changed in its white space alone`;
  }
  // Two targets with one name are told apart by their owners.
  const shown = (version: Version, value: string): string => {
    const holder = old === now ? edits[0].match[version] : undefined;
    const target = holder && (contentOf(holder) ?? slotOf(holder, feature.name))?.values?.[0]?.target;
    return target?.parent ? `${value} of ${placeName(target.parent)}` : value;
  };
  const [from, to] = aroundDifference(shown("base", old), shown(side, now)).map(quote);
  return from === to
    ? `${prefix} now refers to another element: ${now}`
    : `${prefix} changed from ${from ?? ""} to ${to ?? ""}`;
}

/** Such as "Date is now java.sql.Date (was java.util.Date)". */
function newMeaning([old, now]: readonly [Name, Name]): string {
  const [before, after] = [only(old.qualified), only(now.qualified)];
  return `${old.text} is now ${after ?? "another type"}${before ? ` (was ${before})` : ""}`;
}

function isFolding({ edits: [edit] }: Difference, element: Match): boolean {
  return edit.kind === "slot" && edit.match === element && edit.feature.rule.folds === true;
}

/** Undefined where one value just took the place of another. */
function itemsInWords(old: string, now: string, separator: string): string | undefined {
  const { added = [], removed = [] } = itemsChanged(old, now, separator) ?? {};
  if (added.length + removed.length === 0 || !(old.includes(separator) || now.includes(separator))) return undefined;
  const told = (items: readonly string[], verb: string): string[] =>
    items.length
      ? [`${items.slice(0, 6).map(quote).join(", ")}${items.length > 6 ? ` and ${items.length - 6} more` : ""} ${verb}`]
      : [];
  return [...told(added, "added"), ...told(removed, "removed")].join("; ");
}

function placement({ edits, side }: Difference, node: ModelNode): string {
  const [{ kind, match }] = edits;
  const [from, to] = [match.base?.parent, node.parent];
  if (node.kind === "file") return kind === "insert" ? " added" : " deleted";
  const diagram = node.feature.layout || !node.type.partOf.length ? undefined : diagramOf(node);
  const drawn = diagram && diagram !== node && (captionOf(diagram) || "the diagram");
  if (kind === "insert") return drawn ? ` drawn on ${drawn}` : ` added to ${placeName(to)}`;
  if (kind === "remove") return drawn ? ` removed from ${drawn}` : ` deleted from ${placeName(from)}`;
  if (kind === "reorder") {
    const before = previousInList(node);
    return before ? ` moved after ${mention(before)} in ${placeName(to)}` : ` moved to the start of ${placeName(to)}`;
  }
  const link = edits.find(
    (one) => one.match !== match && one.match[side]?.kind !== "file" && one.match.base?.kind !== "file",
  );
  if (link?.kind === "insert") return ` split out to ${placeName(to)}`;
  if (link?.kind === "remove") return ` folded back from ${placeName(from)} into ${placeName(to)}`;
  const isOtherFeature = match.base?.feature.name !== node.feature.name && !node.tagIsType;
  const places = (withOwners: boolean): string[] =>
    [match.base, node].map((one) => {
      const owner = withOwners && one?.parent?.parent ? ` of ${placeName(one.parent.parent)}` : "";
      return `${isOtherFeature && one ? `${wordFor(one.feature)} of ` : ""}${placeName(one?.parent)}${owner}`;
    });
  const [origin, destination] = [false, true].map(places).find(([a, b]) => a !== b) ?? [];
  return origin
    ? ` moved from ${origin} to ${destination ?? ""}`
    : ` moved to another ${placeName(to).replace(/^the /, "")}`;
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

/** A text that is a quotation already gets no second pair of marks. */
function quote(text: string | undefined): string {
  const shown = short(text);
  return /^"[^"]*"$/.test(shown) ? shown : `"${shown}"`;
}

/** Of two long values, the part where they start to differ. */
function aroundDifference(a: string, b: string): [string, string] {
  let same = 0;
  for (const most = Math.min(a.length, b.length); same < most && a.charCodeAt(same) === b.charCodeAt(same);) same++;
  if (Math.max(a.length, b.length) <= MAX_SHOWN || same < MAX_SHOWN / 2) return [a, b];
  const from = (text: string): string => `…${text.slice(same - 15).replace(/^\p{Cs}/u, "")}`;
  return [from(a), from(b)];
}
