import { lastAtOrBefore, obtain, present, type Mutable } from "../model/collections";
import { extentOf, isWithin, type Model, type ModelNode } from "../model/types";
import { ExactMatcher } from "./exact";
import { pairFiles, pairRoots } from "./files";
import { Hashes } from "./hash";
import { Pairing, PLACE } from "./pairing";
import { pairParts } from "./parts";
import { RuleMatcher } from "./rules";
import { SimilarMatcher } from "./similar";
import { TwinMatch } from "./twin";
import {
  anyNode,
  type MappedGroup,
  type Match,
  type Matching,
  type MatchOptions,
  type Side,
  type Version,
} from "./types";

/** In a two-way comparison, `ours` is the same object as `base`. */
export type Sides = Readonly<Record<Version, Model>>;

/** The elements that alone are compared. */
export type Focus = Readonly<Record<Version, ModelNode>>;

export function matchModels(sides: Sides, size: number, options: MatchOptions, focus?: Focus): Matching {
  const { base, ours, theirs } = sides;
  const groups: MappedGroup[] = [];
  const pairWith = (side: Side): Pairing => {
    const pairing = new Pairing(base, sides[side], size, options);
    groups.push(...pairVersions(pairing, size, focus && [focus.base, focus[side]]));
    return pairing;
  };
  const toOurs = ours === base ? undefined : pairWith("ours");
  const toTheirs = pairWith("theirs");
  const across = toOurs && pairAdditions(new Pairing(ours, theirs, size, options, true), size, toOurs, toTheirs);

  const recorded: (Mutable<Match> | undefined)[] = [undefined];
  const places = new Int32Array(size);
  const record = (
    inBase: ModelNode | undefined,
    inOurs: ModelNode | undefined,
    inTheirs: ModelNode | undefined,
  ): Mutable<Match> => {
    const match = {
      index: -1,
      base: inBase,
      ours: inOurs,
      theirs: inTheirs,
      oursReason: inOurs && (inBase ? toOurs : across)?.reason(inOurs),
      theirsReason: inTheirs && (inBase ? toTheirs : across)?.reason(inTheirs),
    };
    const place = recorded.push(match) - 1;
    if (inBase) places[inBase.index] = place;
    if (inOurs) places[inOurs.index] = place;
    if (inTheirs) places[inTheirs.index] = place;
    return match;
  };
  for (const node of base.awake) record(node, toOurs ? toOurs.partner(node) : node, toTheirs.partner(node));
  for (const node of ours.awake) if (!places[node.index]) record(undefined, node, across?.partner(node));
  for (const node of theirs.awake) if (!places[node.index]) record(undefined, undefined, node);

  /** Within twins, a match is made when it is asked for, with the index that has been kept for it. */
  const woken = new Map<number, TwinMatch>();
  const wake = (node: ModelNode): TwinMatch => {
    const parent = present(node.parent);
    const outer = of(parent);
    const index = outer.index + node.index - parent.index;
    const match = obtain(woken, index, () => new TwinMatch(index, outer, node.position));
    places[node.index] = recorded.push(match) - 1;
    return match;
  };
  const of = (node: ModelNode): Mutable<Match> => recorded[places[node.index] ?? 0] ?? wake(node);
  const awake: Match[] = [];
  let count = 0;
  // Moves can chain into a walk far deeper than any one version, so it keeps its own stack.
  const pending = [of(base.root)];
  const visit = (parent: ModelNode | undefined): void => {
    for (let at = (parent?.children.length ?? 0) - 1; at >= 0; at--) {
      const child = present(parent?.children[at]);
      const next = of(child);
      if ((next.base ?? next.ours ?? next.theirs) === child) pending.push(next);
    }
  };
  for (let match = pending.pop(); match; match = pending.pop()) {
    if (match.index >= 0) continue;
    match.index = count;
    count += extentOf(anyNode(match));
    awake.push(match);
    if (match.base?.dormant) continue;
    visit(match.theirs);
    if (match.ours !== match.base) visit(match.ours);
    visit(match.base);
  }
  const at = (index: number): Match | undefined => {
    let match = index < count ? awake[lastAtOrBefore(awake, index, (one) => one.index)] : undefined;
    while (match?.base && match.index !== index) {
      const { children, index: first } = match.base;
      match = of(present(children[lastAtOrBefore(children, first + index - match.index, (child) => child.index)]));
    }
    return match;
  };
  return { root: of(base.root), awake, size: count, groups, of, at };
}

function pairVersions(pairing: Pairing, size: number, focus?: readonly [ModelNode, ModelNode]): MappedGroup[] {
  const rules = new RuleMatcher(pairing);
  pairing.pair(pairing.left.root, pairing.right.root, PLACE);
  pairFiles(pairing);
  if (focus) pairing.pair(...focus, { by: "choice" });
  rules.byChoice();
  const pairAll = (): void => pairElements(pairing, rules, new Hashes(pairing, size));
  if (focus) {
    const all = [...pairing.left.nodes, ...pairing.right.nodes];
    const isInside = (node: ModelNode): boolean => focus.some((top) => isWithin(node, top));
    pairing.without(
      all.filter((node) => !isInside(node)),
      pairAll,
    );
    pairing.revisit();
    pairing.without(all.filter(isInside), pairAll);
  } else pairAll();
  withParts(pairing);
  return rules.groups;
}

/** Rules and heuristics take turns, since each can pair the owners or the targets that the other goes by. */
function pairElements(pairing: Pairing, rules: RuleMatcher, hashes: Hashes): void {
  const exact = new ExactMatcher(pairing, hashes);
  const { governed } = rules;
  const guess = (): void => {
    exact.byIds();
    const open = exact.descend();
    exact.moved();
    new SimilarMatcher(pairing, hashes, exact).run([...open, ...exact.descend()]);
  };
  rules.byEquals();
  for (let before = -1; before < pairing.size;) {
    if (!pairing.options.rules?.strict) pairing.without(governed, guess);
    before = pairing.size;
    rules.byEquals();
    if (before === pairing.size) rules.byRelaxed();
    if (before === pairing.size) pairFreeRoots(pairing);
  }
}

/** A file has one root, so two versions of it are the same even where no rule says so. */
function pairFreeRoots(pairing: Pairing): void {
  for (const file of pairing.left.root.children) {
    const [a, b] = [file, pairing.partner(file)].map((node) => pairing.freeElements(node?.children ?? [])[0]);
    if (a && b) pairRoots(pairing, a, b);
  }
}

/** What both sides added is the same only by id, key or equal content: two alike additions are still two. */
function pairAdditions(pairing: Pairing, size: number, toOurs: Pairing, toTheirs: Pairing): Pairing {
  for (const node of toOurs.left.awake) {
    if (node.dormant) continue;
    const [ours, theirs] = [toOurs.partner(node), toTheirs.partner(node)];
    if (ours && theirs) pairing.pair(ours, theirs, PLACE);
    else if (ours ?? theirs) pairing.exclude(present(ours ?? theirs));
  }
  const exact = new ExactMatcher(pairing, new Hashes(pairing, size));
  const rules = new RuleMatcher(pairing);
  pairFiles(pairing);
  for (let before = -1; before < pairing.size;) {
    rules.byEquals();
    exact.byIds();
    exact.descend();
    before = pairing.size;
    rules.byEquals();
  }
  return withParts(pairing);
}

function withParts(pairing: Pairing): Pairing {
  for (const node of pairing.left.awake) {
    const partner = !node.dormant && node.children.length ? pairing.partner(node) : undefined;
    if (partner) pairParts(pairing, node, partner);
  }
  return pairing;
}
