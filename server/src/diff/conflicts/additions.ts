// What both sides added is one addition if it is the same in every part, and else a choice between two.
import { groupBy, obtain, present } from "../../base/collections";
import type { Match } from "../../match/types";
import { counterOf } from "../../model/keys";
import { isWrapper, slotOf, type Feature, type ModelNode, type Slot } from "../../model/types";
import { isInStamp } from "../detect/classify";
import { changedFeatures } from "../detect/slots";
import { isShell, samePlace } from "../detect/structure";
import type { Findings } from "../findings";
import type { Difference, Matched } from "../types";

/** Where the two versions of an added node part ways. */
export type Mismatch = { readonly match: Match; readonly isLayout: boolean } & (
  | { readonly in: "place" | "order" }
  | { readonly in: "slot"; readonly feature: Feature }
  /** Only one side has `child`. */
  | { readonly in: "children"; readonly child: ModelNode }
);

export function compareAdditions(findings: Findings): void {
  const pairs = new Map<string, { differences: Difference[]; mismatches: Mismatch[] }>();
  for (const [match, ours] of findings.ours.additions) {
    const theirs = findings.theirs.additions.get(match);
    if (!theirs) continue;
    const pair = obtain(pairs, `${ours.id} ${theirs.id}`, () => ({ differences: [ours, theirs], mismatches: [] }));
    for (const mismatch of mismatchesAt(findings.matched, match)) pair.mismatches.push(mismatch);
  }
  for (const { differences, mismatches } of pairs.values()) {
    const isValue = differences.every(({ kind }) => kind === "change");
    const isLayout = mismatches.every((one) => one.isLayout);
    const cause = isValue ? "value" : isLayout ? "layout" : "addition";
    findings.conflict(mismatches.length ? cause : "same", differences);
  }
}

/** For a node that both sides added. What is below it has mismatches of its own. */
export function mismatchesAt(matched: Matched, match: Match): Mismatch[] {
  const [ours, theirs] = [present(match.ours), present(match.theirs)];
  if (!samePlace(matched, match, false)) return [{ match, in: "place", isLayout: ours.layout }];
  if (ours.parent && counterOf(ours.parent)?.node === ours) return [];
  const idsMayDiffer = (node: ModelNode | undefined): boolean =>
    node !== undefined &&
    !matched.matching.of(node).base &&
    (node.feature.unify || node.feature.rule.same !== undefined || idsMayDiffer(node.parent));
  const usesStamps = (name: string): boolean =>
    [ours, theirs].every((node) => slotOf(node, name)?.values?.every(({ target }) => isInStamp(target)));
  const mayDiffer = ({ role, name, stamp }: Feature): boolean =>
    role === "pairs"
      ? isWrapper(ours) && locationsAgree(slotOf(ours, name), slotOf(theirs, name))
      : (role.endsWith("id") && idsMayDiffer(ours)) || stamp !== undefined || usesStamps(name);
  const found = changedFeatures(matched, ours, theirs)
    .filter((feature) => !mayDiffer(feature))
    .map((feature): Mismatch => ({ match, in: "slot", feature, isLayout: ours.layout || feature.layout }));
  return isShell(matched, match, "ours") ? found : [...found, ...amongChildren(matched, match)];
}

function amongChildren({ matching }: Matched, match: Match): Mismatch[] {
  const [own = [], others = []] = [match.ours, match.theirs].map((node) =>
    present(node).children.filter((child) => !matching.of(child).base),
  );
  const isInBoth = (child: ModelNode): boolean => {
    const { ours, theirs } = matching.of(child);
    return ours?.parent === match.ours && theirs?.parent === match.theirs;
  };
  const alone = [...own, ...others].filter((child) => !isInBoth(child));
  if (alone.length) return alone.map((child) => ({ match, in: "children", child, isLayout: child.layout }));
  const listsOf = (children: readonly ModelNode[]): Map<string, Match[]> =>
    groupBy(
      children.map((child) => matching.of(child)),
      ({ ours }) => (ours?.feature.ordered ? ours.feature.list : undefined),
    );
  const theirLists = listsOf(others);
  return [...listsOf(own)].flatMap(([name, list]) =>
    list.every((child, at) => child === theirLists.get(name)?.[at])
      ? []
      : [{ match, in: "order", isLayout: list.every(({ ours }) => ours?.layout) }],
  );
}

/** Whether two lists of schema locations can be joined: no namespace has two. */
function locationsAgree(a: Slot | undefined, b: Slot | undefined): boolean {
  const pairs = new Set([a, b].flatMap((slot) => slot?.values ?? []).map(({ text }) => text));
  return new Set([...pairs].map((pair) => pair.split(" ")[0])).size === pairs.size;
}
