import { describe, describeConflict, subjectOf } from "../diff/describe";
import type { Comparison, Conflict, Difference } from "../diff/types";
import { present } from "../model/collections";
import { labelOf, pathOf } from "../model/naming";
import { ignoredCount, type Listing } from "./listing";
import type { ComparisonReport, ConflictReport, DifferenceReport } from "./types";

export const ids = (differences: readonly Difference[]): string[] => differences.map(({ id }) => id);

export function requiredIds({ requires }: Difference): string[] {
  return [...new Set(requires.map((requirement) => present(requirement[0]).id))];
}

function differenceJson(comparison: Comparison, difference: Difference): DifferenceReport {
  const { id, kind, category, side, element, equivalent } = difference;
  const node = subjectOf(difference);
  const { sentence, ...values } = describe(comparison, difference);
  return {
    id,
    kind,
    category,
    ...(comparison.threeWay && { side }),
    file: node.file?.path,
    element: { type: node.type.name, label: labelOf(node), path: pathOf(node) },
    ...values,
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

export function comparisonJson({ comparison, differences, conflicts }: Listing): ComparisonReport {
  const isOther = (one: Difference): boolean => subjectOf(one).file?.document.plain !== undefined;
  const others = differences.filter(isOther).map((one) => differenceJson(comparison, one));
  const otherFiles = [...new Set(others.map(({ file }) => file ?? ""))];
  const ignored = ignoredCount(comparison, differences);
  return {
    version: 1,
    differences: differences.filter((one) => !isOther(one)).map((one) => differenceJson(comparison, one)),
    conflicts: conflicts.map((conflict) => conflictJson(comparison, conflict)),
    ...(otherFiles.length > 0 && { otherFiles, otherDifferences: others }),
    ...(ignored > 0 && { ignored }),
    ...(comparison.migrated.length > 0 && { migrated: comparison.migrated }),
  };
}
