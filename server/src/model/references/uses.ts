// Follows references backwards. It searches the text, so that only the nodes which may refer to an element are made.
import { groupBy, joined, lazily, obtain, present } from "../../base/collections";
import type { Format, NameScope } from "../../knowledge/rules";
import { WordIndex, type Spot } from "../../syntax/xml/words";
import { findName, findValue } from "../keys";
import { perNode } from "../memo";
import { nodeAround, skipsBelow } from "../skipping";
import { descendants, documentOf, fileOf, type ModelNode, type Slot, type Value } from "../types";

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
  private readonly searched: readonly ModelNode[];
  private readonly index = lazily(() => new WordIndex(this.searched.map((file) => present(documentOf(file).table))));
  private readonly found = new Map<ModelNode, readonly Reference[]>();
  private readonly byWord = new Map<string, Map<ModelNode | undefined, Reference[]>>();
  private readonly unnamedByTarget = lazily(() => byTarget(this.unsearchable()));
  private readonly hasDottedNames: boolean;
  private readonly keys: readonly string[];

  constructor(private readonly root: ModelNode) {
    this.searched = root.children.filter(skipsBelow);
    const formats = [...new Set(this.searched.flatMap(({ file }) => present(file).formats))];
    this.hasDottedNames = formats.some(({ dottedNames }) => dottedNames);
    this.keys = [...new Set(formats.flatMap(scopesOf).flatMap(({ key }) => key ?? ["name"]))];
  }

  /** The nodes that a search by words would miss: all of a file that is read whole, and those with a path by positions. */
  readonly unsearchable = lazily((): ModelNode[] => {
    const nodes = this.root.children.filter((file) => !skipsBelow(file)).map((file) => descendants(file));
    for (const [key, spots] of this.searched.length ? this.index().unnamed : []) {
      const link = key.slice(key.indexOf(" ") + 1);
      const leadsOut = ({ value }: Reference): boolean => link !== "" && !value.form && value.text.startsWith(link);
      if (!referencesOf(this.nodesAt(spots.slice(0, 1))).some(leadsOut)) nodes.push(this.nodesAt(spots));
    }
    return joined(nodes);
  });

  /** Besides the unsearchable ones, the nodes that may have a text in a value. */
  holding(text: string): ModelNode[] {
    return this.searched.length ? this.nodesAt(this.index().holding(text)) : [];
  }

  /** Besides the unsearchable ones, the nodes that may have a name as a step of a path. */
  passing(name: string): ModelNode[] {
    return this.searched.length ? this.nodesAt(this.index().passing(name)) : [];
  }

  /** The references that lead to an element, in document order. */
  of(target: ModelNode): readonly Reference[] {
    return this.found.get(target) ?? obtain(this.found, target, () => this.search(target));
  }

  private search(target: ModelNode): readonly Reference[] {
    const unnamed = this.unnamedByTarget().get(target) ?? [];
    if (this.searched.length === 0) return inOrder(unnamed);
    const top = this.hasDottedNames ? fileOf(target).children.find(({ kind }) => kind === "element") : undefined;
    const names = [top && findName(top), ...this.keys.map((key) => findValue(target, key))];
    const found = [...unnamed, ...this.among("passing", findValue(target, "name")?.slot.text, target)];
    for (const word of [target.xmiId, target.id, ...names.map((name) => name?.slot.text)])
      for (const reference of this.among("holding", word, target)) found.push(reference);
    return found.length < 2 ? found : inOrder([...new Map(found.map((one) => [one.value, one])).values()]);
  }

  private among(kind: "holding" | "passing", text: string | undefined, target: ModelNode): readonly Reference[] {
    if (!text) return [];
    return obtain(this.byWord, `${kind} ${text}`, () => byTarget(this[kind](text))).get(target) ?? [];
  }

  private nodesAt(spots: readonly Spot[]): ModelNode[] {
    return [...new Set(spots.map(({ table, offset }) => nodeAround(present(this.searched[table]), offset)))];
  }
}

export function referencesOf(nodes: readonly ModelNode[]): Reference[] {
  const found: Reference[] = [];
  for (const node of nodes)
    for (const slot of node.slots) for (const value of slot.values ?? []) found.push({ node, slot, value });
  return found;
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
