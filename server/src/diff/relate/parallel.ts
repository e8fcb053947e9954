// Lists whose entries belong together by position.
import { groupBy } from "../../base/collections";
import { SIDES, type Match, type Side } from "../../match/types";
import { isShared } from "../conflicts/guesses";
import { featureIn } from "../detect/classify";
import type { Findings } from "../findings";
import type { Difference } from "../types";

/** The additions, deletions and moves in lists that run side by side, as a UML body and its language do, by owner. */
function inParallelLists(findings: Findings, side: Side): Map<Match, Difference[]> {
  return groupBy(findings[side].differences, ({ kind, edits, element }) =>
    kind !== "change" && featureIn(edits[0], side).rule.parallel !== undefined ? element : undefined,
  );
}

/** An entry of one list means nothing without that of the other. */
export function tieParallelLists(findings: Findings): void {
  for (const side of SIDES) {
    for (const group of inParallelLists(findings, side).values()) {
      if (groupBy(group, ({ edits }) => featureIn(edits[0], side).name).size > 1)
        for (const one of group) findings.equate(group[0], one);
    }
  }
}

/** Where both sides add the same entry to one list and different ones to the other, the lists would get out of step. */
export function findParallelConflicts(findings: Findings): void {
  const theirs = inParallelLists(findings, "theirs");
  for (const [owner, own] of inParallelLists(findings, "ours")) {
    const both = [...own, ...(theirs.get(owner) ?? [])];
    if (both.some(isShared))
      findings.conflict(
        "addition",
        both.filter((one) => !isShared(one)),
      );
  }
}
