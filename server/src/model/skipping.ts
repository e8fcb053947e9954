// In a large model, subtrees whose text is the same in all versions are skipped: no node is made for them until
// something asks for one. Other stages go through this file, `childrenThatMayDiffer` and `mayDiffer`. All of these
// give right answers whether or not anything is skipped.
import { lastAtOrBefore, present } from "../base/collections";
import type { Model, ModelNode, Slot, Value } from "./types";

/** Of a node whose start tag is the same text in all versions, none. */
export function slotsThatMayDiffer(node: ModelNode): readonly Slot[] {
  return node.skipsSlots ? [] : node.slots;
}

/** Tells that without looking for the target. */
export function haveOneSkippedTarget(a: Value, b: Value): boolean {
  return a.targetIsSkipped === true && b.targetIsSkipped === true && a.plain === b.plain;
}

export function skipsAnything({ ancestors }: Model): boolean {
  return ancestors.length > 0;
}

/** The elements around what is skipped, which were found to be the same in two versions while it was looked for. */
export function pairsByText(left: Model, right: Model, take: (a: ModelNode, b: ModelNode) => void): void {
  left.ancestors.forEach((node, at) => take(node, present(right.ancestors[at])));
}

/** For a skipped node, the same one under another version of its parent. */
export function counterpartUnder(parent: ModelNode | undefined, node: ModelNode): ModelNode | undefined {
  return parent?.skippedChildren?.withRank(present(node.parent?.skippedChildren).rankAt(node.position));
}

/** By the position of each child of `parent`: for a skipped one, its position under another version of the parent. */
export function skippedPositionsIn(other: ModelNode, parent: ModelNode): (number | undefined)[] {
  const own = parent.skippedChildren?.positions ?? [];
  const others = other.skippedChildren?.positions;
  const positions: (number | undefined)[] = new Array<undefined>(own.length + parent.childrenThatMayDiffer.length);
  own.forEach((position, rank) => (positions[position] = others?.[rank]));
  return positions;
}

/** The last child that starts at or before an offset in the text. No other skipped child is read for it. */
export function childAround(
  { skippedChildren, childrenThatMayDiffer: read }: ModelNode,
  offset: number,
): ModelNode | undefined {
  return skippedChildren
    ? skippedChildren.around(offset)
    : read[lastAtOrBefore(read, offset, ({ xml }) => xml?.start ?? 0)];
}

/** The innermost node whose text has an offset. */
export function nodeAround(top: ModelNode, offset: number): ModelNode {
  let node = top;
  for (
    let child = childAround(node, offset);
    child && offset < present(child.xml).end;
    child = childAround(node, offset)
  )
    node = child;
  return node;
}

export function skipsChildren(node: ModelNode): boolean {
  return node.skippedChildren !== undefined;
}

export function skipsBelow(node: ModelNode): boolean {
  return skipsChildren(node) || node.childrenThatMayDiffer.some(skipsBelow);
}

/** Its children, less skipped ones that do not pass a test of their tag and of whether they hold nothing else. */
export function childrenWhere(node: ModelNode, test: (tag: string, isLeaf: boolean) => boolean): readonly ModelNode[] {
  return node.skippedChildren?.where(test) ?? node.childrenThatMayDiffer;
}

/** No other skipped child is read for it. */
export function childAt(node: ModelNode, position: number): ModelNode | undefined {
  return node.skippedChildren ? node.skippedChildren.at(position) : node.childrenThatMayDiffer[position];
}

export function countChildren(node: ModelNode): number {
  return node.skippedChildren?.count ?? node.childrenThatMayDiffer.length;
}

/** The text of a child, for which no node is made. */
export function textOfChild(node: ModelNode, position: number): string {
  if (node.skippedChildren) return node.skippedChildren.textAt(position);
  const { xml, file } = present(node.childrenThatMayDiffer[position]);
  return present(file).document.text.slice(xml?.start, xml?.end);
}
