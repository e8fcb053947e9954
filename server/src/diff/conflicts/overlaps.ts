// Conflicts where both sides touch one value, place or element.
import { append, groupBy, isDefined, present } from "../../base/collections";
import { opposite, SIDES, type Match, type Side } from "../../match/types";
import { isPart, slotOf, type ModelNode } from "../../model/types";
import { featureIn } from "../detect/classify";
import { samePlaceOfFile } from "../detect/file-places";
import { sameSlot } from "../detect/slots";
import { coveredBy, declaredUris, parentIn, samePlace } from "../detect/structure";
import type { Findings } from "../findings";
import { linksIn, type LinkEffects } from "../relate/links";
import { isRetyping, ownEdits } from "../relate/requires";
import type { Difference, Edit, Matched } from "../types";
import { compareAdditions } from "./additions";

/** Finds where the two sides touch the same thing. Keys, order and cycles have stages of their own. */
export function findConflicts(findings: Findings, effects: ReadonlyMap<Difference, LinkEffects>): void {
  sameAspect(findings);
  compareAdditions(findings);
  for (const side of SIDES) {
    againstDeletions(findings, side, effects);
    againstTypes(findings, side);
  }
}

/** Both sides changed one slot, value, region or place. */
function sameAspect(findings: Findings): void {
  const { matched } = findings;
  const touches = SIDES.flatMap((side) =>
    findings[side].differences.flatMap((difference) => difference.edits.map((edit) => ({ difference, edit }))),
  );
  for (const [a, b] of groupBy(touches, ({ edit }) => aspectOf(edit)).values()) {
    if (!a || !b) continue;
    const differences = [a.difference, b.difference];
    const actions = [a, b].map(({ edit }) => (edit.kind === "item" ? edit.action : edit.kind));
    if (actions.every((action) => action === "reorder")) continue;
    if (actions.includes("reorder")) {
      const isIdle = differences.some(({ category }) => category === "order");
      findings.conflict(isIdle ? "covered" : actions.includes("remove") ? "deletion" : "move", differences);
    } else if (actions.includes("move") || actions.includes("path"))
      findings.conflict(agrees(matched, a.edit) ? "same" : "move", differences);
    else findings.conflict(agrees(matched, a.edit) ? "same" : "value", differences);
  }
}

function aspectOf(edit: Edit): object | string | undefined {
  const { index } = edit.match;
  switch (edit.kind) {
    case "slot":
      return `${index} slot ${edit.feature.name}`;
    case "tag":
    case "path":
      return `${index} ${edit.kind}`;
    case "namespace":
      return `${index} namespace ${edit.key}`;
    case "move":
    case "reorder":
      return `${index} place`;
    case "item":
      return edit.item;
    case "lines":
      return edit.region;
    default:
      return undefined;
  }
}

/** Whether both sides, having changed one aspect, changed it to the same. */
function agrees(matched: Matched, edit: Edit): boolean {
  const [ours, theirs] = [present(edit.match.ours), present(edit.match.theirs)];
  switch (edit.kind) {
    case "slot":
      return sameSlot(matched, slotOf(ours, edit.feature.name), slotOf(theirs, edit.feature.name));
    case "namespace":
      return declaredUris(matched, ours).get(edit.key) === declaredUris(matched, theirs).get(edit.key);
    case "path":
      return samePlaceOfFile(matched.matching, ours, theirs);
    case "lines":
      return edit.region.ours === edit.region.theirs;
    case "item":
      return true;
    default:
      return samePlace(matched, edit.match, edit.kind === "tag");
  }
}

/** One side deleted what the other edits, fills, moves or starts to use. */
function againstDeletions(findings: Findings, side: Side, effects: ReadonlyMap<Difference, LinkEffects>): void {
  const { matched } = findings;
  const deleter = findings[opposite(side)];
  const found = { deletion: new Map<Difference, Difference[]>(), use: new Map<Difference, Difference[]>() };
  for (const difference of findings[side].differences) {
    const against = (cause: keyof typeof found, match: Match | undefined): void => {
      const deletion = match && deleter.deletions.get(match);
      if (deletion) append(found[cause], deletion, difference);
    };
    for (const edit of difference.edits) {
      const { kind, match } = edit;
      const deletion = deleter.deletions.get(match);
      if (deletion && isSubsumed(edit, difference)) {
        const isSame = kind === "remove" && deletion.edits.some((other) => other.match === match);
        findings.conflict(isSame ? "same" : "covered", [deletion, difference]);
      } else against("deletion", match);
      if (kind === "insert" || kind === "move") against("deletion", parentIn(matched, match, side));
      // What is moved out of a deleted subtree takes its references along.
      if (kind === "move" && deletion) {
        for (const saved of coveredBy(matched, { kind: "remove", match }, deleter.side)) {
          const links = [saved[side]].filter(isDefined).flatMap((node) => linksIn(matched, node));
          for (const { target } of links) if (deleter.deletions.get(target) !== deletion) against("use", target);
        }
      }
    }
    for (const { target } of present(effects.get(difference)).gained) against("use", target);
  }
  for (const cause of ["deletion", "use"] as const) {
    for (const [deletion, differences] of found[cause]) findings.conflict(cause, [deletion, ...differences]);
  }
}

/** Whether a change takes away, or only shuffles, part of what a deletion takes away whole. */
function isSubsumed(edit: Edit, { category, side, edits }: Difference): boolean {
  if (category === "order") return true;
  if (edit.kind === "slot") {
    const node = present(edit.match[side]);
    return !isPart(node) && edit.feature.reference && !slotOf(node, edit.feature.name) && edits.length === 1;
  }
  return edit.kind === "remove" || (edit.kind === "item" && edit.action === "remove");
}

/** One side changed an element's type, and the other gave it a feature that the new type lacks. */
function againstTypes(findings: Findings, side: Side): void {
  for (const [match, edits] of findings[side].edits) {
    const retyping = edits.find(isRetyping);
    const [type, other] = [match[side]?.type, match[opposite(side)]];
    if (!retyping || !type || !other || other.type === type || type === match.base?.type) continue;
    const misfits = ownEdits(findings, findings[opposite(side)], match).filter(
      ([difference, feature]) =>
        !type.allows(feature) &&
        difference.kind !== "delete" &&
        hasFeature(other, featureIn(difference.edits[0], difference.side).name),
    );
    findings.conflict("type", [retyping, ...misfits.map(([difference]) => difference)]);
  }
}

function hasFeature(node: ModelNode, name: string): boolean {
  return slotOf(node, name) !== undefined || node.children.some(({ feature }) => feature.name === name);
}
