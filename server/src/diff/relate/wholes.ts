// Values that only make sense together, such as the points of a route. Half of each side's would be what neither made.
import { groupBy, obtain, present } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import { SIDES, type Match, type Side } from "../../match/types";
import { isPart, TEXT, type ModelNode } from "../../model/types";
import { isShared } from "../conflicts/guesses";
import { featureIn } from "../detect/classify";
import { Findings } from "../findings";
import type { Difference, Edit, Matched } from "../types";

export function tieWholes(findings: Findings): void {
  const groups = new Map<Match, Map<readonly string[], Set<Difference>>>();
  for (const difference of SIDES.flatMap((side) => findings[side].differences)) {
    for (const [owner, whole] of difference.edits.flatMap((edit) =>
      wholesAround(findings.matched, edit, difference.side),
    ))
      obtain(
        obtain(groups, owner, () => new Map<readonly string[], Set<Difference>>()),
        whole,
        () => new Set<Difference>(),
      ).add(difference);
  }
  for (const group of [...groups.values()].flatMap((wholes) => [...wholes.values()].map((set) => [...set]))) {
    for (const own of groupBy(group, ({ side }) => side).values()) for (const one of own) findings.equate(own[0], one);
    if (!group.every(isShared)) findings.conflict("value", group);
  }
}

/** The wholes that an edit is in: of its own element, and of those above it. `owner` stands for the element's place. */
function wholesAround(matched: Matched, edit: Edit, side: Side): [Match, readonly string[]][] {
  const found: [Match, readonly string[]][] = [];
  const note = (node: ModelNode, feature: string): void => {
    if (node.type.wholes.length === 0) return;
    const owner = matched.matching.of(node);
    if (!owner.base || !owner[side]) return;
    for (const whole of node.type.wholes)
      if (whole.some((pattern) => matchesAny(pattern, feature))) found.push([owner, whole]);
  };
  const start = present(edit.match[side] ?? edit.match.base);
  if (edit.kind === "move") note(start, "owner");
  else if (edit.kind === "slot" || edit.kind === "item" || edit.kind === "lines") {
    const { name, local, role } = featureIn(edit, side);
    if (role === "plain" && !isPart(start)) note(start, name === TEXT ? "text" : local);
  }
  for (let node = start; node.parent; node = node.parent) note(node.parent, node.feature.local);
  return found;
}
