// Groups edits into differences, and gives each its kind.
import { groupBy, isDefined, present } from "../../base/collections";
import { matches } from "../../base/patterns";
import type { Side, Version } from "../../match/types";
import { diagramOf } from "../../model/diagrams";
import { contentOf, identityOf, isPart, ownerOf, slotOf, type Feature, type ModelNode } from "../../model/types";
import { looksGenerated } from "../../model/wording";
import type { Difference, Edit, Matched } from "../types";

export type Group = [Edit, ...Edit[]];

/** Puts edits into one difference where taking only some of them would write nonsense. */
export function fold(edits: readonly Edit[], side: Side): Group[] {
  if (edits.length < 2) return edits.map((edit) => [edit]);
  const moved = new Set(edits.flatMap(({ kind, match }) => (kind === "move" ? [match] : [])));
  const topicOf = (edit: Edit): string | undefined => {
    const node = present(edit.match[side] ?? edit.match.base);
    if (moved.has(edit.match)) return `move ${edit.match.index}`;
    if (edit.kind === "tag" || (edit.kind === "slot" && edit.feature.role === "type" && !isPart(node))) return "type";
    if (edit.kind === "slot" && isPart(node)) return `part ${edit.match.index}`;
    if (edit.kind === "slot" && /id$/.test(edit.feature.role)) return "id";
    const feature = edit.kind === "slot" ? edit.feature : edit.kind === "item" ? edit.list.feature : undefined;
    if (feature) return `feature ${feature.sameAs}`;
    if (edit.kind === "lines" || edit.kind === "reorder" || edit.kind === "path") return undefined;
    return node.parent?.kind === "file" ? undefined : `feature ${node.feature.sameAs}`;
  };
  // One feature can be an attribute on one side and children on the other.
  const formOf = ({ kind, match }: Edit): string =>
    kind === "slot" || kind === "item" ? "" : present(match[side] ?? match.base).feature.name;
  const topics = groupBy(edits, topicOf);
  for (const [topic, group] of topics) {
    const isFeature = topic.startsWith("feature ");
    const isReplaced = isFeature && group.length === 2 && group.every((edit) => isSingleValue(edit, side));
    if (isFeature && !isReplaced && new Set(group.map(formOf)).size < 2) topics.delete(topic);
  }
  return edits
    .map((edit): Group | undefined => {
      const group = topics.get(topicOf(edit) ?? "");
      return !group ? [edit] : group[0] === edit ? (group as Group) : undefined;
    })
    .filter(isDefined);
}

function isSingleValue({ kind, match }: Edit, side: Side): boolean {
  const node = present(match[side] ?? match.base);
  return (kind === "insert" || kind === "remove") && node.kind === "value" && !node.feature.many;
}

/** The feature that an edit is an edit of: a slot's own, or the one that holds a node. */
export function featureIn(edit: Edit, side: Side): Feature {
  const node = present(edit.match[side] ?? edit.match.base);
  if (edit.kind === "item") return edit.list.feature;
  if (isPart(node)) return node.feature;
  return edit.kind === "slot" ? edit.feature : edit.kind === "lines" ? edit.lines.feature : node.feature;
}

/** The text that an edit leaves in a version's slot, or in its node if that is only a value. */
export function textAfter(edit: Edit, version: Version): string | undefined {
  const node = edit.match[version];
  return node && (edit.kind === "slot" ? slotOf(node, edit.feature.name) : contentOf(node))?.text;
}

function isStamp(edit: Edit, side: Side): boolean {
  const { stamp, role } = featureIn(edit, side);
  if (edit.kind === "slot" && role.endsWith("id"))
    return looksGenerated(textAfter(edit, side) ?? identityOf(present(edit.match[side])) ?? "");
  if (typeof stamp !== "string") return stamp === true || isInStamp(edit.match[side] ?? edit.match.base);
  const texts = [textAfter(edit, "base"), textAfter(edit, side)].filter(isDefined);
  return texts.length > 0 && texts.every((text) => matches(stamp, text));
}

export function isInStamp(node: ModelNode | undefined): boolean {
  let step = node;
  while (step && step.feature.stamp !== true) step = step.parent;
  return step !== undefined;
}

/** Where only some features of a list have an order, as fields do among Java's members, they have it among themselves. */
function passesNoOrdered({ matching }: Matched, node: ModelNode): boolean {
  const { base } = matching.of(node);
  const { list } = node.feature.rule;
  if (list === undefined || !base) return false;
  if ([...present(node.parent).type.features.values()].every((one) => one.ordered || one.list !== list)) return false;
  return present(node.parent).children.every((other) => {
    const before =
      other.feature.ordered && other.feature.list === node.feature.list ? matching.of(other).base : undefined;
    return !before || before.position < base.position === other.position < node.position;
  });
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
  const isShuffle = action === "reorder" && (!feature.ordered || passesNoOrdered(matched, node));
  const isLayout = node.layout || feature.layout || (first.kind === "reorder" && diagramOf(node) !== undefined);
  return {
    kind: isStructural && isWhole ? KINDS[action] : "change",
    category: isShuffle
      ? "order"
      : group.every((edit) => isStamp(edit, side))
        ? "stamp"
        : isLayout
          ? "layout"
          : "content",
    element: matched.matching.of(isChildForm ? present(node.parent) : ownerOf(node)),
  };
}
