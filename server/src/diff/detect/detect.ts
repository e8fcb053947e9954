import { append, groupBy, obtain, present } from "../../base/collections";
import { inOrder } from "../../base/sequence";
import { SIDES, type Match, type Side } from "../../match/types";
import { isJava } from "../../model/references/java-types";
import { skippedPositionsIn } from "../../model/skipping";
import { isPart, type Feature, type ModelNode } from "../../model/types";
import type { Findings, MutableDifference } from "../findings";
import type { Comparison, Difference, Edit, Follower, ItemList, Lines, Matched } from "../types";
import { classify, featureIn, fold, type Group } from "./classify";
import { samePlaceOfFile } from "./file-places";
import { FileWideEdits } from "./file-wide";
import { causeOfRewriting, Relocations } from "./fragments";
import { featuresWithOtherTypes, onlyRespells } from "./java-names";
import { linesOf } from "./lines";
import { matchesWithShiftedPaths } from "./shifted-paths";
import { changedFeatures, isList, listOf } from "./slots";
import { coveredBy, declaredUris, isKey, isMoved, isShell, parentIn, standsAlone, typeOfMove } from "./structure";

/** Finds each side's differences from the base, in the order of the documents. */
export function detect(findings: Findings): Pick<Comparison, "differences" | "followers" | "withShiftedPaths"> {
  const { matched } = findings;
  const withShiftedPaths = matchesWithShiftedPaths(matched);
  const detector = new Detector(matched, withShiftedPaths);
  const unchanged = [...withShiftedPaths].filter(({ base }) => base?.isSkipped);
  const { mayDiffer } = matched.matching;
  const groups: { side: Side; edits: Group }[] = [];
  const rewritings: { side: Side; edits: Group; owner: Match; cause: Match }[] = [];
  const [relocations, fileWide] = [new Relocations(matched), new FileWideEdits(matched)];
  const sides = matched.threeWay ? SIDES : (["theirs"] as const);
  for (const match of unchanged.length ? [...mayDiffer, ...unchanged].sort((a, b) => a.index - b.index) : mayDiffer) {
    for (const side of sides) {
      const all = detector.editsAt(match, side);
      if (all.length === 0) continue;
      const own = all.filter((edit) => !relocations.takes(edit, side) && !fileWide.takes(edit, side));
      for (const edits of fold(own, side)) {
        const cause = causeOfRewriting(matched, edits, match, side);
        if (cause) rewritings.push({ side, edits, owner: match, cause });
        else groups.push({ side, edits });
      }
    }
  }
  const differences = [...fileWide.found, ...relocations.found, ...groups].map(({ side, edits }): MutableDifference => {
    const { kind, category, element } = classify(matched, edits, side);
    return {
      id: "",
      index: 0,
      side,
      edits,
      kind,
      category,
      element,
      requires: [],
      requiredBy: [],
      equivalent: [],
      conflicts: [],
      ...(edits.every((edit) => onlyRespells(matched, edit, side)) && { hidden: "ignored" }),
    };
  });
  differences.sort((a, b) => a.element.index - b.element.index);
  differences.forEach((difference, index) => {
    difference.id = `d${index + 1}`;
    difference.index = index;
    register(findings, difference);
  });
  const byElement = groupBy(rewritings.length ? differences : [], ({ element }) => element);
  const followers = rewritings.map(({ side, edits, owner, cause }): Follower => {
    const { sameAs } = featureIn(edits[0], side);
    const isRival = (other: Difference): boolean =>
      other.side !== side && featureIn(other.edits[0], other.side).sameAs === sameAs;
    return {
      edits,
      lead: present(findings[side].moves.get(cause)),
      rivals: (byElement.get(owner) ?? []).filter(isRival),
    };
  });
  return { differences, followers, withShiftedPaths };
}

function register(findings: Findings, difference: MutableDifference): void {
  const { matched } = findings;
  const { side } = difference;
  const own = findings[side];
  own.differences.push(difference);
  for (const edit of difference.edits) {
    const { match } = edit;
    if (edit.kind === "insert" || edit.kind === "remove") {
      const index = edit.kind === "insert" ? own.additions : own.deletions;
      for (const covered of coveredBy(matched, edit, side)) index.set(covered, difference);
      const parent = parentIn(matched, match, "base");
      if (edit.kind === "remove" && parent && !parent[side]) own.rescued.set(match, parent);
    } else if (edit.kind === "move") own.moves.set(match, difference);
    else if (edit.kind === "reorder") own.reorders.set(match, difference);
    else if (edit.kind === "path") own.renames.set(match, difference);
    else append(own.edits, match, difference);
  }
}

class Detector {
  /** Both sides' changes to one attribute refer to the same items or regions. */
  private readonly shared = new Map<string, ItemList | Lines | null>();
  /** The parents of skipped values that hold a path which may have shifted. */
  private readonly owners: ReadonlySet<Match | undefined>;

  constructor(
    private readonly matched: Matched,
    private readonly withShiftedPaths: ReadonlySet<Match>,
  ) {
    const parts = [...withShiftedPaths].filter(({ base }) => isPart(present(base)));
    this.owners = new Set(parts.map((match) => parentIn(matched, match, "base")));
  }

  /** What a side did to a node's own content, and to the place of each of its children. */
  editsAt(match: Match, side: Side): Edit[] {
    const edits: Edit[] = [];
    const from = match.base;
    const to = match[side];
    if (from && to && !isPart(to)) this.ownEditsOf(match, side, edits);
    for (const node of from?.childrenThatMayDiffer ?? []) {
      const child = this.matched.matching.of(node);
      if (child[side] || node.feature.derived) continue;
      if (to ?? standsAlone(this.matched, child, side)) edits.push({ kind: "remove", match: child });
    }
    if (!to || to.extent === 1) return edits;
    const isHollow = !from && isShell(this.matched, match, side);
    // Files have no order.
    const reordered = to.kind === "model" || this.isInOrder(to) ? undefined : this.reordered(match, side);
    for (const node of reordered || this.owners.has(match) ? to.children : to.childrenThatMayDiffer) {
      const child = this.matched.matching.of(node);
      if (node.feature.derived && !child.base) continue;
      if (!child.base) {
        if (from ?? (isHollow && !isKey(node))) edits.push({ kind: "insert", match: child });
      } else if (isMoved(this.matched, child, side)) {
        edits.push({ kind: "move", match: child });
        for (const feature of typeOfMove(this.matched, child, side))
          edits.push({ kind: "slot", match: child, feature });
      } else if (reordered?.has(child)) edits.push({ kind: "reorder", match: child });
      if (child.base && isPart(node) && !node.feature.derived) this.ownEditsOf(child, side, edits);
    }
    return edits;
  }

  private ownEditsOf(match: Match, side: Side, edits: Edit[]): void {
    const from = present(match.base);
    if (from.skipsSlots && !this.withShiftedPaths.has(match)) return;
    const to = present(match[side]);
    if (to.kind === "file" && !samePlaceOfFile(this.matched.matching, from, to)) edits.push({ kind: "path", match });
    if (to.kind === "file") this.namespaces(match, side, edits);
    if (from.tagIsType && to.tagIsType && from.feature.name !== to.feature.name) edits.push({ kind: "tag", match });
    const changed = changedFeatures(this.matched, from, to);
    for (const feature of isJava(from) ? [...changed, ...featuresWithOtherTypes(this.matched, from, to)] : changed) {
      if (feature.role === "type" && typeOfMove(this.matched, match, side).length) continue;
      const parts = this.partsOf(match, feature);
      if (!parts) edits.push({ kind: "slot", match, feature });
      else if ("regions" in parts) {
        for (const region of parts.regions) {
          if (region[side] !== region.base) edits.push({ kind: "lines", match, lines: parts, region });
        }
      } else this.items(parts, side, edits);
    }
  }

  private partsOf(match: Match, feature: Feature): ItemList | Lines | null {
    const split = (): ItemList | Lines | null =>
      isList(match, feature.name) ? listOf(this.matched, match, feature) : (linesOf(match, feature) ?? null);
    return this.matched.threeWay ? obtain(this.shared, `${match.index} ${feature.name}`, split) : split();
  }

  private items(list: ItemList, side: Side, edits: Edit[]): void {
    const ranks = new Map(list.base.map((item, rank) => [item, rank]));
    const stable = inOrder(list[side], (item) => ranks.get(item));
    const { match } = list;
    for (const item of list.base) if (!item[side]) edits.push({ kind: "item", match, action: "remove", list, item });
    for (const item of list[side]) {
      if (!stable.has(item)) edits.push({ kind: "item", match, action: item.base ? "reorder" : "insert", list, item });
    }
  }

  private namespaces(match: Match, side: Side, edits: Edit[]): void {
    const [from, to] = [match.base, match[side]].map((node) => declaredUris(this.matched, present(node)));
    for (const [key, uri] of to ?? []) {
      if ((from?.get(key) ?? uri) !== uri) edits.push({ kind: "namespace", match, key });
    }
  }

  private isInOrder(parent: ModelNode): boolean {
    const { matching } = this.matched;
    const before = matching.of(parent).base;
    if (!before || before.extent <= 2 || parent.extent <= 2) return true;
    const earlier = skippedPositionsIn(before, parent);
    for (const node of parent.childrenThatMayDiffer) {
      const { base } = matching.of(node);
      if (base && base.parent === before) earlier[node.position] = base.position;
    }
    let last = -1;
    for (const position of earlier) {
      if (position !== undefined && position < last) return false;
      last = position ?? last;
    }
    return true;
  }

  /** The fewest children whose moves explain each list's new order. */
  private reordered(parent: Match, side: Side): Set<Match> {
    const { matched } = this;
    const stayed = present(parent[side])
      .children.map((node) => matched.matching.of(node))
      .filter((child) => child.base && !isMoved(matched, child, side));
    const rankOf = (child: Match): number => present(child.base).position;
    const reordered = new Set<Match>();
    const isNote = (child: Match): boolean => child.base?.kind === "note";
    const lists = groupBy(stayed, (child) => (isNote(child) ? "" : present(child[side]).feature.list));
    for (const list of lists.values()) {
      const stable = inOrder(list, rankOf);
      for (const child of list) if (!stable.has(child)) reordered.add(child);
    }
    // A note has also moved if it now stands before another sibling.
    const nextOf = (order: readonly Match[]): Map<Match, Match | undefined> => {
      let next: Match | undefined;
      const notes = new Map<Match, Match | undefined>();
      for (const child of order.toReversed()) {
        if (isNote(child)) notes.set(child, next);
        else if (!reordered.has(child)) next = child;
      }
      return notes;
    };
    const before = nextOf(stayed.toSorted((a, b) => rankOf(a) - rankOf(b)));
    for (const [note, next] of nextOf(stayed)) if (before.get(note) !== next) reordered.add(note);
    return reordered;
  }
}
