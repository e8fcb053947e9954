// Pairs the nodes of two versions by their place and their key alone. What has moved or is in doubt gets no partner.
import { groupBy, obtain, only, present } from "../../base/collections";
import { findName } from "../../model/keys";
import { firstRootOf } from "../../model/references/resolver";
import { childAt, countChildren, textOfChild } from "../../model/skipping";
import { documentOf, identityOf, isWrapper, type ModelNode } from "../../model/types";
import type { Scope } from "../../syntax/xml/tree";

/** The children of a node that have a partner, each with that. The ones at both ends with the same text are left out. */
export interface Family {
  readonly pairs: readonly (readonly [before: ModelNode, after: ModelNode])[];
  readonly gone: readonly ModelNode[];
  readonly come: readonly ModelNode[];
  /** How many children at the start, and how many at the end, have the same text in both. */
  readonly same: readonly [number, number];
}

export class Counterparts {
  private readonly families = new Map<ModelNode, Family>();
  private readonly partners = new Map<ModelNode, ModelNode>();

  constructor(
    before: ModelNode,
    private readonly top: ModelNode,
  ) {
    this.partners.set(before, top).set(top, before);
  }

  /** For a node of either version. */
  of(node: ModelNode): ModelNode | undefined {
    const { parent, position } = node;
    const other = parent && !this.partners.has(node) ? this.of(parent) : undefined;
    if (!parent || !other) return this.partners.get(node);
    const [first, last] = (this.isAfter(parent) ? this.under(other, parent) : this.under(parent, other)).same;
    const fromEnd = countChildren(parent) - position;
    if (position < first) return childAt(other, position);
    return fromEnd <= last ? childAt(other, countChildren(other) - fromEnd) : this.partners.get(node);
  }

  under(before: ModelNode, after: ModelNode): Family {
    return obtain(this.families, after, () => {
      const family = familyOf(before, after);
      for (const [one, other] of family.pairs) this.partners.set(one, other).set(other, one);
      return family;
    });
  }

  private isAfter(node: ModelNode): boolean {
    return node.parent ? this.isAfter(node.parent) : node === this.top;
  }
}

export function hasSameText(one: ModelNode, other: ModelNode): boolean {
  return one.kind !== "model" && textOf(one) === textOf(other);
}

function textOf(node: ModelNode): string {
  return documentOf(node).text.slice(node.xml?.start, node.xml?.end);
}

function familyOf(before: ModelNode, after: ModelNode): Family {
  const [oldCount, nowCount] = [countChildren(before), countChildren(after)];
  if (hasSameText(before, after)) return { pairs: [], gone: [], come: [], same: [nowCount, 0] };
  const most = after.file ? Math.min(oldCount, nowCount) : 0;
  let [first, last] = [0, 0];
  while (first < most && textOfChild(before, first) === textOfChild(after, first)) first++;
  while (first + last < most && textOfChild(before, oldCount - 1 - last) === textOfChild(after, nowCount - 1 - last))
    last++;
  const between = (parent: ModelNode): ModelNode[] =>
    Array.from({ length: countChildren(parent) - first - last }, (_, at) => present(childAt(parent, first + at)));
  const [olds, nows] = [between(before), between(after)];
  // A path starts at the first root, whichever that is.
  if (isWrapper(after) && keyOfFirstRoot(before) !== keyOfFirstRoot(after))
    return { pairs: [], gone: before.children, come: after.children, same: [0, 0] };
  const [oldByKey, nowByKey] = [groupBy(olds, keyOf), groupBy(nows, keyOf)];
  const pairs = [...nowByKey].flatMap(([key, group]) => {
    const [one, other] = [only(oldByKey.get(key)), only(group)];
    return one && other && meansTheSame(one, other) ? [[one, other] as const] : [];
  });
  const paired = new Set(pairs.flat());
  const isAlone = (node: ModelNode): boolean => !paired.has(node);
  return { pairs, gone: olds.filter(isAlone), come: nows.filter(isAlone), same: [first, last] };
}

function keyOfFirstRoot(wrapper: ModelNode): string | undefined {
  const root = firstRootOf(present(wrapper.parent));
  return root && keyOf(root);
}

function keyOf(node: ModelNode): string {
  if (node.kind === "file") return present(node.file).path;
  // Finding the name may read the child that holds the id.
  const name = node.kind === "element" && node.xmiId === undefined ? findName(node)?.slot.text : undefined;
  return `${node.kind} ${node.feature.name} ${node.type.name} ${identityOf(node) ?? name ?? ""}`;
}

/** Whether the same text below both would say the same. */
function meansTheSame(before: ModelNode, after: ModelNode): boolean {
  if (before.kind === "file") {
    // In other syntaxes, and with entities, the text of a node does not say all about it.
    const [old, now] = [documentOf(before), documentOf(after)];
    return old.text === now.text || [old, now].every(({ table, entities }) => table && entities.size === 0);
  }
  const scopeOf = ({ xml }: ModelNode): Scope | undefined => (xml?.kind === "element" ? xml.scope : undefined);
  const [old, now] = [scopeOf(before), scopeOf(after)];
  if (before.type !== after.type) return false;
  // The parents were found to agree, so only an element that declares something need be looked at.
  if (before.parent && after.parent && old === scopeOf(before.parent) && now === scopeOf(after.parent)) return true;
  const isUsed = (prefix: string): boolean => documentOf(after).text.includes(`${prefix}:`);
  return (
    old?.get("") === now?.get("") &&
    [...(old ?? [])].every(([prefix, uri]) => (now?.has(prefix) ? now.get(prefix) === uri : !isUsed(prefix)))
  );
}
