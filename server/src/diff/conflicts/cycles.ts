import { groupBy, isDefined, present } from "../../base/collections";
import { cyclicGroups } from "../../base/graph";
import { SIDES, type Match } from "../../match/types";
import { heirOf, supertypesOf } from "../../model/inheritance";
import { parentIn } from "../detect/structure";
import type { Findings } from "../findings";
import type { LinkEffects } from "../relate/links";
import type { Difference } from "../types";

/** An edge of a graph that must stay free of cycles. */
interface Edge {
  readonly from: Match;
  readonly to: Match;
  readonly difference: Difference;
}

export interface Graph {
  readonly cause: "containment" | "inheritance";
  readonly gained: readonly Edge[];
  readonly lost: readonly Edge[];
  inBase(node: Match): readonly Match[];
}

/** Keeps elements from containing, or inheriting from, themselves under any set of decisions. Returns the supertypes. */
export function findCycles(findings: Findings, effects: ReadonlyMap<Difference, LinkEffects>): Graph {
  guard(findings, containment(findings));
  const supertypes = inheritance(findings, effects);
  guard(findings, supertypes);
  return supertypes;
}

function guard(findings: Findings, graph: Graph): void {
  const gainedFrom = groupBy(graph.gained, ({ from }) => from);
  const lostFrom = groupBy(graph.lost, ({ from }) => from);
  const gainedTargets = (node: Match): Match[] => (gainedFrom.get(node) ?? []).map(({ to }) => to);
  const keptTargets = (node: Match): Match[] =>
    graph.inBase(node).filter((to) => !lostFrom.get(node)?.some((edge) => edge.to === to));
  const within = (group: readonly Match[], edges: ReadonlyMap<Match, readonly Edge[]>): Edge[] => {
    const members = new Set(group);
    return group.flatMap((node) => edges.get(node) ?? []).filter(({ to }) => members.has(to));
  };

  // A cycle that stays when everything is accepted needs both sides to give way.
  for (const group of cyclicGroups(gainedFrom.keys(), (node) => [...keptTargets(node), ...gainedTargets(node)])) {
    const differences = within(group, gainedFrom).map(({ difference }) => difference);
    findings.conflict(graph.cause, differences);
  }
  // Any other cycle is open only while an edge that some side removed is still there.
  for (const group of cyclicGroups(gainedFrom.keys(), (node) => [...graph.inBase(node), ...gainedTargets(node)])) {
    const removals = groupBy(within(group, lostFrom), ({ from, to }) => `${from.index} ${to.index}`);
    for (const { difference } of within(group, gainedFrom)) {
      for (const edges of removals.values()) {
        const differences = edges.map((edge) => edge.difference);
        const own = differences.find(({ side }) => side === difference.side);
        if (own) findings.require(difference, own, ...differences);
      }
    }
  }
}

function containment(findings: Findings): Graph {
  const { matched } = findings;
  const gained: Edge[] = [];
  const lost: Edge[] = [];
  for (const side of SIDES) {
    const { moves, additions } = findings[side];
    for (const [from, difference] of moves) {
      lost.push({ from, to: present(parentIn(matched, from, "base")), difference });
      gained.push({ from, to: present(parentIn(matched, from, side)), difference });
    }
    if (findings.ours.moves.size + findings.theirs.moves.size === 0) continue;
    for (const [from, difference] of additions)
      gained.push({ from, to: present(parentIn(matched, from, side)), difference });
  }
  return { cause: "containment", gained, lost, inBase: (node) => [parentIn(matched, node, "base")].filter(isDefined) };
}

function inheritance({ matched }: Findings, effects: ReadonlyMap<Difference, LinkEffects>): Graph {
  const { matching } = matched;
  const edgesOf = (direction: keyof LinkEffects): Edge[] => {
    const edges: Edge[] = [];
    effects.forEach((both, difference) => {
      for (const { source, feature, target } of both[direction]) {
        const heir = heirOf(present(source[direction === "gained" ? difference.side : "base"]), feature);
        if (heir) edges.push({ from: matching.of(heir), to: target, difference });
      }
    });
    return edges;
  };
  return {
    cause: "inheritance",
    gained: edgesOf("gained"),
    lost: edgesOf("lost"),
    inBase: ({ base }) => (base ? supertypesOf(base).map((node) => matching.of(node)) : []),
  };
}
