import type { Match, Version } from "../match/types";
import { present } from "../model/collections";
import { featureOf, ownerOf, slotOf, type Feature, type ModelNode, type Slot, type Value } from "../model/types";
import { coveredBy } from "./structure";
import type { Difference, Matched } from "./types";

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

export function linksIn({ matching }: Matched, node: ModelNode, slots: readonly Slot[] = node.slots): Link[] {
  const links: Link[] = [];
  for (const slot of slots) {
    for (const value of slot.values ?? []) {
      if (!value.target) continue;
      const source = matching.of(ownerOf(node));
      links.push({ source, feature: featureOf(node, slot), target: matching.of(value.target), value });
    }
  }
  return links;
}

/** The references that accepting a difference writes, and those that it takes away. */
export function linkEffects(matched: Matched, { changes, side }: Difference): LinkEffects {
  const inVersion = (version: Version): Link[] =>
    changes.flatMap((change): Link[] => {
      const node = change.match[version];
      if (!node) return [];
      if (change.kind === "insert" || change.kind === "remove") {
        return coveredBy(matched, change, side).flatMap((match) => linksIn(matched, present(match[version])));
      }
      if (change.kind === "slot") {
        const slot = slotOf(node, change.feature.name);
        return slot ? linksIn(matched, node, [slot]) : [];
      }
      const value = change.kind === "item" && change.action !== "reorder" ? change.item[version] : undefined;
      if (change.kind !== "item" || !value?.target) return [];
      return [{ source: change.match, feature: change.list.feature, target: matched.matching.of(value.target), value }];
    });
  return { gained: inVersion(side), lost: inVersion("base") };
}
