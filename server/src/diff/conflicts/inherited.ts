// Conflicts over a name that must be unique in a class and its supertypes.
import { groupBy, isDefined, joined, obtain, only, present } from "../../base/collections";
import type { Match, Side } from "../../match/types";
import { supertypesOf } from "../../model/inheritance";
import { keyText } from "../../model/keys";
import type { ModelClass, ModelNode } from "../../model/types";
import type { Findings } from "../findings";
import type { Difference } from "../types";
import type { Graph } from "./cycles";

/**
 * Where a name passes from one class of a hierarchy to another, as when a feature is pulled up,
 * what brings it into the hierarchy requires what takes the old one out.
 */
export function guardInheritedNames(findings: Findings, side: Side, inheritance: Graph): void {
  const { matching, sides } = findings.matched;
  const own = findings[side];
  const versionsOf = (match: Match): ModelNode[] => [match.base, match[side]].filter(isDefined);
  const edgesOf = (edges: Graph["gained"]): Map<Match, Graph["gained"]> =>
    groupBy(edges, ({ from, difference }) => (difference.side === side ? from : undefined));
  const [gained, lost] = [edgesOf(inheritance.gained), edgesOf(inheritance.lost)];
  const changesOf = (node: ModelNode): Difference[] => {
    const match = matching.of(node);
    const renames = (node.feature.key ?? []).flatMap((key) => own.editOf(match, key) ?? []);
    return [own.additions.get(match), own.deletions.get(match), own.moves.get(match), ...renames].filter(isDefined);
  };
  const touched = new Set([...gained.keys(), ...lost.keys()]);
  const note = (node: ModelNode | undefined): void => {
    if (node?.feature.inherited && node.parent && changesOf(node).length) touched.add(matching.of(node.parent));
  };
  for (const { element } of own.differences) {
    note(element.base);
    note(element[side]);
  }
  if (touched.size === 0 || !sides[side].mayDiffer.some(({ feature }) => feature.inherited)) return;

  const known = new Map<Match, { key: string | undefined; node: ModelNode }[]>();
  const membersOf = (owner: Match): { key: string | undefined; node: ModelNode }[] =>
    obtain(known, owner, () =>
      versionsOf(owner).flatMap(({ children }) =>
        children.flatMap((node) => (node.feature.inherited ? [{ key: keyText(node, () => ""), node }] : [])),
      ),
    );
  const [heirs, supertypes] = [new Map<ModelClass, boolean>(), new Map<Match, Match[]>()];
  const inherits = (type: ModelClass): boolean =>
    obtain(heirs, type, () => [...type.features.values()].some(({ acyclic }) => acyclic));
  const supertypesIn = (heir: Match): Match[] =>
    obtain(supertypes, heir, () =>
      versionsOf(heir)
        .flatMap((one) => supertypesOf(one))
        .map((node) => matching.of(node)),
    );
  for (const heir of joined(sides[side].mayDiffer.map(({ children }) => children))) {
    if (heir.kind !== "element" || !inherits(heir.type)) continue;
    const lineage = new Set([matching.of(heir)]);
    for (const member of lineage) for (const supertype of supertypesIn(member)) lineage.add(supertype);
    if (lineage.size === 1) continue;
    const classes = [...lineage];
    if (!classes.some((member) => touched.has(member))) continue;
    const edges = (all: typeof gained): Difference[] =>
      classes.flatMap((member) => all.get(member) ?? []).map((edge) => edge.difference);
    for (const group of groupBy(joined(classes.map(membersOf)), ({ key }) => key).values()) {
      const first = matching.of(present(group[0]).node);
      if (group.every(({ node }) => matching.of(node) === first)) continue;
      const bearers = [...groupBy(group, ({ node }) => matching.of(node)).values()];
      // A bearer that is here in only one version comes or goes by its own changes; the others only with their class.
      const passing = bearers.map(only).flatMap((one) => one?.node ?? []);
      const [old, fresh] = [true, false].map((isOld) =>
        passing.filter((node) => (matching.of(node).base === node) === isOld).flatMap(changesOf),
      );
      for (const gain of fresh?.length ? fresh : edges(gained)) {
        for (const loss of old?.length ? old : edges(lost)) findings.require(gain, loss);
      }
    }
  }
}
