import { present, type Mutable } from "../model/collections";
import type { Model, ModelNode } from "../model/types";
import { ExactMatcher, PLACE } from "./exact";
import { Hashes } from "./hash";
import { Pairing } from "./pairing";
import { pairParts } from "./parts";
import { SimilarMatcher } from "./similar";
import { VERSIONS, type Match, type Matching, type MatchOptions, type Version } from "./types";

/** In a two-way comparison, `ours` is the same object as `base`. */
export type Sides = Readonly<Record<Version, Model>>;

export function matchModels(sides: Sides, size: number, options: MatchOptions): Matching {
  const { base, ours, theirs } = sides;
  const toOurs = ours === base ? undefined : pairVersions(new Pairing(base, ours, size, options), size);
  const toTheirs = pairVersions(new Pairing(base, theirs, size, options), size);
  const across = toOurs && pairAdditions(new Pairing(ours, theirs, size, options, true), size, toOurs, toTheirs);

  const byNode = new Array<Mutable<Match> | undefined>(size).fill(undefined);
  const record = (
    inBase: ModelNode | undefined,
    inOurs: ModelNode | undefined,
    inTheirs: ModelNode | undefined,
  ): void => {
    const match = {
      index: -1,
      base: inBase,
      ours: inOurs,
      theirs: inTheirs,
      oursReason: inOurs && (inBase ? toOurs : across)?.reason(inOurs),
      theirsReason: inTheirs && (inBase ? toTheirs : across)?.reason(inTheirs),
    };
    for (const node of [inBase, inOurs, inTheirs]) if (node) byNode[node.index] = match;
  };
  for (const node of base.nodes) record(node, toOurs ? toOurs.partner(node) : node, toTheirs.partner(node));
  for (const node of ours.nodes) if (!byNode[node.index]) record(undefined, node, across?.partner(node));
  for (const node of theirs.nodes) if (!byNode[node.index]) record(undefined, undefined, node);

  const of = (node: ModelNode): Mutable<Match> => present(byNode[node.index]);
  const matches: Match[] = [];
  // Moves can chain into a walk far deeper than any one version, so it keeps its own stack.
  const pending = [of(base.root)];
  for (let match = pending.pop(); match; match = pending.pop()) {
    if (match.index >= 0) continue;
    match.index = matches.push(match) - 1;
    for (const version of VERSIONS.toReversed()) {
      for (const child of match[version]?.children.toReversed() ?? []) {
        const next = of(child);
        if ((next.base ?? next.ours ?? next.theirs) === child) pending.push(next);
      }
    }
  }
  return { root: of(base.root), matches, of };
}

function pairVersions(pairing: Pairing, size: number): Pairing {
  const hashes = new Hashes(pairing, size);
  const exact = new ExactMatcher(pairing, hashes);
  pairing.pair(pairing.left.root, pairing.right.root, PLACE);
  exact.byIds();
  const open = exact.descend();
  exact.moved();
  new SimilarMatcher(pairing, hashes, exact).run([...open, ...exact.descend()]);
  return withParts(pairing);
}

/** What both sides added is the same only by id, key or equal content: two alike additions are still two. */
function pairAdditions(pairing: Pairing, size: number, toOurs: Pairing, toTheirs: Pairing): Pairing {
  for (const node of toOurs.left.nodes) {
    const [ours, theirs] = [toOurs.partner(node), toTheirs.partner(node)];
    if (ours && theirs) pairing.pair(ours, theirs, PLACE);
    else if (ours ?? theirs) pairing.exclude(present(ours ?? theirs));
  }
  const exact = new ExactMatcher(pairing, new Hashes(pairing, size));
  exact.byIds();
  exact.descend();
  return withParts(pairing);
}

function withParts(pairing: Pairing): Pairing {
  for (const node of pairing.left.nodes) {
    const partner = node.children.length ? pairing.partner(node) : undefined;
    if (partner) pairParts(pairing, node, partner);
  }
  return pairing;
}
