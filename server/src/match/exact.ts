// Pairs elements by ids, keys and equal content.
import { groupBy, lazily, present } from "../base/collections";
import { normalName } from "../base/patterns";
import { pairEqual } from "../base/sequence";
import { findName, findValue, keyOf, keyText } from "../model/keys";
import { isJava } from "../model/references/java-types";
import { fileOf, identityOf, type ModelNode } from "../model/types";
import { pairRoots } from "./files";
import { pairWithinGaps } from "./gaps";
import { hashText, mix, type Hashes } from "./hash";
import { plainJavaKey } from "./java-keys";
import { ID, KEY, PLACE, SUBTREE, WORLDWIDE_ID, XMI_ID, type KeyOf, type Pairing } from "./pairing";
import { passedOnNames } from "./renames";
import type { Reason } from "./types";

const MEMBERS: Reason = { by: "members" };

/** Pairs some of the free children of two parents. */
type Stage = (
  left: readonly ModelNode[],
  right: readonly ModelNode[],
  leftParent: ModelNode,
  rightParent: ModelNode,
) => void;

/** The stages that need no judgement: ids, keys, equal subtrees and places that hold one child. */
export class ExactMatcher {
  private readonly idsAreGlobal = lazily(() =>
    [this.pairing.left, this.pairing.right].every(({ mayDiffer: nodes }) =>
      [...groupBy(nodes, ({ xmiId }) => xmiId).values()].every((group) => group[0]?.file === group.at(-1)?.file),
    ),
  );
  private readonly idOf: KeyOf = (node) => this.pairing.idOf(node);
  private readonly stages: readonly Stage[] = [
    (left, right) => left.some(hasId) && this.unique(left, right, this.idOf, ID),
    (left, right) => this.byKey(left, right),
    (left, right) => left.some(mayHaveMark) && this.unique(left, right, lastingMark, ID),
    (left, right) => this.byNormalName(left, right),
    (left, right, leftParent, rightParent) => this.bySubtree(leftParent, rightParent, left, right),
    (left, _, leftParent, rightParent) => left.some(hasId) && this.aligned(leftParent, rightParent, this.idOf, ID),
    (left, right) => this.byKey(left, right),
    (left, right, leftParent) => this.byPlace(leftParent, left, right),
    (left, right) => this.byNameAndType(left, right),
    (left, _, leftParent, rightParent) =>
      !this.pairing.acrossSides &&
      left.some(({ feature }) => feature.rule.byPlace) &&
      pairWithinGaps(this.pairing, leftParent, rightParent),
  ];
  /** The number of pairs when moves were last looked for. */
  private movedAt = -1;

  constructor(
    private readonly pairing: Pairing,
    private readonly hashes: Hashes,
  ) {}

  byIds(): void {
    const { pairing } = this;
    const { ignoreXmiIds, ignoreIdAttributes } = pairing.options;
    let [lefts = [], rights = []] = [pairing.left, pairing.right].map((side) => pairing.freeIn(side).filter(hasId));
    // Two files may well use one id, so it is looked for in the same file first.
    const stage = (idOf: KeyOf, reason: Reason): void => {
      [lefts, rights] = [pairing.freeElements(lefts), pairing.freeElements(rights)];
      const [left = [], right = []] = [lefts, rights].map((nodes) => nodes.filter((node) => idOf(node) !== undefined));
      if (left.length === 0 || right.length === 0) return;
      const [own, others] = [left, right].map((nodes) => groupBy(nodes, ({ file }) => file));
      for (const node of pairing.left.root.children) {
        const other = pairing.partner(node)?.file;
        if (other) this.unique(own?.get(present(node.file)) ?? [], others?.get(other) ?? [], idOf, reason, true);
      }
      if (!pairing.left.root.children[0]?.file?.inSet) return;
      for (const [a, b] of pairing.uniquePairs(left, right, idOf))
        if (this.mayShareId(a, b)) pairing.pair(a, b, reason);
    };
    if (!ignoreXmiIds) stage((node) => node.xmiId, XMI_ID);
    if (!ignoreIdAttributes) stage((node) => node.id, ID);
    // Sirius turns an xmi:id into a uid when it migrates a file.
    if (!ignoreXmiIds && !ignoreIdAttributes) stage((node) => node.xmiId ?? node.id, ID);
  }

  /** Pairs the children of every new pair, and theirs in turn. Returns the left parents that still have free ones. */
  descend(): ModelNode[] {
    const open: ModelNode[] = [];
    for (let parents = this.pairing.takeFresh(); parents.length; parents = this.pairing.takeFresh()) {
      for (const parent of parents)
        if (!this.children(parent, present(this.pairing.partner(parent)))) open.push(parent);
    }
    return open;
  }

  /** Equal subtrees under different parents, where nothing else could be meant. */
  moved(): void {
    const { pairing, hashes } = this;
    // It finds nothing new until something else is paired.
    if (this.movedAt === pairing.size) return;
    this.movedAt = pairing.size;
    const [left, right] = [pairing.left, pairing.right].map((side) => pairing.freeIn(side));
    if (!left?.length || !right?.length) return;
    // An id that occurs twice in a model may be unique among what is left.
    for (const [a, b] of pairing.uniquePairs(left, right, this.idOf)) if (this.mayShareId(a, b)) this.offer(a, b, ID);
    this.unique(left, right, (node) => (node.feature.fixed ? undefined : lastingMark(node)), ID);
    const [own, others] = this.withPossiblePartners(left, right);
    this.unique(own, others, (node) => (this.isMovable(node) ? hashes.subtree(node) : undefined), SUBTREE);
  }

  /** Whether an element is enough of a thing on its own to be recognised under another parent. */
  isMovable(node: ModelNode): boolean {
    if (node.feature.fixed || node.layout) return false;
    if (keyOf(node).length > 0 || this.hashes.usesOf(node).length > 0) return true;
    return node.feature.many && (node.children.length > 1 || node.slots.length > 1);
  }

  /** An id is part of a subtree, so only where both sides have it can there be an equal one. */
  private withPossiblePartners(left: readonly ModelNode[], right: readonly ModelNode[]): [ModelNode[], ModelNode[]] {
    const { pairing } = this;
    const among = (nodes: readonly ModelNode[], others: readonly ModelNode[]): ModelNode[] => {
      const ids = new Set(others.map((node) => pairing.idOf(node)));
      return nodes.filter((node) => ids.has(pairing.idOf(node)));
    };
    const own = among(left, right);
    return [own, among(right, own)];
  }

  /** Tools number ids in each file anew, so a short one alone does not make a move to another file. */
  private mayShareId(a: ModelNode, b: ModelNode): boolean {
    if (this.pairing.partner(fileOf(a)) === fileOf(b) || (this.pairing.idOf(a)?.length ?? 0) >= WORLDWIDE_ID)
      return true;
    // Where no two files share an id, ids are evidently meant to hold across files.
    if (a.xmiId !== undefined && this.idsAreGlobal()) return true;
    const name = findName(a)?.slot.text;
    return (
      !this.pairing.acrossSides &&
      (name === undefined ? this.hashes.subtree(a) === this.hashes.subtree(b) : name === findName(b)?.slot.text)
    );
  }

  /** Returns whether one side has no free children left. */
  private children(leftParent: ModelNode, rightParent: ModelNode): boolean {
    const { pairing } = this;
    if (leftParent.kind === "model") return true;
    let left = leftParent.childrenThatMayDiffer;
    let right = rightParent.childrenThatMayDiffer;
    let size = -1;
    return this.stages.some((stage) => {
      if (size < pairing.size) {
        left = pairing.freeElements(left);
        right = left.length ? pairing.freeElements(right) : left;
        size = pairing.size;
      }
      if (right.length) stage(left, right, leftParent, rightParent);
      return right.length === 0;
    });
  }

  private byKey(left: readonly ModelNode[], right: readonly ModelNode[]): void {
    const { pairing, hashes } = this;
    const signature = (target: ModelNode): number => hashes.signature(target);
    const namesakes = pairing.uniquePairs(left, right, (node) =>
      prefixed(pairing.featureOf(node), keyText(node, signature)),
    );
    if (!pairing.acrossSides) for (const [a, b] of passedOnNames(left, right, namesakes)) this.offer(a, b, MEMBERS);
    // Between two sides' additions, one key means one element even where the ids differ.
    for (const [a, b] of namesakes) {
      const mayOverload = pairing.acrossSides && a.feature.rule.unique === false && !a.feature.fixed;
      if (!mayOverload) this.offer(a, b, KEY, pairing.acrossSides && a.feature.unique);
    }
  }

  /** One name and type in another feature of the same parent. */
  private byNameAndType(left: readonly ModelNode[], right: readonly ModelNode[]): void {
    const name: KeyOf = (node) =>
      node.feature.fixed ? undefined : prefixed(node.type.name, findName(node)?.slot.text);
    if (!this.pairing.acrossSides) this.unique(left, right, name, KEY);
  }

  /** A customised copy has another name than its original, and may have other ids. */
  private byNormalName(left: readonly ModelNode[], right: readonly ModelNode[]): void {
    const { pairing } = this;
    const patterns = pairing.options.rules?.normalize ?? [];
    const isCode = isJava(present(left[0]));
    if (pairing.acrossSides || !(isCode || patterns.length)) return;
    const nameOf = (node: ModelNode): string | undefined => (isCode ? keyOf(node)[0] : findName(node))?.slot.text;
    const key: KeyOf = (node) => {
      const name = nameOf(node);
      return prefixed(pairing.featureOf(node), name && (isCode ? plainJavaKey : normalName)(patterns, name));
    };
    for (const [a, b] of pairing.uniquePairs(left, right, key))
      this.offer(a, b, patterns.length ? { by: "normalize" } : KEY, nameOf(a) !== nameOf(b));
  }

  private bySubtree(
    leftParent: ModelNode,
    rightParent: ModelNode,
    left: readonly ModelNode[],
    right: readonly ModelNode[],
  ): void {
    const { pairing, hashes } = this;
    const candidates = this.withPossiblePartners(left, right);
    if (candidates[0].length === 0) return;
    const align = (hashOf: (node: ModelNode) => number | undefined): void => {
      const key: KeyOf = (node) => {
        const hash = hashOf(node);
        return hash === undefined ? undefined : hashText(pairing.featureOf(node), hash);
      };
      this.aligned(leftParent, rightParent, key, SUBTREE);
    };
    const repeated = new Set(
      candidates.flatMap((nodes) =>
        [...groupBy(nodes, (node) => hashes.subtree(node))].flatMap(([hash, { length }]) => (length > 1 ? [hash] : [])),
      ),
    );
    // A hash cannot tell nameless targets apart, so equal siblings that refer to something come last, and go by their targets' partners.
    const waits = (node: ModelNode): boolean =>
      (pairing.acrossSides || repeated.has(hashes.subtree(node))) && hashes.partnersOfTargets(node) !== 0;
    if (repeated.size) align((node) => (waits(node) ? undefined : hashes.inContext(node)));
    align((node) => (waits(node) ? undefined : hashes.subtree(node)));
    if (repeated.size || pairing.acrossSides)
      align((node) => mix(hashes.subtree(node), hashes.partnersOfTargets(node)));
  }

  private byPlace(parent: ModelNode, left: readonly ModelNode[], right: readonly ModelNode[]): void {
    if (parent.kind === "file") return pairRoots(this.pairing, present(left[0]), present(right[0]));
    const place: KeyOf = (node) =>
      node.feature.many ? undefined : `${this.pairing.featureOf(node)} ${node.type.name}`;
    this.unique(left, right, place, PLACE, this.pairing.acrossSides);
  }

  private unique(
    left: readonly ModelNode[],
    right: readonly ModelNode[],
    keyOf: KeyOf,
    reason: Reason,
    despiteIds = false,
  ): void {
    for (const [a, b] of this.pairing.uniquePairs(left, right, keyOf)) this.offer(a, b, reason, despiteIds);
  }

  private offer(a: ModelNode, b: ModelNode, reason: Reason, despiteIds = false): void {
    const { pairing } = this;
    if (pairing.isFree(a) && pairing.isFree(b) && (despiteIds || !pairing.idsDiffer(a, b))) pairing.pair(a, b, reason);
  }

  private aligned(left: ModelNode, right: ModelNode, keyOf: KeyOf, reason: Reason): void {
    alignChildren(this.pairing, left, right, (node) => (node.kind === "element" ? keyOf(node) : undefined), reason);
  }
}

/** Pairs free children with equal keys. Children that are already paired steer equal ones to the right one. */
export function alignChildren(pairing: Pairing, left: ModelNode, right: ModelNode, keyOf: KeyOf, reason: Reason): void {
  const listsOf = ({ children }: ModelNode): Map<string, ModelNode[]> =>
    groupBy(children, (node) => (isOneList ? "" : pairing.featureOf(node)));
  const isOneList = [left, right].some(({ children }) =>
    children.some(({ kind, tagIsType }) => tagIsType || kind === "note" || kind === "text"),
  );
  const keys = (nodes: readonly ModelNode[]): (string | number)[] =>
    nodes.map((node) => (pairing.isFree(node) ? keyOf(node) : undefined) ?? pairing.identify(node) + 0.5);
  const rights = listsOf(right);
  for (const [list, lefts] of listsOf(left)) {
    const others = rights.get(list) ?? [];
    for (const [leftAt, rightAt] of pairEqual(keys(lefts), keys(others))) {
      const [a, b] = [present(lefts[leftAt]), present(others[rightAt])];
      if (pairing.isFree(a) && pairing.isFree(b) && !pairing.idsDiffer(a, b)) pairing.pair(a, b, reason);
    }
  }
}

function hasId(node: ModelNode): boolean {
  return identityOf(node) !== undefined;
}

function mayHaveMark({ feature }: ModelNode): boolean {
  return feature.rule.identifiedBy !== undefined;
}

/** A UUID that is no id, since it may be missing or made anew, but that two elements do not share by chance. */
function lastingMark(node: ModelNode): string | undefined {
  const marks = node.feature.rule.identifiedBy?.map((path) => findValue(node, path)?.slot.text ?? "");
  return prefixed(
    node.type.name,
    marks?.find((text) => /[\da-f]{8}(-?[\da-f]{4}){4}/i.test(text)),
  );
}

function prefixed(prefix: string, key: string | undefined): string | undefined {
  return key === undefined ? undefined : `${prefix}\0${key}`;
}
