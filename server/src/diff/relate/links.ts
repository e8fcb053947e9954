// The references that a difference adds or removes.
import { present } from "../../base/collections";
import type { Match, Version } from "../../match/types";
import { heirOf } from "../../model/inheritance";
import { featureOf, ownerOf, slotOf, type Feature, type ModelNode, type Slot, type Value } from "../../model/types";
import { coveredBy } from "../detect/structure";
import type { Difference, Matched } from "../types";

/** One reference from an element to another. */
export interface Link {
  readonly source: Match;
  readonly feature: Feature;
  readonly target: Match;
  readonly value: Value;
}

export interface LinkEffects {
  readonly gained: readonly Link[];
  readonly lost: readonly Link[];
}

export function linksIn(matched: Matched, node: ModelNode, slots: readonly Slot[] = node.slots): Link[] {
  const links: Link[] = [];
  for (const slot of slots) for (const value of slot.values ?? NONE) addLink(links, matched, node, slot, value);
  return links;
}

function addLink(links: Link[], { matching }: Matched, node: ModelNode, slot: Slot, value: Value): void {
  if (!value.target) return;
  const source = matching.of(ownerOf(node));
  const feature = featureOf(node, slot);
  links.push({ source, feature, target: matching.of(value.target), value });
  if (value.parts && value.isText)
    for (const { target } of value.parts.slice(0, -1))
      links.push({ source, feature, target: matching.of(target), value });
}

/** A skipped target neither comes, goes nor changes, so a link to it bears on nothing but inheritance. */
function addEffects(links: Link[], matched: Matched, node: ModelNode, slot: Slot | undefined): void {
  if (!slot?.values) return;
  const inherits = heirOf(ownerOf(node), featureOf(node, slot)) !== undefined;
  for (const value of slot.values) if (inherits || !value.targetIsSkipped) addLink(links, matched, node, slot, value);
}

/** The references that accepting a difference writes, and those that it takes away. */
export function linkEffects(matched: Matched, difference: Difference): LinkEffects {
  return { gained: linksOf(matched, difference, difference.side), lost: linksOf(matched, difference, "base") };
}

function linksOf(matched: Matched, { edits, side }: Difference, version: Version): readonly Link[] {
  const links: Link[] = [];
  for (const edit of edits) {
    const node = edit.match[version];
    if (!node) continue;
    if (edit.kind === "insert" || edit.kind === "remove") {
      for (const match of coveredBy(matched, edit, side)) {
        const covered = present(match[version]);
        for (const slot of covered.slots) addEffects(links, matched, covered, slot);
      }
    } else if (edit.kind === "slot") addEffects(links, matched, node, slotOf(node, edit.feature.name));
    else if (edit.kind === "item" && edit.action !== "reorder") {
      const value = edit.item[version];
      const target = value?.target && matched.matching.of(value.target);
      if (value && target) links.push({ source: edit.match, feature: edit.list.feature, target, value });
    }
  }
  // Without the room that growing left in it.
  return links.length ? links.slice() : NONE;
}

const NONE: readonly never[] = [];
