// Blended class diagrams.
import { lazily, obtain } from "../../../base/collections";
import { isShown } from "../../../diff/post-process";
import { isOfElement, subjectOf } from "../../../diff/subject";
import type { Comparison } from "../../../diff/types";
import { allMatches, VERSIONS, type Match, type Version } from "../../../match/types";
import { elementsAt } from "../../../model/feature-paths";
import { descendants } from "../../../model/types";
import type { Diagram, Part } from "../../../protocol";
import { Review } from "../../rows/review";
import { isOfClass, Marks, newestLabel, ruleOf, upwards, type Picture } from "./parts";

const CHANGED_PER_PICTURE = 25;
const MAX_NEIGHBOURS = 35;
const MAX_MEMBERS = 12;

interface Relation {
  readonly match: Match;
  readonly from: Match;
  readonly to: Match;
  readonly inherits: boolean;
  readonly versions: Set<Version>;
}

/** For formats without coordinates: the changed classes and their neighbours, a few to each picture. */
export function classPictures(review: Review): Picture[] {
  const { comparison } = review;
  const isNode = (match: Match): boolean => !ruleOf(match)?.views && isOfClass(match, ruleOf(match)?.nodes);
  const ownerOf = (match: Match): Match | undefined => [...upwards(comparison, match)].find(isNode);
  const relations = lazily(() => relationsIn(comparison, isNode, ownerOf));
  const byNode = new Marks(review, isNode);
  const changed = new Set(byNode.changed);
  // The classes in a package that is added or deleted have no differences of their own.
  for (const one of comparison.differences.filter(
    (difference) => isShown(difference) && ruleOf(difference.element) && !ownerOf(difference.element),
  )) {
    const inside =
      isOfElement(one) && one.kind !== "move"
        ? descendants(subjectOf(one)).map((node) => comparison.matching.of(node))
        : [];
    for (const match of inside) if (isNode(match)) changed.add(match);
  }
  const all = [...changed];
  return Array.from({ length: Math.ceil(all.length / CHANGED_PER_PICTURE) }, (_, page): Picture => {
    const start = page * CHANGED_PER_PICTURE;
    const own = new Set(all.slice(start, start + CHANGED_PER_PICTURE));
    return {
      id: `classes${page}`,
      label: all.length > own.size ? `Changed classes ${start + 1} to ${start + own.size}` : "Changed classes",
      shows: (element) => own.has(ownerOf(element) ?? element),
      draw: () => draw(review, own, relations(), byNode),
    };
  });
}

function draw(
  review: Review,
  changed: ReadonlySet<Match>,
  relations: readonly Relation[],
  byNode: Marks,
): Pick<Diagram, "nodes" | "edges"> {
  const { matching } = review.comparison;
  const touching = relations.filter(({ from, to }) => changed.has(from) || changed.has(to));
  const drawn = new Set(
    [...new Set([...changed, ...touching.flatMap(({ from, to }) => [to, from])])].slice(
      0,
      changed.size + MAX_NEIGHBOURS,
    ),
  );
  const membersOf = (match: Match): Match[] => {
    const nodes = VERSIONS.toReversed().flatMap((version) =>
      (ruleOf(match)?.members ?? []).flatMap((path) => (match[version] ? elementsAt(match[version], path) : [])),
    );
    return [...new Set(nodes.map((node) => matching.of(node)))];
  };
  const members = new Map([...changed].map((match) => [match, membersOf(match)]));
  const edges = touching.filter(({ from, to }) => drawn.has(from) && drawn.has(to));
  const small = new Set([
    ...[...members.values()].flat(),
    ...edges.map(({ match }) => match).filter((match) => !drawn.has(match)),
  ]);
  const byMember = new Marks(review, (match) => small.has(match));
  return {
    nodes: [...drawn].map((match) => ({
      id: `n${match.index}`,
      ...byNode.partOf([match], newestLabel(match)),
      members: fewest(
        (members.get(match) ?? []).map((member) => byMember.partOf([member], newestLabel(member))),
        `e${match.index}`,
      ),
    })),
    edges: edges.map(({ match, from, to, inherits, versions }) => ({
      ...byMember.partOf([match], inherits ? "" : newestLabel(match), (version) => versions.has(version)),
      from: `n${from.index}`,
      to: `n${to.index}`,
      points: [],
      inherits,
    })),
  };
}

/** Unchanged members give way first. */
function fewest(members: readonly Part[], key: string): readonly Part[] {
  if (members.length <= MAX_MEMBERS) return members;
  const kept = new Set(
    members.toSorted((a, b) => Number(a.mark === "same") - Number(b.mark === "same")).slice(0, MAX_MEMBERS - 1),
  );
  return [
    ...members.filter((one) => kept.has(one)),
    { label: `and ${members.length - kept.size} more`, mark: "same", key },
  ];
}

function relationsIn(
  { matching }: Comparison,
  isNode: (match: Match) => boolean,
  ownerOf: (match: Match) => Match | undefined,
): Relation[] {
  const found = new Map<string, Relation>();
  for (const match of allMatches(matching)) {
    for (const rule of ruleOf(match)?.edges.filter((edge) => isOfClass(match, edge.class)) ?? []) {
      for (const version of VERSIONS) {
        const ends = (path: string | undefined): Match[] =>
          match[version] ? elementsAt(match[version], path).map((node) => matching.of(node)) : [];
        const from = rule.from ? ends(rule.from)[0] : ownerOf(match);
        // Where one path gives both ends, as for an association, the first is the start.
        for (const to of ends(rule.to).slice(rule.from === rule.to ? 1 : 0)) {
          if (!from || !isNode(from) || !isNode(to)) continue;
          const create = (): Relation => ({ match, from, to, inherits: rule.inherits ?? false, versions: new Set() });
          obtain(found, `${match.index} ${from.index} ${to.index}`, create).versions.add(version);
        }
      }
    }
  }
  return [...found.values()];
}
