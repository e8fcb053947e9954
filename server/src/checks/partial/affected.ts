// Finds the part of a model that must be checked: where it differs from another version, and where that is read.
// Any other node has only faults that the other version has too.
import { groupBy, isDefined, joined, lazily, obtain, present, words } from "../../base/collections";
import { baseName } from "../../base/paths";
import { matchesAny } from "../../base/patterns";
import { folderRuleOf } from "../../model/folders";
import { referencesOf, usesAround, type Reference, type Uses } from "../../model/references/uses";
import { nodeAround } from "../../model/skipping";
import {
  descendants,
  documentOf,
  featureOf,
  fileOf,
  identityOf,
  isWrapper,
  ownerOf,
  slotOf,
  type Model,
  type ModelFile,
  type ModelNode,
} from "../../model/types";
import { nonconformities } from "../conformance";
import { brokenRules } from "../constraints";
import { duplicateKeys } from "../duplicates";
import { LINKED_ID, type Check } from "../fault";
import { inheritanceFaults } from "../hierarchy";
import { Changes, nameOf, type Change } from "./changes";
import { Counterparts } from "./counterparts";
import { inOrder, nearPartOf, partOf } from "./part";
import { Readers } from "./readers";
import { routesOf, type Route } from "./routes";

export interface AffectedPart {
  /** The model, with only the nodes that a check must look at. */
  readonly partFor: (check: Check) => Model;
  /** Whether a value that is not known to be a reference has the id of an element that is gone, or led somewhere before. */
  readonly mayMissLinks: () => boolean;
}

/** Both models must have been read under the same knowledge. */
export function affectedIn(model: Model, other: Model): AffectedPart {
  const counterparts = new Counterparts(other.root, model.root);
  const changes = new Changes(counterparts, other.root, model.root);
  if (changes.isReaddressed) return { partFor: () => model, mayMissLinks: () => true };
  const { found, readers, candidates } = new Affected(model, changes, counterparts);
  const [near, wide] = [nearPartOf(model, [...found, ...readers]), partOf(model, [...found, ...readers])];
  // All that a rule reads is on its routes. The other checks look around an element, and the wider, the more nodes they make.
  const parts = new Map<Check, Model>([
    [brokenRules, model.withNodes(inOrder(readers))],
    [duplicateKeys, near],
    [nonconformities, near],
    [inheritanceFaults, near],
  ]);
  const mayMissLinks = (): boolean => {
    const lost = new Set(changes.gone.map(identityOf));
    for (const node of changes.come) lost.delete(identityOf(node));
    return [...candidates].some((node) =>
      node.slots.some(({ values, text, feature }) => {
        if (values ?? (feature.role !== "plain" || feature.rule.reference === false)) return false;
        const before = counterparts.of(node);
        return (
          (before && slotOf(before, feature.name)?.values?.some(({ target }) => target)) ??
          words(text).some((word) => lost.has(word.replace(/^#/, "")))
        );
      }),
    );
  };
  return { partFor: (check) => parts.get(check) ?? wide, mayMissLinks };
}

class Affected {
  readonly found = new Set<ModelNode>();
  /** The new nodes, and those from which a route comes upon a change. */
  readonly readers = new Set<ModelNode>();
  /** The nodes that may refer to what has come or gone. */
  readonly candidates = new Set<ModelNode>();
  private readonly uses: Uses;
  /** The references that are written as before, but may lead elsewhere. */
  private readonly relinked: Reference[] = [];
  private readonly written = lazily(() =>
    referencesOf([...this.changes.come, ...this.changes.edited.map(([, after]) => after)]),
  );

  constructor(
    private readonly model: Model,
    private readonly changes: Changes,
    private readonly counterparts: Counterparts,
  ) {
    this.uses = usesAround(model.root);
    if (changes.features.length > 0) this.find();
  }

  private find(): void {
    const { features, come, edited } = this.changes;
    this.add([...edited.map(([, after]) => after), ...features.map(({ node }) => node)]);
    this.findRelinked();
    this.findIdsOfLinkedFiles();
    const routes = routesOf([...new Set(this.model.root.children.flatMap(({ file }) => present(file).formats))]);
    const all = this.withNamesInScope([...features, ...this.relinked.map(changeOf)], routes.ofNames);
    const readers = this.readersOf(all);
    for (const nodes of [come, ...routes.ofChecks.map((route) => readers.along(route))])
      for (const node of nodes) this.readers.add(node);
    for (const { node, feature } of all) {
      this.found.add(node);
      if (feature.opposite !== undefined) this.add(this.uses.of(node).map((use) => ownerOf(use.node)));
      // Whether a root may stand apart from its element depends on the other roots.
      if (isWrapper(node)) this.add(node.children);
    }
    // Rules that were inferred have no routes, and never lead out of a file.
    for (const file of new Set(all.map(({ node }) => fileOf(node))))
      if (file.file && mayHaveGuessedNames(file.file)) this.add(descendants(file));
  }

  private add(nodes: Iterable<ModelNode>): void {
    for (const node of nodes) this.found.add(node);
  }

  /** A reference can only lead elsewhere if it has a name or an id that has come or gone, or names none at all. */
  private findRelinked(): void {
    const { uses } = this;
    const { gone, come, renamed, reidentified, features } = this.changes;
    const withOtherIds = [...gone, ...come, ...reidentified].filter(({ kind }) => kind === "element");
    const elements = [...withOtherIds, ...renamed];
    const files = new Set([...features.map(({ node }) => node), ...elements].map(fileOf));
    const dotted = [...files].filter(({ file }) => file?.formats.some(({ dottedNames }) => dottedNames));
    const names = textsOf(elements.map(nameOf));
    const texts = textsOf([
      ...withOtherIds.flatMap(({ xmiId, id }) => [xmiId, id]),
      ...dotted.flatMap(({ children }) => children.map(nameOf)),
    ]);
    const holders = joined(texts.map((text) => uses.holding(text)));
    // Those that have one of the ids themselves are among these.
    this.add(holders);
    for (const nodes of [holders, ...names.map((name) => uses.passing(name)), uses.unsearchable()])
      for (const node of nodes) this.candidates.add(node);
    for (const node of this.candidates) {
      const before = this.counterparts.of(node);
      for (const reference of before ? referencesOf([node]) : []) {
        const { slot, value } = reference;
        const old = before && slotOf(before, slot.feature.name)?.values?.[present(slot.values).indexOf(value)];
        const isSame = old?.target
          ? value.target !== undefined && value.target === this.counterparts.of(old.target)
          : value.target === undefined && value.form === old?.form;
        if (!isSame) this.relinked.push(reference);
      }
    }
    const ids = new Set(texts);
    this.add(uses.unsearchable().filter(({ xmiId, id }) => ids.has(xmiId ?? "") || ids.has(id ?? "")));
    this.add(this.relinked.map(({ node }) => node));
  }

  /** Two files may have ids in common until one refers to the other. */
  private findIdsOfLinkedFiles(): void {
    const idsByFile = new Map<ModelFile, ReadonlySet<string>>();
    const idsIn = (file: ModelFile): ReadonlySet<string> => obtain(idsByFile, file, () => this.model.idsIn(file.path));
    for (const [file, own] of groupBy([...this.written(), ...this.relinked], ({ node }) => fileOf(node))) {
      const [home, before] = [present(file.file), this.counterparts.of(file)];
      if (!before || folderRuleOf(home)) continue;
      for (const other of new Set(own.map(({ value }) => value.target?.file).filter(isDefined))) {
        if (other === home || surelyRefersTo(before, other.path)) continue;
        for (const id of idsIn(home))
          if (id.length >= LINKED_ID && idsIn(other).has(id))
            this.add([home, other].flatMap(({ path }) => this.model.find(path, id) ?? []));
      }
    }
  }

  /** A name whose scope has changed is a changed reference, which may in turn lead to the scope of another. */
  private withNamesInScope(first: readonly Change[], routes: readonly Route[]): Change[] {
    const all = [...first];
    const seen = new Set<ModelNode>();
    for (let fresh = first; fresh.length > 0;) {
      const readers = this.readersOf(fresh);
      const holders = routes
        .flatMap((route) => [...readers.along(route)])
        .filter((node) => seen.size < seen.add(node).size);
      const slots = holders
        .flatMap((holder) => [holder, ...holder.children.filter(({ kind }) => kind === "value")])
        .flatMap((node) =>
          node.slots.filter((slot) => featureOf(node, slot).rule.names).map((slot) => ({ node, slot })),
        );
      for (const reference of referencesOf(slots.map(({ node }) => node))) this.relinked.push(reference);
      fresh = slots.map(changeOf);
      for (const change of fresh) all.push(change);
    }
    return all;
  }

  private readersOf(changes: readonly Change[]): Readers {
    return new Readers(
      changes,
      this.uses,
      (node) => this.changes.isNew(node),
      (pattern) => {
        const { gone, edited } = this.changes;
        const targetsOf = (references: readonly Reference[]): ModelNode[] =>
          references.flatMap(
            ({ node, slot, value }) => (matchesAny(pattern, featureOf(node, slot).local) && value.target) || [],
          );
        const old = [
          ...gone,
          ...edited.map(([before]) => before),
          ...this.relinked.flatMap(({ node }) => this.counterparts.of(node) ?? []),
        ];
        const lost = targetsOf(referencesOf(old)).flatMap((target) => this.counterparts.of(target) ?? []);
        return [...lost, ...targetsOf(this.written()), ...targetsOf(this.relinked)];
      },
    );
  }
}

function changeOf({ node, slot }: Pick<Reference, "node" | "slot">): Change {
  return { node: ownerOf(node), feature: featureOf(node, slot) };
}

function textsOf(texts: readonly (string | undefined)[]): string[] {
  return [...new Set(texts)].filter(isDefined).filter(Boolean);
}

function mayHaveGuessedNames({ formats, document }: ModelFile): boolean {
  return formats.length === 0 && !document.root.scope.has("xmi");
}

/** It looks only where the text has the other file's name, and so may miss a link that is escaped. */
function surelyRefersTo(file: ModelNode, path: string): boolean {
  const { text } = documentOf(file);
  const link = `${baseName(path)}#`;
  for (let at = text.indexOf(link); at >= 0; at = text.indexOf(link, at + 1))
    if (referencesOf([nodeAround(file, at)]).some(({ value }) => value.target?.file?.path === path)) return true;
  return false;
}
