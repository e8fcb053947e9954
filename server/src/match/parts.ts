// Pairs the values, comments and text within paired elements.
import { groupBy, only } from "../base/collections";
import { slotText } from "../model/keys";
import { haveOneSkippedTarget } from "../model/skipping";
import { contentOf, isPart, type ModelNode } from "../model/types";
import { alignChildren } from "./exact";
import { PLACE, type Pairing } from "./pairing";
import { textLikeness } from "./similarity";
import type { Reason } from "./types";

const MAX_PROSE_PAIRS = 100;
const ALIKE_PROSE = 0.7;
const VALUE: Reason = { by: "value" };

/** Pairs values, notes and text. They come last, since a reference is known by its target's partner. */
export function pairParts(pairing: Pairing, left: ModelNode, right: ModelNode): void {
  const { acrossSides } = pairing;
  const isFreePart = (node: ModelNode): boolean => isPart(node) && pairing.isFree(node);
  if (!left.childrenThatMayDiffer.some(isFreePart) || !right.childrenThatMayDiffer.some(isFreePart)) return;
  const saying = (node: ModelNode): string | undefined => {
    if (!isPart(node)) return undefined;
    const content = contentOf(node);
    // Both sides may write the same remark above different elements.
    const next = acrossSides && node.kind === "note" ? node.parent?.children[node.position + 1] : undefined;
    return `${pairing.featureOf(node)} ${next?.kind === "element" ? pairing.identify(next) : ""}\0${content ? slotText(content, (target) => pairing.identify(target)) : ""}`;
  };
  const [own, other] = [only(left.children), only(right.children)];
  if (own && other && (isSameLink(own, other) || saying(own) === saying(other))) return pairing.pair(own, other, VALUE);
  alignChildren(pairing, left, right, saying, VALUE);
  if (!left.childrenThatMayDiffer.some(isFreePart)) return;

  // What is left is a changed value if it is alone in its feature, or a changed note or prose if it is alone at its place.
  const places = (parent: ModelNode): Map<string, ModelNode[]> => {
    let anchor = -1;
    return groupBy(parent.children, (node) => {
      if (!pairing.isFree(node)) anchor = pairing.identify(node);
      else if (node.kind === "note" || node.kind === "text") {
        return acrossSides && node.type.name !== "#doctype" ? undefined : `${pairing.featureOf(node)} ${anchor}`;
      } else if (!node.feature.many) return pairing.featureOf(node);
      else if (!acrossSides && isProse(node)) return `${pairing.featureOf(node)} ${anchor}`;
      return undefined;
    });
  };
  const rights = places(right);
  for (const [place, group] of places(left)) {
    const others = rights.get(place) ?? [];
    const [a, b] = [only(group), only(others)];
    if (a && b && a.kind === b.kind && isPart(a)) pairing.pair(a, b, PLACE);
    else if (group.length * others.length <= MAX_PROSE_PAIRS)
      pairProse(pairing, group.filter(isProse), others.filter(isProse));
  }
}

function isSameLink(a: ModelNode, b: ModelNode): boolean {
  const [own, other] = [only(contentOf(a)?.values), only(contentOf(b)?.values)];
  return a.feature === b.feature && own !== undefined && other !== undefined && haveOneSkippedTarget(own, other);
}

/** Of several texts that changed at one place, each goes with the one most like it. */
function pairProse(pairing: Pairing, left: readonly ModelNode[], right: readonly ModelNode[]): void {
  const textOf = (node: ModelNode): string => contentOf(node)?.text ?? "";
  const scored = left.flatMap((a) => right.map((b) => ({ a, b, score: textLikeness(textOf(a), textOf(b)) })));
  for (const { a, b, score } of scored.sort((x, y) => y.score - x.score)) {
    if (score >= ALIKE_PROSE && pairing.isFree(a) && pairing.isFree(b)) pairing.pair(a, b, { by: "similarity", score });
  }
}

function isProse(node: ModelNode): boolean {
  const content = node.kind === "value" ? contentOf(node) : undefined;
  return content !== undefined && !content.values && /\S\s+\S/.test(content.text);
}
