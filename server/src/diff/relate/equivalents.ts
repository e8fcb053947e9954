// Differences that are two views of one fact.
import { append, obtain, present } from "../../base/collections";
import { SIDES, VERSIONS, type Match } from "../../match/types";
import { featureOf, isPart, slotOf, type Feature, type ModelNode } from "../../model/types";
import { localName } from "../../syntax/xml/tree";
import type { Findings } from "../findings";
import type { Difference, Matched } from "../types";
import { linksIn, type Link, type LinkEffects } from "./links";

/** Two features count as opposites without a metamodel once this many links mirror each other, and none does not. */
const MIRRORED_LINKS = 3;
/** After this many, the rest are not looked at. */
const ENOUGH_LINKS = 200;

/** Ties together the two ends of an opposite pair, and an element and its picture. */
export function findEquivalents(findings: Findings, effects: ReadonlyMap<Difference, LinkEffects>): void {
  const mirrors = new Mirrors(findings.matched);
  const { size } = findings.matched.matching;
  for (const side of SIDES) {
    const own = findings[side];
    for (const direction of ["gained", "lost"] as const) {
      const existence = direction === "gained" ? own.additions : own.deletions;
      const isSource = new Uint8Array(size);
      const linksOf = (difference: Difference): readonly Link[] => present(effects.get(difference))[direction];
      for (const difference of own.differences)
        for (const { source } of linksOf(difference)) isSource[source.index] = 1;
      const ends = new Map<number, { link: Link; difference: Difference }[]>();
      for (const difference of own.differences) {
        for (const link of linksOf(difference)) {
          const { source, target, feature } = link;
          if (isSource[target.index]) {
            for (const end of ends.get(target.index * size + source.index) ?? []) {
              if (end.difference !== difference && mirrors.areOpposite(feature, end.link.feature))
                findings.equate(difference, end.difference);
            }
            append(ends, source.index * size + target.index, { link, difference });
          }
          if (feature.depicts && existence.has(source)) findings.equate(difference, existence.get(target));
        }
      }
    }
  }
}

class Mirrors {
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly matched: Matched) {}

  areOpposite(a: Feature, b: Feature): boolean {
    if (a.opposite ?? b.opposite) return a.opposite === localName(b.name) || b.opposite === localName(a.name);
    // Either may also be the feature of other classes, so one direction is enough.
    return obtain(this.verdicts, `${a.name} ${b.name}`, () => this.isMirrored(a, b) || this.isMirrored(b, a));
  }

  /** Whether every link of one feature has a link of the other that leads back, in some version. */
  private isMirrored(forth: Feature, back: Feature): boolean {
    const { sides, matching } = this.matched;
    const known = new Map<Match, Set<Match>>();
    const leadsBack = ({ source, target }: Link): boolean =>
      obtain(known, target, () => {
        const versions = VERSIONS.flatMap((version) => target[version] ?? []);
        const holders = versions.flatMap((node) => [node, ...node.children.filter(isPart)]);
        return new Set(holders.flatMap((node) => this.linksOf(node, back)).map((link) => link.target));
      }).has(source);
    const mirrored = new Set<number>();
    for (const { mayDiffer } of new Set(Object.values(sides))) {
      for (const node of mayDiffer) {
        if (
          node.skipsSlots ||
          !(node.feature.name === forth.name || (node.type.features.has(forth.name) && slotOf(node, forth.name)))
        )
          continue;
        for (const link of this.linksOf(node, forth)) {
          if (!leadsBack(link)) return false;
          mirrored.add(link.source.index * matching.size + link.target.index);
          if (mirrored.size >= ENOUGH_LINKS) return true;
        }
      }
    }
    return mirrored.size >= MIRRORED_LINKS;
  }

  private linksOf(node: ModelNode, { name }: Feature): Link[] {
    return linksIn(
      this.matched,
      node,
      node.slots.filter((slot) => featureOf(node, slot).name === name),
    );
  }
}
