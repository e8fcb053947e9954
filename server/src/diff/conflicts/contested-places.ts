// Conflicts over a place that holds only one: a single-valued feature, a name or an id.
import { append, isDefined, obtain, only, present } from "../../base/collections";
import { matches } from "../../base/patterns";
import { opposite, SIDES, type Match, type Side, type Version } from "../../match/types";
import { isNameFeature, keyOf, keyText } from "../../model/keys";
import { fileOf, fragmentOf, slotOf, type Feature, type ModelNode } from "../../model/types";
import { featureIn } from "../detect/classify";
import type { Findings } from "../findings";
import type { Difference, Edit } from "../types";

/** A path, an id, a key among siblings, a feature that holds one child, or being a fragment's parent: only one node can have it. */
type Spot = string;

/** What brings a node to a spot, or takes it away, on one side. Any of them does the latter. */
type Causes = readonly Difference[];

/** Taking a spot requires that its holder leaves, and two sides cannot both take it. */
export function findContestedPlaces(findings: Findings): void {
  const spots = new Spots(findings);
  const claims = new Map<Spot, { match: Match; causes: Causes }[]>();
  const releases = new Map<Spot, Partial<Record<Side, Difference[]>>>();

  for (const side of SIDES) {
    for (const match of spots.touched[side]) {
      const [before, after] = [spots.of(match, "base", side), spots.of(match, side, side)];
      for (const [spot, causes] of after) if (!before.has(spot)) append(claims, spot, { match, causes });
      for (const [spot, causes] of before) {
        if (!after.has(spot))
          (obtain(releases, spot, (): Partial<Record<Side, Difference[]>> => ({}))[side] ??= []).push(...causes);
      }
      spots.tieMoveToRename(match, side);
    }
  }

  for (const [spot, claimants] of claims) {
    for (const { match, causes } of claimants) {
      const side = causes[0]?.side;
      if (!side) continue;
      const released = releases.get(spot);
      for (const release of released?.[side] ?? []) {
        for (const cause of causes) findings.require(cause, release, ...(released?.[opposite(side)] ?? []));
      }
      // A side that itself has two holders shows that the spot is not exclusive.
      const rival = only(claimants.filter((claim) => claim.causes[0]?.side !== side));
      if (rival && claimants.length === 2 && rival.match !== match) {
        const isSlot = spot.startsWith("single");
        const all = [...causes, ...rival.causes];
        findings.conflict(isSlot ? "value" : "duplicate", all);
      }
    }
  }
}

class Spots {
  /** The nodes whose id, key or place a side may have changed, in a way that can matter to another. */
  readonly touched: Readonly<Record<Side, readonly Match[]>>;

  constructor(private readonly findings: Findings) {
    const { matching } = findings.matched;
    const changed = { ours: this.changedBy("ours"), theirs: this.changedBy("theirs") };
    const wanted = new Set<Match | string | undefined>();
    for (const side of SIDES) {
      for (const match of [...findings[side].additions.keys(), ...changed[side]]) {
        const node = match[side];
        wanted
          .add(match)
          .add(node?.parent && matching.of(node.parent))
          .add(node?.xmiId)
          .add(node?.id);
      }
    }
    wanted.delete(undefined);
    // Most of what is deleted leaves no spot that anything takes.
    const mayBeWanted = ({ base }: Match): boolean => {
      const node = present(base);
      if (node.kind === "file" || wanted.has(node.xmiId) || wanted.has(node.id)) return true;
      return wanted.has(matching.of(present(node.parent))) || fragmentOf(node) !== undefined;
    };
    const touchedBy = (side: Side): Match[] => {
      const { additions, deletions } = findings[side];
      return [...new Set([...additions.keys(), ...[...deletions.keys()].filter(mayBeWanted), ...changed[side]])];
    };
    this.touched = { ours: touchedBy("ours"), theirs: touchedBy("theirs") };
  }

  private changedBy(side: Side): Match[] {
    const { moves, renames, edits, differences } = this.findings[side];
    const changed = [...moves.keys(), ...renames.keys()];
    for (const [match, own] of edits) if (!own.every(isOfPlainValue)) changed.push(match);
    // A value that is written as a child may be its parent's key or id.
    for (const difference of differences) {
      const { base, [side]: node } = difference.element;
      const isOfKey = (edit: Edit): boolean => mayBeKey(featureIn(edit, side), difference.element, side);
      if (base && node && (base.id !== node.id || difference.edits.some(isOfKey))) changed.push(difference.element);
    }
    return changed;
  }

  /** The spots that a node holds in a version, each with the differences of `side` that bear on it. */
  of(match: Match, version: Version, side: Side): Map<Spot, Causes> {
    const { matching, options, threeWay } = this.findings.matched;
    const own = this.findings[side];
    const spots = new Map<Spot, Causes>();
    const node = match[version];
    if (!node) return spots;
    const existence = own.additions.get(match) ?? own.deletions.get(match);
    if (node.kind === "file")
      spots.set(`path ${node.file?.path ?? ""}`, [existence ?? own.renames.get(match)].filter(isDefined));
    if (!node.parent || (node.kind !== "element" && node.kind !== "value")) return spots;
    const placed = [existence ?? own.moves.get(match)].filter(isDefined);
    const edits = own.edits.get(match) ?? [];

    const idEdits = edits.filter(({ edits }) => featureIn(edits[0], side).role.endsWith("id"));
    const file = matching.of(fileOf(node)).index;
    for (const id of [options.ignoreXmiIds ? undefined : node.xmiId, node.id].filter(isDefined)) {
      spots.set(`id ${file} ${id}`, existence ? [existence] : idEdits);
    }
    const fragment = fragmentOf(node);
    if (fragment) spots.set(`holder ${matching.of(fragment).index}`, placed);
    const parent = matching.of(node.parent);
    // With one side, a spot under a parent that comes or goes is never both left and taken.
    if (node.parent.kind === "file" || (!threeWay && existence && !(parent.base && parent[side]))) return spots;
    if (!node.feature.many) spots.set(`single ${parent.index} ${node.feature.sameAs}`, placed);
    const key = this.keySpot(node.parent, node.feature.name, node);
    if (key) spots.set(key, existence ? placed : [...placed, ...this.renames(match, side)]);
    // A reference is an attribute while its target is in the same file, and a child otherwise.
    for (const difference of edits) {
      for (const edit of difference.edits) {
        if (edit.kind === "slot" && edit.feature.reference && slotOf(node, edit.feature.name)) {
          spots.set(`single ${match.index} ${edit.feature.sameAs}`, [difference]);
        }
      }
    }
    return spots;
  }

  /** A move without its rename, or the rename without the move, could land on a key that a sibling has. */
  tieMoveToRename(match: Match, side: Side): void {
    const move = this.findings[side].moves.get(match);
    const [from, to] = [match.base, match[side]];
    if (!move || !from?.parent || !to?.parent) return;
    const { matching } = this.findings.matched;
    const isTaken = (place: ModelNode, keyed: ModelNode): boolean => {
      const spot = this.keySpot(present(place.parent), place.feature.name, keyed);
      const parent = matching.of(present(place.parent));
      const siblings = [parent.base, parent.ours, parent.theirs].flatMap((version) => version?.children ?? []);
      return siblings.some(
        (sibling) =>
          spot !== undefined &&
          matching.of(sibling) !== match &&
          this.keySpot(present(sibling.parent), sibling.feature.name, sibling) === spot,
      );
    };
    for (const rename of this.renames(match, side)) {
      if (isTaken(to, from)) this.findings.require(move, rename);
      if (isTaken(from, to)) this.findings.require(rename, move);
    }
  }

  private keySpot(parent: ModelNode, feature: string, keyed: ModelNode): Spot | undefined {
    const { matching } = this.findings.matched;
    const key = keyed.feature.unique ? keyText(keyed, (target) => matching.of(target).index) : undefined;
    return key === undefined ? undefined : `key ${matching.of(parent).index} ${feature} ${key}`;
  }

  private renames(match: Match, side: Side): Difference[] {
    const own = this.findings[side];
    const held = [match.base, match[side]].filter(isDefined).flatMap(keyOf);
    const renames = held.map(({ node, slot }) => {
      const holder = this.findings.matched.matching.of(node);
      const existence = holder === match ? undefined : (own.additions.get(holder) ?? own.deletions.get(holder));
      return existence ?? own.editOf(holder, slot.feature.name);
    });
    return [...new Set(renames.filter(isDefined))];
  }
}

/** Whether it only changes an attribute that is no id, key or reference, and so bears on no spot. */
function isOfPlainValue({ edits, element, side }: Difference): boolean {
  return edits.every((edit) => {
    if (edit.match !== element || (edit.kind !== "slot" && edit.kind !== "lines")) return false;
    const feature = featureIn(edit, side);
    return feature.role === "plain" && !feature.reference && !mayBeKey(feature, element, side);
  });
}

function mayBeKey({ name, local }: Feature, element: Match, side: Side): boolean {
  const fits = (key: string): boolean => matches(key, name) || matches(key, local);
  const isKeyOf = (node: ModelNode | undefined): boolean => node?.feature.key?.some(fits) ?? false;
  return isNameFeature(name) || isKeyOf(element.base) || isKeyOf(element[side]);
}
