import { present } from "../../base/collections";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { labelOf, pathOf } from "../../model/names";
import { describe, describeConflict } from "../sentences";
import { ignoredCount, type Listing } from "./listing";
import type { ComparisonReport, ConflictReport, DifferenceReport } from "./types";

export const ids = (differences: readonly Difference[]): string[] => differences.map(({ id }) => id);

export function requiredIds({ requires }: Difference): string[] {
  if (requires.length === 0) return [];
  return [...new Set(requires.map((requirement) => present(requirement[0]).id))];
}

function differenceJson(comparison: Comparison, difference: Difference): DifferenceReport {
  const { id, kind, category, side, element, equivalent } = difference;
  const node = subjectOf(difference);
  const { sentence, feature, old, new: now } = describe(comparison, difference);
  return {
    id,
    kind,
    category,
    ...(comparison.threeWay && { side }),
    file: node.file?.path,
    element: { type: node.type.name, label: labelOf(node), path: pathOf(node) },
    feature,
    old,
    new: now,
    requires: requiredIds(difference),
    equivalent: ids(equivalent),
    match: element.base && element[`${side}Reason`],
    message: sentence,
    ...(difference.hidden && { ignored: true }),
    ...(difference.folded && { folded: difference.folded.map((one) => describe(comparison, one).sentence) }),
  };
}

export function conflictJson(comparison: Comparison, conflict: Conflict): ConflictReport {
  const { id, kind, cause, ours, theirs } = conflict;
  return { id, kind, cause, differences: ids([...ours, ...theirs]), message: describeConflict(comparison, conflict) };
}

export function settledJson(comparison: Comparison, conflicts: readonly Conflict[]): Pick<ComparisonReport, "settled"> {
  const settled = conflicts.flatMap((one) =>
    one.settled ? [{ ...conflictJson(comparison, one), side: one.settled }] : [],
  );
  return settled.length ? { settled } : {};
}

function isOther(difference: Difference): boolean {
  return subjectOf(difference).file?.document.plain !== undefined;
}

export function comparisonJson(listing: Listing): ComparisonReport {
  const own = listing.differences.filter((one) => !isOther(one));
  return reportWith(
    listing,
    own.map((one) => differenceJson(listing.comparison, one)),
  );
}

/** The text of `comparisonJson`, in pieces, so that a long report is never in memory as a whole. */
export function* comparisonJsonText(listing: Listing): Generator<string> {
  const own = listing.differences.filter((one) => !isOther(one));
  const frame = JSON.stringify(reportWith(listing, []), undefined, 2);
  const inside = frame.indexOf("[") + 1;
  let text = frame.slice(0, inside);
  for (let at = 0; at < own.length; at += PIECE) {
    const differences = own.slice(at, at + PIECE).map((one) => differenceJson(listing.comparison, one));
    // Within a second list, they have the indentation of their place.
    yield text + JSON.stringify([differences], undefined, 2).slice("[\n  [".length, -"\n  ]\n]".length);
    text = ",";
  }
  yield `${own.length ? "\n  " : text}${frame.slice(inside)}\n`;
}

const PIECE = 100;

function reportWith(
  { comparison, differences, conflicts, settled }: Listing,
  own: DifferenceReport[],
): ComparisonReport {
  const others = differences.filter(isOther).map((one) => differenceJson(comparison, one));
  const otherFiles = [...new Set(others.map(({ file }) => file ?? ""))];
  const ignored = ignoredCount(comparison, differences);
  return {
    version: 1,
    differences: own,
    conflicts: conflicts.map((conflict) => conflictJson(comparison, conflict)),
    ...settledJson(comparison, settled),
    ...(otherFiles.length > 0 && { otherFiles, otherDifferences: others }),
    ...(ignored > 0 && { ignored }),
    ...(comparison.migrated.length > 0 && { migrated: comparison.migrated }),
  };
}
