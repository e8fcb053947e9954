// Makes each conflict one question, and answers those that need no modelling decision.
import { groupBy, present, type Mutable } from "../../base/collections";
import { connected } from "../../base/graph";
import { opposite, SIDES, type Side } from "../../match/types";
import { diagramOf } from "../../model/diagrams";
import { fileOf, type ModelNode } from "../../model/types";
import { featureIn, textAfter } from "../detect/classify";
import type { Findings } from "../findings";
import { isOfElement, subjectOf } from "../subject";
import type { Conflict, Difference, LayoutChoice, Requirement } from "../types";
import { isShared } from "./guesses";

/** Without `layout`, nothing is answered. */
export function askOnce(findings: Findings, layout: LayoutChoice | undefined): void {
  const real = (): Mutable<Conflict>[] => [...findings.conflicts].filter(({ kind }) => kind === "real");
  joinAlike(findings, real());
  if (!layout) return;
  const answers = new Map(real().map((conflict) => [conflict as Conflict, answerTo(conflict)]));
  const needless = real().filter((conflict) => answers.get(conflict));
  // Where a real question may undo the winner, the loser must be able to come back with it.
  const waiting = groupBy(needless, (conflict) =>
    closure([...conflict.ours, ...conflict.theirs], ({ requires }) => requires.flat())
      .flatMap(({ conflicts }) => conflicts)
      .find((other) => answers.has(other) && !answers.get(other)),
  );
  for (const [question, others] of waiting) findings.join([question, ...others]);
  const free = needless.filter((conflict) => findings.conflicts.has(conflict));
  const { matching } = findings.matched;
  const drawn = groupBy(free, (conflict) => {
    const node = subjectOf(present(conflict.ours[0]));
    return answers.get(conflict)?.cause === "layout" ? matching.of(diagramOf(node) ?? fileOf(node)) : undefined;
  });
  for (const conflict of free) Object.assign(conflict, answers.get(conflict));
  for (const group of drawn.values()) Object.assign(findings.join(group), layout !== "ask" && { settled: layout });
}

/** Conflicts in which one side has the same differences, or such as only come together, are settled by one choice. */
function joinAlike(findings: Findings, conflicts: readonly Conflict[]): void {
  const leaders = new Map<Difference, number>();
  const leaderOf = (difference: Difference): number => {
    if (!leaders.has(difference))
      for (const one of closure([difference], ({ equivalent }) => equivalent)) leaders.set(one, difference.index);
    return present(leaders.get(difference));
  };
  const keysOf = (conflict: Conflict): string[] =>
    SIDES.map((side) => [...new Set(conflict[side].map(leaderOf))].sort().join());
  for (const group of connected(conflicts, keysOf))
    findings.join(group.sort((a, b) => weightOf(b) - weightOf(a) || a.cause.localeCompare(b.cause)));
}

/** The conflict that says most gives its cause to those that it is joined with. */
function weightOf({ ours, theirs, cause }: Conflict): number {
  const hasContent = (some: readonly Difference[]): number => Number(some.some((one) => one.category === "content"));
  return cause === "layout" ? -1 : 2 * (hasContent(ours) + hasContent(theirs)) + Number(cause !== "deletion");
}

function answerTo(conflict: Conflict): Pick<Conflict, "cause" | "settled"> | undefined {
  /** What would be lost if a side gave way. */
  const stakes = (side: Side): Set<Difference["category"]> =>
    new Set(
      closure(conflict[side], dependentsOf).flatMap((one) => {
        if (!conflict[side].includes(one)) return isShared(one) ? [] : [one.category];
        return [conflict.cause === "layout" ? "layout" : one.category];
      }),
    );
  const lost = { ours: stakes("ours"), theirs: stakes("theirs") };
  const [stamp, otherStamp] = SIDES.filter((side) => lost[side].size === 1 && lost[side].has("stamp"));
  if (stamp) return { cause: "stamp", settled: otherStamp ? laterStamp(conflict) : opposite(stamp) };
  const deleter = SIDES.find((side) => conflict[side].some(deletesFigure) && !lost[opposite(side)].has("content"));
  if (deleter && conflict.cause === "deletion") return { cause: "nudge", settled: deleter };
  return lost.ours.has("content") || lost.theirs.has("content") ? undefined : { cause: "layout" };
}

/** Those that cannot make do with a difference of the other side. */
function dependentsOf(difference: Difference): Difference[] {
  const needsIt = (anyOf: Requirement): boolean =>
    anyOf.includes(difference) && anyOf.every(({ side }) => side === difference.side);
  return difference.requiredBy.filter(({ requires }) => requires.some(needsIt));
}

/** Rather than a bend or a style of one. */
function deletesFigure(difference: Difference): boolean {
  let node: ModelNode | undefined = subjectOf(difference);
  while (node && !node.feature.layout) node = node.parent;
  return difference.kind === "delete" && isOfElement(difference) && !node;
}

function laterStamp({ ours, theirs }: Conflict): Side {
  const [own, other] = [present(ours[0]).edits[0], present(theirs[0]).edits[0]];
  if (typeof featureIn(own, "ours").stamp !== "string") return "ours";
  const order = (textAfter(own, "ours") ?? "").localeCompare(textAfter(other, "theirs") ?? "", "en", { numeric: true });
  return order < 0 ? "theirs" : "ours";
}

/** Some differences, and all of the same side that a relation leads to from them. */
function closure(start: readonly Difference[], next: (one: Difference) => readonly Difference[]): Difference[] {
  const found = new Set(start);
  for (const one of found) for (const other of next(one)) if (other.side === one.side) found.add(other);
  return [...found];
}
