// Leads from what a check read in a result to the differences that wrote it.
import { append, isDefined } from "../base/collections";
import { matchesAny } from "../base/patterns";
import type { Fault } from "../checks/fault";
import { featureIn } from "../diff/detect/classify";
import { coveredBy, parentIn } from "../diff/detect/structure";
import { linkEffects, linksIn } from "../diff/relate/links";
import type { Comparison, Difference, Edit } from "../diff/types";
import { VERSIONS, type Match } from "../match/types";
import { isPart, ownerOf, TEXT } from "../model/types";
import type { Trial } from "./trial";

interface Touch {
  /** Undefined where the whole node comes with the difference. */
  readonly feature: string | undefined;
  readonly difference: Difference;
}

/** After the reads themselves and this many steps outwards, every difference is a suspect. */
export const WIDEST = 4;

export class Causes {
  private readonly touches = new Map<Match, Touch[]>();

  constructor(private readonly comparison: Comparison) {
    for (const difference of comparison.differences) {
      const note = (match: Match | undefined, feature?: string): void =>
        match && append(this.touches, match, { feature, difference });
      for (const edit of difference.edits) noteEdit(comparison, difference, edit, note);
      const { gained, lost } = linkEffects(comparison, difference);
      for (const { target } of [...gained, ...lost]) note(target, "users");
    }
  }

  /** The differences that bear on a fault. A check that does not say what it read is taken to have read its surroundings. */
  suspects(fault: Fault, { matchOf }: Trial, width: number): Difference[] {
    if (width > WIDEST) return [...this.comparison.differences];
    const own = [fault.node, fault.about].filter(isDefined);
    const reads = [
      ...own.flatMap((node) => ["owner", "class"].map((feature) => ({ node, feature }))),
      ...(fault.reads?.() ?? []),
    ];
    const found = new Set<Difference>();
    const look = (match: Match | undefined, pattern: string): void => {
      for (const { feature, difference } of (match && this.touches.get(match)) ?? [])
        if (feature === undefined || matchesAny(pattern, feature)) found.add(difference);
    };
    for (const { node, feature } of reads) look(matchOf(node), feature);
    const steps = fault.reads ? width - 1 : width;
    const starts = (fault.reads ? reads.map(({ node }) => node) : [fault.node]).flatMap(
      (node) => matchOf(ownerOf(node)) ?? [],
    );
    for (const match of steps < 0 ? [] : this.around(starts, steps)) look(match, "*");
    return [...found].sort((a, b) => a.index - b.index);
  }

  /** Each step goes to the parents, the children and the targets, in every version. */
  private around(starts: readonly Match[], steps: number): Set<Match> {
    const { comparison } = this;
    const found = new Set(starts);
    for (let step = 0; step < steps; step++) {
      for (const node of [...found].flatMap((match) => VERSIONS.flatMap((version) => match[version] ?? []))) {
        const holders = [node, ...node.children.filter(isPart)];
        for (const { target } of holders.flatMap((one) => linksIn(comparison, one))) found.add(target);
        for (const next of [node.parent, ...node.childrenThatMayDiffer])
          if (next) found.add(comparison.matching.of(next));
      }
    }
    return found;
  }
}

function noteEdit(
  comparison: Comparison,
  { side }: Difference,
  edit: Edit,
  note: (match: Match | undefined, feature?: string) => void,
): void {
  const { match, kind } = edit;
  const feature = featureIn(edit, side);
  const isPlacing = kind === "insert" || kind === "remove" || kind === "move" || kind === "reorder";
  if (kind === "insert" || kind === "remove") for (const covered of coveredBy(comparison, edit, side)) note(covered);
  else if (kind === "move") note(match, "owner");
  else if (kind === "tag" || feature.role === "type") note(match, "class");
  else if (!isPlacing) note(match, feature.name === TEXT ? "text" : feature.local);
  for (const version of ["base", side] as const) {
    const node = match[version];
    if (node && (isPlacing || kind === "tag" || isPart(node)))
      note(parentIn(comparison, match, version), node.feature.local);
  }
}
