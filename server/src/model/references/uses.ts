// Follows references backwards. It searches the text, so that only the nodes which may refer to an element are made.
import { groupBy, joined, lazily, obtain, present } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import type { Format, NameScope } from "../../knowledge/rules";
import { findName, findValue } from "../keys";
import { perNode } from "../memo";
import { skipsBelow } from "../skipping";
import { descendants, fileOf, type ModelNode, type Slot, type Value } from "../types";
import { SearchedFiles } from "./searched-files";

export interface Reference {
  readonly node: ModelNode;
  readonly slot: Slot;
  readonly value: Value;
}

const usesIn = perNode((root) => new Uses(root));

/** Those of the model that a node is in. */
export function usesAround(node: ModelNode): Uses {
  return usesIn(fileOf(node).parent ?? node);
}

export class Uses {
  /** The files that have something skipped. The references of the others are at hand. */
  private readonly searched: SearchedFiles;
  private readonly found = new Map<ModelNode, readonly Reference[]>();
  private readonly byWord = new Map<string, Map<ModelNode | undefined, Reference[]>>();
  private readonly unnamedByTarget = lazily(() => byTarget(this.unsearchable()));
  private readonly hasDottedNames: boolean;
  /** For each scope of names: the features that hold its elements, and those that hold their names. */
  private readonly scopes: readonly { readonly holders: string; readonly keys: readonly string[] }[];

  constructor(private readonly root: ModelNode) {
    this.searched = new SearchedFiles(root.children.filter(skipsBelow));
    const formats = [...new Set(this.searched.files.flatMap(({ file }) => present(file).formats))];
    this.hasDottedNames = formats.some(({ dottedNames }) => dottedNames);
    this.scopes = formats.flatMap(scopesOf).map(({ in: first, then = [], key = ["name"] }) => ({
      holders: [...first, ...then].map(lastFeatureOf).join("|"),
      keys: key,
    }));
  }

  /** The nodes that a search by words would miss: all of a file that is read whole, and those with a path by positions. */
  readonly unsearchable = lazily((): ModelNode[] => {
    const nodes = this.root.children.filter((file) => !this.searched.has(file)).map((file) => descendants(file));
    const leadsOut = (holder: ModelNode, link: string): boolean =>
      referencesOf([holder]).some(({ value }) => !value.form && value.text.startsWith(link));
    return joined([...nodes, this.searched.unnamed(leadsOut)]);
  });

  /** Besides the unsearchable ones, the nodes that may have a text in a value. */
  holding(text: string): ModelNode[] {
    return this.searched.holding(text);
  }

  /** Besides the unsearchable ones, the nodes that may have a name as a step of a path. */
  passing(name: string): ModelNode[] {
    return this.searched.passing(name);
  }

  /** The references that lead to an element, in document order. */
  of(target: ModelNode): readonly Reference[] {
    return this.found.get(target) ?? obtain(this.found, target, () => this.search(target));
  }

  private search(target: ModelNode): readonly Reference[] {
    const unnamed = this.unnamedByTarget().get(target) ?? [];
    if (this.searched.files.length === 0) return inOrder(unnamed);
    const top = this.hasDottedNames ? fileOf(target).children.find(({ kind }) => kind === "element") : undefined;
    const keys = this.scopes.flatMap(({ holders, keys: own }) =>
      matchesAny(holders, target.feature.local) ? own : [],
    );
    const names = [top && findName(top), ...[...new Set(keys)].map((key) => findValue(target, key))];
    const file = fileOf(target);
    const found = [...unnamed];
    const look = (kind: string, text: string | undefined, search: (text: string) => readonly ModelNode[]): void => {
      const known = text ? obtain(this.byWord, `${kind} ${text}`, () => byTarget(search(text))) : undefined;
      for (const reference of known?.get(target) ?? []) found.push(reference);
    };
    look("passing", findValue(target, "name")?.slot.text, (name) => this.passing(name));
    for (const name of names) look("holding", name?.slot.text, (text) => this.holding(text));
    // Outside its own file an id follows a `#`, so not every word of every file need be indexed for it.
    for (const id of [target.xmiId, target.id]) {
      if (this.root.children.length > 1) look("linking", id, (text) => this.searched.linkingTo(text));
      if (this.searched.has(file)) look(`in ${file.index}`, id, (text) => this.searched.holdingIn(file, text));
    }
    return found.length < 2 ? found : inOrder([...new Map(found.map((one) => [one.value, one])).values()]);
  }
}

export function referencesOf(nodes: readonly ModelNode[]): Reference[] {
  const found: Reference[] = [];
  for (const node of nodes)
    for (const slot of node.slots) for (const value of slot.values ?? []) found.push({ node, slot, value });
  return found;
}

/** A pattern for the feature by which a path ends. */
function lastFeatureOf(path: string): string {
  const last = path.slice(path.lastIndexOf(".") + 1);
  return /^below\((.+)\)$/.exec(last)?.[1] ?? (last.includes("(") || last === "owner" ? "*" : last);
}

function inOrder(references: Reference[]): Reference[] {
  return references.sort((a, b) => a.node.index - b.node.index);
}

function byTarget(nodes: readonly ModelNode[]): Map<ModelNode | undefined, Reference[]> {
  return groupBy(referencesOf(nodes), ({ value }) => value.target);
}

const scopes = new WeakMap<Format, NameScope[]>();

/** The scopes in which a format's values name elements. */
export function scopesOf(format: Format): readonly NameScope[] {
  if (!scopes.has(format)) {
    const rules = Object.values(format.classes).flatMap(({ features = {} }) => Object.values(features));
    scopes.set(
      format,
      rules.flatMap(({ names = [] }) => names),
    );
  }
  return present(scopes.get(format));
}
