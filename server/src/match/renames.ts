import { groupBy, isDefined, obtain, only } from "../base/collections";
import { findName } from "../model/keys";
import type { ModelNode } from "../model/types";

/**
 * Finds containers whose name has passed to a sibling, as when `Group1` becomes `Group2` and `Group2` becomes `Group3`.
 * A name is only doubted when all the evidence is against it: its two bearers share no member, the members of the
 * old one are now in one other sibling, and those of the new one were in one other sibling before.
 */
export function passedOnNames(
  left: readonly ModelNode[],
  right: readonly ModelNode[],
  namesakes: readonly (readonly [ModelNode, ModelNode])[],
): [ModelNode, ModelNode][] {
  // Each of the two must have a sibling to pass its members to.
  if (left.length < 2 || right.length < 2) return [];
  const members = new Map<ModelNode, Set<string>>();
  const membersOf = (node: ModelNode): Set<string> =>
    obtain(members, node, () => new Set(node.children.map(memberName).filter(isDefined)));
  const indexes = new Map<readonly ModelNode[], Map<string, { owner: ModelNode }[]>>();

  const heirOf = (node: ModelNode, among: readonly ModelNode[]): ModelNode | undefined => {
    const index = obtain(indexes, among, () =>
      groupBy(
        among.flatMap((owner) => [...membersOf(owner)].map((name) => ({ owner, name }))),
        ({ name }) => name,
      ),
    );
    const votes = groupBy(membersOf(node), (name) => only(index.get(name))?.owner);
    const holdsMost = ([owner, { length }]: [ModelNode, string[]]): boolean =>
      owner.type === node.type && 2 * length > Math.max(membersOf(node).size, membersOf(owner).size);
    return [...votes].find(holdsMost)?.[0];
  };

  return namesakes.flatMap(([old, now]): [ModelNode, ModelNode][] => {
    if (old.children.length === 0 || now.children.length === 0) return [];
    const first = old.children.find(memberName);
    const name = first && memberName(first);
    if (name === undefined || now.children.some((child) => memberName(child) === name)) return [];
    if ([...membersOf(old)].some((member) => membersOf(now).has(member))) return [];
    const [went, came] = [heirOf(old, right), heirOf(now, left)];
    return went && came
      ? [
          [old, went],
          [came, now],
        ]
      : [];
  });
}

function memberName(node: ModelNode): string | undefined {
  return node.kind === "element" && node.feature.many && !node.feature.fixed ? findName(node)?.slot.text : undefined;
}
