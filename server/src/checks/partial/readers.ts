// Walks a route backwards: from what has changed to the elements whose checks read it.
import { append, groupBy, joined, obtain } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import { referencesOf, type Reference, type Uses } from "../../model/references/uses";
import { descendants, featureOf, fileOf, isRoot, ownerOf, TEXT, type ModelNode } from "../../model/types";
import type { Change } from "./changes";
import type { Route, Step } from "./routes";

type Nodes = ReadonlySet<ModelNode>;

export class Readers {
  private readonly byPattern = new Map<string, ModelNode[]>();
  private readonly changed = new Map<string, ModelNode[]>();

  /** `usedOtherwise` gives the elements that have won or lost a reference by one of some features. */
  constructor(
    private readonly changes: readonly Change[],
    private readonly uses: Uses,
    private readonly isNew: (node: ModelNode) => boolean,
    private readonly usedOtherwise: (pattern: string) => readonly ModelNode[],
  ) {
    for (const { node, feature } of changes) append(this.changed, feature.name === TEXT ? "text" : feature.local, node);
  }

  /** The elements from which a route comes upon a change. Up to the first, it leads the same way in both versions. */
  along(route: Route): Nodes {
    return route.reduceRight<Nodes>((later, step) => this.backOver(step, later, true), new Set());
  }

  /** Where a step starts that leads to some nodes, or with `orReads` one that itself reads a change. */
  private backOver(step: Step, nodes: Nodes, orReads: boolean): Nodes {
    if (typeof step !== "string") {
      const found = new Set([...nodes, ...(orReads ? step.repeated.flatMap((route) => [...this.along(route)]) : [])]);
      for (let fresh = new Set(found); fresh.size > 0;) {
        const next = step.repeated.flatMap((route) => [
          ...route.reduceRight<Nodes>((later, inner) => this.backOver(inner, later, false), fresh),
        ]);
        fresh = new Set(next.filter((node) => !found.has(node)));
        for (const node of fresh) found.add(node);
      }
      return found;
    }
    const [, name = "written", argument = step] = /^(\w+)\((.*)\)$/.exec(step) ?? [];
    const found = new Set(orReads ? this.reading(name, argument) : []);
    // A route can only get to a new node by way of a change, which is found by itself.
    for (const node of nodes)
      if (!this.isNew(node)) for (const start of this.leadingTo(node, name, argument)) found.add(start);
    return found;
  }

  /** A paired element has the same class and the same owners in both versions, so steps to those read no change. */
  private reading(name: string, argument: string): readonly ModelNode[] {
    const changed = (pattern: string): ModelNode[] =>
      obtain(this.byPattern, pattern, () =>
        joined([...this.changed].flatMap(([feature, nodes]) => (matchesAny(pattern, feature) ? [nodes] : []))),
      );
    switch (name) {
      case "written":
        return changed(argument);
      case "users":
        return this.usedOtherwise(argument);
      case "below":
      case "nearest":
        return [...new Set(changed("*"))].flatMap(withOwners);
      case "roots":
        return changed("*").flatMap((node) => (node.xml ? [] : withOwners(node)));
      case "number":
        return [...groupBy(this.changes, ({ node }) => node)].flatMap(([{ children }, own]) =>
          children.filter((child) => own.some(({ feature }) => feature === child.feature)),
        );
      case "column":
        return [...new Set(changed("*"))].flatMap(({ children }) =>
          [...children, ...children.flatMap((row) => row.children)].filter(({ feature }) => feature.column),
        );
      default:
        return [];
    }
  }

  private leadingTo(node: ModelNode, name: string, argument: string): readonly ModelNode[] {
    const fits = (reference: Reference): boolean =>
      matchesAny(argument, featureOf(reference.node, reference.slot).local) ||
      (argument === "text" && reference.slot.feature.name === TEXT);
    switch (name) {
      case "written":
        return [
          ...(argument === "owner" ? node.children : []),
          ...(node.parent && matchesAny(argument, node.feature.local) ? [node.parent] : []),
          ...this.uses.of(node).flatMap((reference) => (fits(reference) ? [ownerOf(reference.node)] : [])),
        ];
      case "users":
        return referencesOf([node, ...node.children.filter(({ kind }) => kind === "value")])
          .filter(fits)
          .flatMap(({ value }) => value.target ?? []);
      case "only":
        return [node];
      case "below":
      case "nearest":
        return withOwners(node);
      case "roots":
        return node.parent?.kind === "file" ? withOwners(fileOf(node)) : [];
      case "root":
        return isRoot(node) ? descendants(node) : [];
      case "model":
        return node.kind === "model" ? descendants(node) : [];
      case "above":
        return node.type.lineage.some((one) => matchesAny(argument, one)) ? descendants(node) : [];
      case "column":
        return (node.parent?.children ?? []).flatMap(({ children }) =>
          children.filter(({ feature }) => feature.column),
        );
      default:
        return [];
    }
  }
}

function withOwners(node: ModelNode): ModelNode[] {
  const nodes: ModelNode[] = [];
  for (let step: ModelNode | undefined = node; step; step = step.parent) nodes.push(step);
  return nodes;
}
