// Questions about where a matched node stands in each version.
import { present } from "../../base/collections";
import { opposite, type Match, type Side } from "../../match/types";
import { keyOf } from "../../model/keys";
import { identityOf, isWrapper, type Feature, type ModelNode } from "../../model/types";
import type { Edit, Matched } from "../types";
import { changedFeatures } from "./slots";

/** The nodes that an insertion or removal brings or takes: its subtree, less what has a difference of its own. */
export function coveredBy(matched: Matched, { kind, match }: Edit, side: Side): Match[] {
  const covered = [match];
  for (const parent of covered) {
    const children = parent[kind === "insert" ? side : "base"]?.children ?? [];
    const isHollow = kind === "insert" && children.length > 0 && isShell(matched, parent, side);
    for (const node of children) {
      const child = matched.matching.of(node);
      const belongs =
        kind === "insert"
          ? !child.base && (!isHollow || isKey(node))
          : !child[side] && !standsAlone(matched, child, side);
      if (belongs) covered.push(child);
    }
  }
  return covered;
}

export function parentIn({ matching }: Matched, match: Match, version: Side | "base"): Match | undefined {
  const parent = match[version]?.parent;
  return parent && matching.of(parent);
}

/**
 * An added element whose children are additions of their own: the wrapper of several roots,
 * or a mere container that both sides added, such as `extensionElements`.
 */
export function isShell(matched: Matched, match: Match, side: Side): boolean {
  const { ours, theirs } = match;
  if (isWrapper(present(match[side]))) return true;
  if (!ours || !theirs || ours.kind !== "element" || identityOf(ours) !== undefined) return false;
  if (ours.children.length + theirs.children.length === 0 || (keyOf(ours).length > 0 && !ours.feature.fixed))
    return false;
  const parent = parentIn(matched, match, "ours");
  if (!parent || parent !== parentIn(matched, match, "theirs") || !(parent.base ?? isShell(matched, parent, side)))
    return false;
  const holdsOnlyLists = (node: ModelNode): boolean =>
    node.children.every(
      (child) => child.feature.many || isKey(child) || (child.kind === "element" && child.children.length > 0),
    );
  const isWithin = (node: ModelNode, other: Side): boolean =>
    node.children.every((child) => matched.matching.of(child)[other]);
  const addsUp =
    (holdsOnlyLists(ours) && holdsOnlyLists(theirs)) ||
    (ours.children.length !== theirs.children.length && (isWithin(ours, "theirs") || isWithin(theirs, "ours")));
  return addsUp && changedFeatures(matched, ours, theirs).length === 0;
}

/** Whether a value is part of its parent's key, and so cannot be added without it. */
export function isKey(node: ModelNode): boolean {
  return node.kind === "value" && keyOf(present(node.parent)).some((held) => held.node === node);
}

/** Within a deleted subtree, a root, or a node that the other side moved, is deleted by a difference of its own. */
export function standsAlone(matched: Matched, match: Match, side: Side): boolean {
  return isWrapper(present(match.base?.parent)) || isMoved(matched, match, opposite(side));
}

export function isMoved({ matching }: Matched, match: Match, side: Side): boolean {
  const from = match.base;
  const to = match[side];
  if (!from || !to || from === to) return false;
  if (from.parent && to.parent && matching.of(from.parent) !== matching.of(to.parent)) return true;
  return from.feature.name !== to.feature.name && !(from.tagIsType && to.tagIsType);
}

export function samePlace(matched: Matched, match: Match, byTagAlone: boolean): boolean {
  const sameParent = byTagAlone || parentIn(matched, match, "ours") === parentIn(matched, match, "theirs");
  const mayDiffer = !byTagAlone && match.base && match.ours?.tagIsType && match.theirs?.tagIsType;
  return sameParent && (mayDiffer === true || match.ours?.feature.name === match.theirs?.feature.name);
}

/** The URI that a file's root gives each namespace, by its key. */
export function declaredUris({ namespaces }: Matched, file: ModelNode): Map<string, string> {
  const { scope } = present(file.file).document.root;
  return new Map([...scope].map(([prefix, uri]) => [namespaces.keyOf(uri, prefix), uri]));
}

/** The xsi:type that a move writes or leaves out, because only one of the two places implies the type. */
export function typeOfMove(matched: Matched, match: Match, side: Side): Feature[] {
  const [from, to] = [match.base, match[side]].map((node) =>
    node?.slots.find(({ feature }) => feature.role === "type"),
  );
  const written = from && to ? undefined : (from ?? to);
  const isNewFeature = match.base?.feature.name !== match[side]?.feature.name || match.base?.type === match[side]?.type;
  return written && isNewFeature && isMoved(matched, match, side) ? [written.feature] : [];
}
