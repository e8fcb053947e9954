// Follows references backwards. It searches the text, so that only the nodes which may refer to an element are made.
import { groupBy, isDefined, joined, lazily, obtain, present } from "../../base/collections";
import type { Format, NameScope } from "../../knowledge/rules";
import { WordIndex, type Spot } from "../../syntax/xml/words";
import { findName, findValue } from "../keys";
import { nodeAround, skipsBelow } from "../skipping";
import { descendants, documentOf, fileOf, type ModelNode, type Slot, type Value } from "../types";

export interface Reference {
  readonly node: ModelNode;
  readonly slot: Slot;
  readonly value: Value;
}

const ofModels = new WeakMap<ModelNode, Uses>();

/** Those of the model that a node is in. */
export function usesAround(node: ModelNode): Uses {
  const root = fileOf(node).parent ?? node;
  if (!ofModels.has(root)) ofModels.set(root, new Uses(root));
  return present(ofModels.get(root));
}

export class Uses {
  /** The files that have something skipped. The references of the others are at hand. */
  private readonly searched: readonly ModelNode[];
  private readonly index = lazily(() => new WordIndex(this.searched.map((file) => present(documentOf(file).table))));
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
  of(target: ModelNode): Reference[] {
    const among = (kind: "holding" | "passing", text: string | undefined): Reference[] =>
      (text && obtain(this.byWord, `${kind} ${text}`, () => byTarget(this[kind](text))).get(target)) || [];
    const found = [this.unnamedByTarget().get(target) ?? []];
    if (this.searched.length > 0) {
      const top = this.hasDottedNames ? fileOf(target).children.find(({ kind }) => kind === "element") : undefined;
      const names = [top && findName(top), ...this.keys.map((key) => findValue(target, key))].filter(isDefined);
      found.push(among("passing", findValue(target, "name")?.slot.text));
      for (const word of [target.xmiId, target.id, ...names.map(({ slot }) => slot.text)])
        found.push(among("holding", word));
    }
    const each = new Map(joined(found).map((reference) => [reference.value, reference]));
    return [...each.values()].sort((a, b) => a.node.index - b.node.index);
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

function byTarget(nodes: readonly ModelNode[]): Map<ModelNode | undefined, Reference[]> {
  return groupBy(referencesOf(nodes), ({ value }) => value.target);
}

/** The scopes in which a format's values name elements. */
export function scopesOf({ classes }: Format): NameScope[] {
  return Object.values(classes).flatMap(({ features = {} }) =>
    Object.values(features).flatMap(({ names = [] }) => names),
  );
}
