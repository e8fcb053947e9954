import { append, isDefined, lazily, only, present } from "../base/collections";
import { normalName, normalNames } from "../base/patterns";
import { movedPath, ownedFolder, ownersIn } from "../model/folders";
import { findName } from "../model/keys";
import { rootsOf } from "../model/references/resolver";
import { slotsThatMayDiffer } from "../model/skipping";
import { documentOf, identityOf, isWrapper, slotOf, type Model, type ModelFile, type ModelNode } from "../model/types";
import { splitLines } from "../syntax/layout";
import { PLACE, WORLDWIDE_ID, type KeyOf, type Pairing } from "./pairing";
import type { Reason } from "./types";

/** Pairs files by path, and what is left by their roots, so that a renamed file is still the same file. */
export function pairFiles(pairing: Pairing): void {
  const [left, right] = [pairing.left.root.children, pairing.right.root.children];
  const stage = (by: Reason["by"], keyOf: KeyOf): void => {
    for (const [a, b] of pairing.uniquePairs(left, right, keyOf))
      if (!documentOf(a).plain === !documentOf(b).plain) pairing.pair(a, b, { by });
  };
  if (!pairing.acrossSides) pairDisplaced(pairing);
  stage("key", ({ file }) => file?.path);
  if (pairing.acrossSides) return;
  const patterns = pairing.options.rules?.normalize ?? [];
  const normal = (step: string): string => step.replace(/^.+?(?=\.[^.]*$|$)/, (name) => normalName(patterns, name));
  if (patterns.length) stage("normalize", ({ file }) => file?.path.split("/").map(normal).join("/"));
  const knownBy = new Set(left.flatMap(({ file }) => file?.formats.flatMap((format) => format.knownBy ?? []) ?? []));
  for (const name of knownBy)
    stage("key", (node) => {
      const isKnown = node.file?.formats.some((format) => format.knownBy?.includes(name));
      const root = isKnown ? only(rootsOf(node, (one) => one)) : undefined;
      const slot = root && slotOf(root, name);
      return slot ? normalNames(patterns, slot.text) : undefined;
    });
  stage("subtree", (file) => documentOf(file).text || undefined);
  const traits: ((root: ModelNode) => string | undefined)[] = [
    (root) => pairing.idOf(root),
    (root) => slotOf(root, "nsURI")?.text,
    (root) => (pairing.idOf(root) === undefined ? findName(root)?.slot.text : undefined),
  ];
  for (const traitOf of traits)
    byShared(
      pairing,
      (file) => rootsOf(file, (node) => node).map((root) => traitOf(root) && `${root.type.name} ${traitOf(root)}`),
      false,
    );
  // Of a renamed file and its copies, it is the one that the other files use.
  const hasFree = [left, right].every((files) => files.some((file) => pairing.isFree(file)));
  const used = lazily(() => new Set([pairing.left, pairing.right].flatMap(usedFiles)));
  stage("members", (file) => (hasFree && used().has(file.file) ? identityOfFile(pairing, file) : undefined));
  const moves = movedFolders(pairing);
  stage("key", ({ file, parent }) => movedPath(file?.path ?? "", parent === pairing.left.root ? moves : new Map()));
  // A root may be renamed along with its file. Most of what it holds is then still there.
  byShared(pairing, (file) => rootsOf(file, (node) => node).flatMap(({ children }) => children.map(memberTrait)), true);
  byShared(pairing, (file) => (documentOf(file).plain?.isText ? splitLines(documentOf(file).text) : []), true);
}

/** The folders of owners that are paired, and of their parts that have one id, where those differ. */
function movedFolders(pairing: Pairing): Map<string, string> {
  const moves = new Map<string, string>();
  const parts = new Map([...ownersIn(pairing.right.root)].map(([folder, owner]) => [identityOf(owner), folder]));
  parts.delete(undefined);
  for (const [from, owner] of ownersIn(pairing.left.root)) {
    const to = owner.kind === "file" ? ownedFolder(pairing.partner(owner)) : parts.get(identityOf(owner));
    if (to && from !== to) moves.set(from, to);
  }
  return moves;
}

/** A file that has gone to a new path, or swapped paths, is not the other file that now has its old one. */
function pairDisplaced(pairing: Pairing): void {
  const [left, right] = [pairing.left.root.children, pairing.right.root.children];
  if (right.length < 2) return;
  const [olds, news] = [left, right].map((files) => new Map(files.map((node) => [node.file?.path, node])));
  const pairs = new Map(pairing.uniquePairs(left, right, (file) => identityOfFile(pairing, file)));
  for (const [a, b] of pairs) {
    const [successor, predecessor] = [news?.get(a.file?.path), olds?.get(b.file?.path)];
    if (successor && successor !== b && (!predecessor || pairs.has(predecessor))) pairing.pair(a, b, { by: "members" });
  }
}

/** The nsURI or id of a file's only root. A short id may be a number that every file starts with. */
function identityOfFile(pairing: Pairing, file: ModelNode): string | undefined {
  const root = only(rootsOf(file, (node) => node));
  const id = root && pairing.idOf(root);
  return (root && slotOf(root, "nsURI")?.text) ?? (id && id.length >= WORLDWIDE_ID ? id : undefined);
}

function usedFiles({ mayDiffer }: Model): (ModelFile | undefined)[] {
  const used = new Set<ModelFile | undefined>();
  for (const node of mayDiffer) {
    for (const { values } of slotsThatMayDiffer(node))
      for (const { target } of values ?? []) if (target && target.file !== node.file) used.add(target.file);
  }
  return [...used];
}

function memberTrait(node: ModelNode): string | undefined {
  const name = node.kind === "element" ? (identityOf(node) ?? findName(node)?.slot.text) : undefined;
  return name && `${node.type.name} ${name}`;
}

/** Pairs free files that have traits which no other free file has. With `needsMost`, they must share most of theirs. */
function byShared(pairing: Pairing, traitsOf: (file: ModelNode) => (string | undefined)[], needsMost: boolean): void {
  const [left = [], right = []] = [pairing.left, pairing.right].map(({ root }) =>
    root.children.filter((file) => pairing.isFree(file)),
  );
  if (left.length === 0 || right.length === 0) return;
  const traits = new Map([...left, ...right].map((file) => [file, new Set(traitsOf(file).filter(isDefined))]));
  const holders = (files: readonly ModelNode[]): Map<string, ModelNode[]> => {
    const index = new Map<string, ModelNode[]>();
    for (const file of files) for (const trait of present(traits.get(file))) append(index, trait, file);
    return index;
  };
  const [lefts, rights] = [holders(left), holders(right)];
  const candidates = left.flatMap((a) => {
    const own = present(traits.get(a));
    const others = new Set([...own].flatMap((trait) => (only(lefts.get(trait)) && only(rights.get(trait))) ?? []));
    return [...others].flatMap((b) => {
      const shared = [...own].filter((trait) => traits.get(b)?.has(trait)).length;
      return !needsMost || (shared > 1 && 2 * shared > Math.max(own.size, present(traits.get(b)).size))
        ? [{ a, b, shared }]
        : [];
    });
  });
  for (const { a, b } of candidates.sort((x, y) => y.shared - x.shared))
    if (pairing.isFree(a) && pairing.isFree(b)) pairing.pair(a, b, { by: "members" });
}

/** A root keeps its place when its id changes, and when a second root puts it into an xmi:XMI. */
export function pairRoots(pairing: Pairing, a: ModelNode, b: ModelNode): void {
  if (isWrapper(a) === isWrapper(b)) return pairing.pair(a, b, PLACE);
  const roots = (node: ModelNode): readonly ModelNode[] =>
    isWrapper(node) ? pairing.freeElements(node.children) : [node];
  for (const [x, y] of pairing.uniquePairs(roots(a), roots(b), (node) => pairing.featureOf(node)))
    if (!pairing.idsDiffer(x, y)) pairing.pair(x, y, PLACE);
}
