// Tells a file that has moved from one that only went along with the owner of its folder.
import type { Matching } from "../../match/types";
import { placeOf } from "../../model/folders";
import type { ModelNode } from "../../model/types";

/** Whether two versions of a file have the same place. */
export function samePlaceOfFile(matching: Matching, a: ModelNode, b: ModelNode): boolean {
  const [from, to] = [placeOf(a), placeOf(b)];
  if (from && to && matching.of(from.owner) === matching.of(to.owner)) return from.rest === to.rest;
  // At the same path, it has still left an owner that went elsewhere, or joined one that came from elsewhere.
  const isAlsoIn = (owner: ModelNode | undefined, file: ModelNode): boolean => {
    const { base, ours, theirs } = owner ? matching.of(owner) : {};
    return [base, ours, theirs].some((version) => version && modelOf(version) === file.parent);
  };
  return a.file?.path === b.file?.path && !isAlsoIn(from?.owner, b) && !isAlsoIn(to?.owner, a);
}

function modelOf(node: ModelNode): ModelNode {
  return node.parent ? modelOf(node.parent) : node;
}
