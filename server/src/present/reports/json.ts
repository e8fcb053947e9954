import { present } from "../../base/collections";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { labelOf, pathOf } from "../../model/names";
import type { ModelNode } from "../../model/types";
import { describeChange } from "../changes/sentences";
import { describeConflict, elementOfConflict } from "../questions";
import { describe } from "../sentences";
import { changesIn, ignoredCount, type Listing } from "./listing";
import type { ChangeReport, ComparisonReport, ConflictReport, DifferenceReport } from "./types";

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
    ...placeJson(node),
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

function placeJson(node: ModelNode): Pick<DifferenceReport, "file" | "element"> {
  return { file: node.file?.path, element: { type: node.type.name, label: labelOf(node), path: pathOf(node) } };
}

/** The files that are no models have their differences apart, and no changes. */
function changesJson(listing: Listing): ChangeReport[] {
  const { comparison } = listing;
  const { content, folded } = changesIn(listing);
  return [...content, ...folded].flatMap((change) => {
    const { id, kind, category, side, gestures } = change;
    const differences = ids(change.differences.filter((one) => !isOther(one)));
    if (differences.length === 0) return [];
    const [file, message] = [subjectOf(gestures[0].lead).file?.path, describeChange(comparison, change)];
    return [{ id, kind, category, ...(comparison.threeWay && { side }), file, message, differences }];
  });
}

export function conflictJson(comparison: Comparison, conflict: Conflict): ConflictReport {
  const { id, kind, cause, ours, theirs } = conflict;
  const [differences, message] = [ids([...ours, ...theirs]), describeConflict(comparison, conflict)];
  return { id, kind, cause, ...placeJson(elementOfConflict(conflict)), differences, message };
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

function reportWith(listing: Listing, own: DifferenceReport[]): ComparisonReport {
  const { comparison, differences, conflicts, settled } = listing;
  const others = differences.filter(isOther).map((one) => differenceJson(comparison, one));
  const otherFiles = [...new Set(others.map(({ file }) => file ?? ""))];
  const ignored = ignoredCount(comparison, differences);
  return {
    version: 1,
    differences: own,
    changes: changesJson(listing),
    conflicts: conflicts.map((conflict) => conflictJson(comparison, conflict)),
    ...settledJson(comparison, settled),
    ...(otherFiles.length > 0 && { otherFiles, otherDifferences: others }),
    ...(ignored > 0 && { ignored }),
    ...(comparison.guesses.length > 0 && { warnings: comparison.guesses }),
    ...(comparison.migrated.length > 0 && { migrated: comparison.migrated }),
  };
}
