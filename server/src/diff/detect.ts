import { inOrder } from "../match/sequence";
import { SIDES, type Match, type Side } from "../match/types";
import { append, groupBy, obtain, present } from "../model/collections";
import { isPart, type Feature, type ModelNode } from "../model/types";
import { classify, featureIn, fold, type Group } from "./classify";
import { Envelopes } from "./envelope";
import type { Findings, OpenDifference } from "./findings";
import { causeOfRewriting, Relocations } from "./fragments";
import { linesOf } from "./lines";
import { changedFeatures, isList, listOf } from "./slots";
import { stirredMatches } from "./stirred";
import { coveredBy, declaredUris, isKey, isMoved, isShell, parentIn, standsAlone, typeOfMove } from "./structure";
import type { Change, Comparison, Difference, Follower, ItemList, Lines, Matched } from "./types";

/** Finds each side's differences from the base, in the order of the documents. */
export function detect(findings: Findings): Pick<Comparison, "differences" | "followers" | "stirred"> {
  const { matched } = findings;
  const stirred = stirredMatches(matched);
  const detector = new Detector(matched, stirred);
  const twins = [...stirred].filter(({ base }) => base?.dormant);
  const { awake } = matched.matching;
  const groups: { side: Side; changes: Group }[] = [];
  const rewritings: { side: Side; changes: Group; owner: Match; cause: Match }[] = [];
  const [relocations, envelopes] = [new Relocations(matched), new Envelopes(matched)];
  const sides = matched.threeWay ? SIDES : (["theirs"] as const);
  for (const match of twins.length ? [...awake, ...twins].sort((a, b) => a.index - b.index) : awake) {
    for (const side of sides) {
      const all = detector.changesAt(match, side);
      if (all.length === 0) continue;
      const own = all.filter((change) => !relocations.takes(change, side) && !envelopes.takes(change, side));
      for (const changes of fold(own, side)) {
        const cause = causeOfRewriting(matched, changes, match, side);
        if (cause) rewritings.push({ side, changes, owner: match, cause });
        else groups.push({ side, changes });
      }
    }
  }
  const differences = [...envelopes.found, ...relocations.found, ...groups].map(({ side, changes }): OpenDifference => {
    const { kind, category, element } = classify(matched, changes, side);
    return {
      id: "",
      index: 0,
      side,
      changes,
      kind,
      category,
      element,
      requires: [],
      requiredBy: [],
      equivalent: [],
      conflicts: [],
    };
  });
  differences.sort((a, b) => a.element.index - b.element.index);
  differences.forEach((difference, index) => {
    difference.id = `d${index + 1}`;
    difference.index = index;
    register(findings, difference);
  });
  const byElement = groupBy(rewritings.length ? differences : [], ({ element }) => element);
  const followers = rewritings.map(({ side, changes, owner, cause }): Follower => {
    const { sameAs } = featureIn(changes[0], side);
    const isRival = (other: Difference): boolean =>
      other.side !== side && featureIn(other.changes[0], other.side).sameAs === sameAs;
    return {
      changes,
      lead: present(findings[side].moves.get(cause)),
      rivals: (byElement.get(owner) ?? []).filter(isRival),
    };
  });
  return { differences, followers, stirred };
}

function register(findings: Findings, difference: OpenDifference): void {
  const { matched } = findings;
  const { side } = difference;
  const own = findings[side];
  own.differences.push(difference);
  for (const change of difference.changes) {
    const { match } = change;
    if (change.kind === "insert" || change.kind === "remove") {
      const index = change.kind === "insert" ? own.additions : own.deletions;
      for (const covered of coveredBy(matched, change, side)) index.set(covered, difference);
      const parent = parentIn(matched, match, "base");
      if (change.kind === "remove" && parent && !parent[side]) own.rescued.set(match, parent);
    } else if (change.kind === "move") own.moves.set(match, difference);
    else if (change.kind === "reorder") own.reorders.set(match, difference);
    else if (change.kind === "path") own.renames.set(match, difference);
    else append(own.edits, match, difference);
  }
}

class Detector {
  /** Both sides' changes to one attribute refer to the same items or regions. */
  private readonly shared = new Map<string, ItemList | Lines | null>();
  /** The parents of the values that are stirred. */
  private readonly owners: ReadonlySet<Match | undefined>;

  constructor(
    private readonly matched: Matched,
    private readonly stirred: ReadonlySet<Match>,
  ) {
    const parts = [...stirred].filter(({ base }) => isPart(present(base)));
    this.owners = new Set(parts.map((match) => parentIn(matched, match, "base")));
  }

  /** What a side did to a node's own content, and to the place of each of its children. */
  changesAt(match: Match, side: Side): Change[] {
    const changes: Change[] = [];
    const from = match.base;
    const to = match[side];
    if (from && to && !isPart(to)) this.edits(match, side, changes);
    for (const node of from?.awakeChildren ?? []) {
      const child = this.matched.matching.of(node);
      if (child[side] || node.feature.derived) continue;
      if (to ?? standsAlone(this.matched, child, side)) changes.push({ kind: "remove", match: child });
    }
    if (!to || to.extent === 1) return changes;
    const isHollow = !from && isShell(this.matched, match, side);
    // Files have no order.
    const reordered = to.kind === "model" || this.isInOrder(to) ? undefined : this.reordered(match, side);
    for (const node of reordered || this.owners.has(match) ? to.children : to.awakeChildren) {
      const child = this.matched.matching.of(node);
      if (node.feature.derived && !child.base) continue;
      if (!child.base) {
        if (from ?? (isHollow && !isKey(node))) changes.push({ kind: "insert", match: child });
      } else if (isMoved(this.matched, child, side)) {
        changes.push({ kind: "move", match: child });
        for (const feature of typeOfMove(this.matched, child, side))
          changes.push({ kind: "slot", match: child, feature });
      } else if (reordered?.has(child)) changes.push({ kind: "reorder", match: child });
      if (child.base && isPart(node) && !node.feature.derived) this.edits(child, side, changes);
    }
    return changes;
  }

  private edits(match: Match, side: Side, changes: Change[]): void {
    const from = present(match.base);
    if (from.quiet && !this.stirred.has(match)) return;
    const to = present(match[side]);
    if (to.kind === "file" && from.file?.path !== to.file?.path) changes.push({ kind: "path", match });
    if (to.kind === "file") this.namespaces(match, side, changes);
    if (from.tagIsType && to.tagIsType && from.feature.name !== to.feature.name) changes.push({ kind: "tag", match });
    for (const feature of changedFeatures(this.matched, from, to)) {
      if (feature.role === "type" && typeOfMove(this.matched, match, side).length) continue;
      const parts = this.partsOf(match, feature);
      if (!parts) changes.push({ kind: "slot", match, feature });
      else if ("regions" in parts) {
        for (const region of parts.regions) {
          if (region[side] !== region.base) changes.push({ kind: "lines", match, lines: parts, region });
        }
      } else this.items(parts, side, changes);
    }
  }

  private partsOf(match: Match, feature: Feature): ItemList | Lines | null {
    const split = (): ItemList | Lines | null =>
      isList(match, feature.name) ? listOf(this.matched, match, feature) : (linesOf(match, feature) ?? null);
    return this.matched.threeWay ? obtain(this.shared, `${match.index} ${feature.name}`, split) : split();
  }

  private items(list: ItemList, side: Side, changes: Change[]): void {
    const ranks = new Map(list.base.map((item, rank) => [item, rank]));
    const stable = inOrder(list[side], (item) => ranks.get(item));
    const { match } = list;
    for (const item of list.base) if (!item[side]) changes.push({ kind: "item", match, action: "remove", list, item });
    for (const item of list[side]) {
      if (!stable.has(item))
        changes.push({ kind: "item", match, action: item.base ? "reorder" : "insert", list, item });
    }
  }

  private namespaces(match: Match, side: Side, changes: Change[]): void {
    const [from, to] = [match.base, match[side]].map((node) => declaredUris(this.matched, present(node)));
    for (const [key, uri] of to ?? []) {
      if ((from?.get(key) ?? uri) !== uri) changes.push({ kind: "namespace", match, key });
    }
  }

  private isInOrder(parent: ModelNode): boolean {
    const { matching } = this.matched;
    const before = matching.of(parent).base;
    if (!before || before.extent <= 2 || parent.extent <= 2) return true;
    const twins = parent.sleepers?.positions ?? [];
    const earlier: (number | undefined)[] = new Array<undefined>(twins.length + parent.awakeChildren.length);
    const twinsBefore = before.sleepers?.positions;
    twins.forEach((position, rank) => (earlier[position] = twinsBefore?.[rank]));
    for (const node of parent.awakeChildren) {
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
