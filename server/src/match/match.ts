// Runs the stages that pair elements, and joins their pairs into matches over all versions.
import { lastAtOrBefore, present, type Mutable } from "../base/collections";
import { counterpartUnder } from "../model/skipping";
import { isWithin, type Model, type ModelNode } from "../model/types";
import { ExactMatcher } from "./exact";
import { pairFiles, pairRoots } from "./files";
import { Hashes } from "./hash";
import { Pairing, PLACE } from "./pairing";
import { pairParts } from "./parts";
import { RuleMatcher } from "./rules";
import { pairSameAdditions } from "./same-additions";
import { SimilarMatcher } from "./similar";
import { SkippedMatch } from "./skipped-match";
import type { MappedGroup, Match, Matching, MatchOptions, Side, Version } from "./types";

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
  if (toOurs) {
    pairAlikeRetyped(toOurs, toTheirs, size);
    pairAlikeRetyped(toTheirs, toOurs, size);
  }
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
  for (const node of base.mayDiffer) record(node, toOurs ? toOurs.partner(node) : node, toTheirs.partner(node));
  for (const node of ours.mayDiffer) if (!places[node.index]) record(undefined, node, across?.partner(node));
  for (const node of theirs.mayDiffer) if (!places[node.index]) record(undefined, undefined, node);

  /** What the sides added, in order, and for each the index of the base's node that it comes before. */
  const added: { match: Match; before: number }[] = [];
  /** A skipped node's match is made when it is asked for, with the index that has been kept for it. */
  const readSkipped = (node: ModelNode): Match => {
    const outer = of(present(node.parent));
    const inBase = present(counterpartUnder(outer.base, node));
    const index = inBase.index + 1 + lastAtOrBefore(added, inBase.index, ({ before }) => before);
    places[inBase.index] ||= recorded.push(new SkippedMatch(index, outer, inBase)) - 1;
    return present(recorded[(places[node.index] = places[inBase.index] ?? 0)]);
  };
  const of = (node: ModelNode): Mutable<Match> => recorded[places[node.index] ?? 0] ?? readSkipped(node);
  const mayDiffer: Match[] = [];
  // Moves can chain into a walk far deeper than any one version, so it keeps its own stack.
  const pending = [of(base.root)];
  const visit = (children: readonly ModelNode[] = []): void => {
    for (let at = children.length - 1; at >= 0; at--) {
      const child = present(children[at]);
      const next = of(child);
      if ((next.base ?? next.ours ?? next.theirs) === child) pending.push(next);
    }
  };
  let passed = 0;
  for (let match = pending.pop(); match; match = pending.pop()) {
    if (match.index >= 0) continue;
    // Additions follow all that the base has in their parent.
    const around = match.base ? undefined : of(present((match.ours ?? match.theirs)?.parent)).base;
    passed = match.base?.index ?? (around ? around.index + around.extent : passed);
    match.index = passed + added.length;
    if (!match.base) added.push({ match, before: passed });
    mayDiffer.push(match);
    visit(match.theirs?.childrenThatMayDiffer);
    if (match.ours !== match.base) visit(match.ours?.childrenThatMayDiffer);
    visit(match.base?.childrenThatMayDiffer);
  }
  const count = base.root.extent + added.length;
  const at = (index: number): Match | undefined => {
    const last = lastAtOrBefore(added, index, ({ match }) => match.index);
    if (added[last]?.match.index === index) return added[last].match;
    const wanted = index - last - 1;
    let node = index < count ? base.root : undefined;
    while (node && node.index !== wanted)
      node = node.children[lastAtOrBefore(node.children, wanted, (child) => child.index)];
    return node && of(node);
  };
  return { root: of(base.root), mayDiffer, size: count, groups, of, at };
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

/** Where one side's element is the base's with another type, so is the other side's of that type in the same place. */
function pairAlikeRetyped(pairing: Pairing, other: Pairing, size: number): void {
  const before = pairing.size;
  for (const node of pairing.freeIn(pairing.left)) {
    const type = node.feature.many ? undefined : other.partner(node)?.type;
    const siblings = type && type !== node.type ? pairing.partner(present(node.parent))?.children : undefined;
    const alike = pairing
      .freeElements(siblings ?? [])
      .find((one) => one.type === type && one.feature.name === node.feature.name);
    if (alike && !pairing.idsDiffer(node, alike)) pairing.pair(node, alike, PLACE);
  }
  if (pairing.size === before) return;
  new ExactMatcher(pairing, new Hashes(pairing, size)).descend();
  withParts(pairing);
}

/** What both sides added is the same only by id, key or equal content: two alike additions are still two. */
function pairAdditions(pairing: Pairing, size: number, toOurs: Pairing, toTheirs: Pairing): Pairing {
  for (const node of toOurs.left.mayDiffer) {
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
    pairSameAdditions(pairing);
    rules.byEquals();
  }
  return withParts(pairing);
}

function withParts(pairing: Pairing): Pairing {
  for (const node of pairing.left.mayDiffer) {
    const partner = node.childrenThatMayDiffer.length ? pairing.partner(node) : undefined;
    if (partner) pairParts(pairing, node, partner);
  }
  return pairing;
}
