import { SIDES, type Match, type Side } from "../match/types";
import { append, groupBy, lazily, obtain, present } from "../model/collections";
import { featureOf, type Feature, type ModelNode } from "../model/types";
import { localName } from "../xml/tree";
import type { Findings } from "./findings";
import { linksIn, type Link, type LinkEffects } from "./links";
import type { Difference, Matched } from "./types";

/** Two features count as opposites without a metamodel once this many links mirror each other, and none does not. */
const MIRRORED_LINKS = 3;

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
  for (const side of SIDES) tieColumns(findings, side);
}

/** A table's column comes, goes and moves with its cell in every row, and a new row has a cell for each new column. */
function tieColumns(findings: Findings, side: Side): void {
  const { matching } = findings.matched;
  const isStructural = ({ kind, changes }: Difference): boolean => kind !== "change" && changes[0].kind !== "item";
  const structural = findings[side].differences.filter(isStructural).map((difference) => {
    const [{ match }] = difference.changes;
    const node = present(match[side] ?? match.base);
    return { difference, node, parent: present(node.parent) };
  });
  if (!structural.some(({ node }) => node.feature.column ?? node.awakeChildren[0]?.feature.column)) return;
  const keyOf = (table: ModelNode | undefined, feature: string): string =>
    `${table ? matching.of(table).index : ""} ${feature}`;
  const byPlace = groupBy(structural, ({ node, parent }) => keyOf(parent, node.feature.local));
  for (const { difference, node, parent } of structural) {
    const columnsOf = (table: ModelNode | undefined, cell: ModelNode): Difference[] =>
      (cell.feature.column === undefined ? [] : (byPlace.get(keyOf(table, cell.feature.column)) ?? [])).map(
        (one) => one.difference,
      );
    for (const column of columnsOf(parent.parent, node)) findings.equate(difference, column);
    if (node.feature.column)
      findings.equate(difference, byPlace.get(keyOf(parent, node.feature.local))?.[0]?.difference);
    for (const column of node.children.flatMap((cell) => columnsOf(parent, cell))) {
      if (difference.kind === "add") findings.require(difference, column);
      if (difference.kind === "delete") findings.require(column, difference);
    }
  }
}

class Mirrors {
  private readonly holders = lazily(() => this.findHolders());
  private readonly links = new Map<string, Set<number>>();
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly matched: Matched) {}

  areOpposite(a: Feature, b: Feature): boolean {
    if (a.opposite ?? b.opposite) return a.opposite === localName(b.name) || b.opposite === localName(a.name);
    return obtain(this.verdicts, `${a.name} ${b.name}`, () => {
      const [forward, backward] = [this.linksOf(a, false), this.linksOf(b, true)];
      // `target` may also be the feature of other classes, so one direction is enough.
      const [fewer, more] = forward.size <= backward.size ? [forward, backward] : [backward, forward];
      return fewer.size >= MIRRORED_LINKS && [...fewer].every((link) => more.has(link));
    });
  }

  /** Each link as one number, made of both its ends. */
  private linksOf({ name }: Feature, reversed: boolean): Set<number> {
    const { size } = this.matched.matching;
    return obtain(this.links, `${name} ${reversed}`, () => {
      const links = new Set<number>();
      for (const node of this.holders().get(name) ?? []) {
        const slots = node.slots.filter((slot) => featureOf(node, slot).name === name);
        for (const { source, target } of linksIn(this.matched, node, slots))
          links.add(reversed ? target.index * size + source.index : source.index * size + target.index);
      }
      return links;
    });
  }

  private findHolders(): Map<string, ModelNode[]> {
    const holders = new Map<string, ModelNode[]>();
    for (const { awake } of new Set(Object.values(this.matched.sides))) {
      awake.forEach((node) => {
        for (const slot of node.slots) if (slot.values) append(holders, featureOf(node, slot).name, node);
      });
    }
    return holders;
  }
}
