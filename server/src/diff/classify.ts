import type { Side } from "../match/types";
import { groupBy, isDefined, present } from "../model/collections";
import { isPart, ownerOf, type Feature } from "../model/types";
import type { Change, Difference, Matched } from "./types";

export type Group = [Change, ...Change[]];

/** Puts changes into one difference where taking only some of them would write nonsense. */
export function fold(changes: readonly Change[], side: Side): Group[] {
  if (changes.length < 2) return changes.map((change) => [change]);
  const moved = new Set(changes.flatMap(({ kind, match }) => (kind === "move" ? [match] : [])));
  const topicOf = (change: Change): string | undefined => {
    const node = present(change.match[side] ?? change.match.base);
    if (moved.has(change.match)) return `move ${change.match.index}`;
    if (change.kind === "tag" || (change.kind === "slot" && change.feature.role === "type" && !isPart(node)))
      return "type";
    if (change.kind === "slot" && isPart(node)) return `part ${change.match.index}`;
    if (change.kind === "slot" && /id$/.test(change.feature.role)) return "id";
    const feature = change.kind === "slot" ? change.feature : change.kind === "item" ? change.list.feature : undefined;
    if (feature) return `feature ${feature.sameAs}`;
    if (change.kind === "lines" || change.kind === "reorder" || change.kind === "path") return undefined;
    return node.parent?.kind === "file" ? undefined : `feature ${node.feature.sameAs}`;
  };
  // One feature can be an attribute on one side and children on the other.
  const formOf = ({ kind, match }: Change): string =>
    kind === "slot" || kind === "item" ? "" : present(match[side] ?? match.base).feature.name;
  const topics = groupBy(changes, topicOf);
  for (const [topic, group] of topics) {
    const isFeature = topic.startsWith("feature ");
    const isReplaced = isFeature && group.length === 2 && group.every((change) => isSingleValue(change, side));
    if (isFeature && !isReplaced && new Set(group.map(formOf)).size < 2) topics.delete(topic);
  }
  return changes
    .map((change): Group | undefined => {
      const group = topics.get(topicOf(change) ?? "");
      return !group ? [change] : group[0] === change ? (group as Group) : undefined;
    })
    .filter(isDefined);
}

function isSingleValue({ kind, match }: Change, side: Side): boolean {
  const node = present(match[side] ?? match.base);
  return (kind === "insert" || kind === "remove") && node.kind === "value" && !node.feature.many;
}

/** The feature that a change is a change of: a slot's own, or the one that holds a node. */
export function featureIn(change: Change, side: Side): Feature {
  const node = present(change.match[side] ?? change.match.base);
  if (change.kind === "item") return change.list.feature;
  if (isPart(node)) return node.feature;
  return change.kind === "slot" ? change.feature : change.kind === "lines" ? change.lines.feature : node.feature;
}

const KINDS = { insert: "add", remove: "delete", move: "move", reorder: "move" } as const;

export function classify(
  matched: Matched,
  group: Group,
  side: Side,
): Pick<Difference, "kind" | "category" | "element"> {
  const first = group[0];
  const node = present(first.match[side] ?? first.match.base);
  const feature = featureIn(first, side);
  const action = first.kind === "item" ? first.action : first.kind === "path" ? "move" : first.kind;
  const isStructural = action === "insert" || action === "remove" || action === "move" || action === "reorder";
  const isWhole = action === "move" || (group.length === 1 && !isSingleValue(first, side));
  const isChildForm = group.length > 1 && (first.kind === "insert" || first.kind === "remove");
  return {
    kind: isStructural && isWhole ? KINDS[action] : "change",
    category: action === "reorder" && !feature.ordered ? "order" : node.layout || feature.layout ? "layout" : "content",
    element: matched.matching.of(isChildForm ? present(node.parent) : ownerOf(node)),
  };
}
