import { groupBy, present } from "../base/collections";
import { normalName } from "../base/patterns";
import { follow, type Found } from "../model/feature-paths";
import { isNameFeature } from "../model/keys";
import { labelOf, pathOf } from "../model/names";
import { elementsNamed, select } from "../model/query";
import { isWrapper, type Criteria, type Model, type ModelNode } from "../model/types";
import type { KeyOf, Pairing } from "./pairing";
import type { MappedGroup, Reason } from "./types";

/** Pairs elements as the user's rules say. */
export class RuleMatcher {
  readonly groups: MappedGroup[] = [];
  private readonly normalize: readonly string[];
  private readonly ruled: readonly [ModelNode[], ModelNode[]];

  constructor(private readonly pairing: Pairing) {
    this.normalize = pairing.options.rules?.normalize ?? [];
    const ruled = ({ mayDiffer: nodes }: Model): ModelNode[] =>
      nodes.filter((node) => node.type.criteria && node.kind === "element" && !isWrapper(node));
    this.ruled = [ruled(pairing.left), ruled(pairing.right)];
  }

  /** The elements that have a value for one of their criteria. No heuristic may pair them. */
  get governed(): ModelNode[] {
    return this.ruled.flat().filter((node) => valuesOf(node, node.type.criteria?.equals) !== undefined);
  }

  /** `distinct` and `map` rules hold whatever else says. */
  byChoice(): void {
    const { pairing } = this;
    const { rules, known } = pairing.options;
    for (const [a, b] of known?.(pairing.left, pairing.right) ?? [])
      if (pairing.isFree(a) && pairing.isFree(b)) pairing.pair(a, b, { by: "choice" });
    for (const rule of rules?.distinct ?? [])
      pairing.forbid(select(pairing.left, rule.old), select(pairing.right, rule.new));
    for (const rule of rules?.map ?? []) {
      const group = { old: select(pairing.left, rule.old), new: select(pairing.right, rule.new) };
      if (group.old.length && group.new.length) this.groups.push(group);
    }
    // A side that still has the old element has not put the new one in its place.
    const stays = (node: ModelNode): boolean => elementsNamed(pairing.right, pathOf(node)).length > 0;
    for (const group of this.groups) {
      const keys: KeyOf[] = [pathOf, (node) => normalName(this.normalize, labelOf(node))];
      for (const key of keys)
        for (const [a, b] of pairing.uniquePairs(group.old, group.new, key)) pairing.pair(a, b, { by: "map" });
      const rest = pairing.freeElements(group.old);
      const gone =
        rest.length > 1 && rest.length < 100 ? [...rest.filter((node) => !stays(node)), ...rest.filter(stays)] : rest;
      this.inOrder(gone, pairing.freeElements(group.new), { by: "map" });
    }
  }

  /** A criterion may be another element, such as the owner, so each round can make further pairs. */
  byEquals(): void {
    for (let before = -1; before < this.pairing.size;) {
      before = this.pairing.size;
      this.byCriteria(({ equals }) => equals, "equals");
    }
  }

  /** Tries the looser criteria in turn, and stops after the first that makes a pair. */
  byRelaxed(): void {
    const before = this.pairing.size;
    const levels = this.ruled.flat().reduce((most, { type }) => Math.max(most, type.criteria?.relax.length ?? 0), 0);
    for (let level = 0; level < levels && before === this.pairing.size; level++)
      this.byCriteria(({ relax }) => relax[level], "relax");
  }

  private byCriteria(pathsOf: (criteria: Criteria) => readonly string[] | undefined, by: "equals" | "relax"): void {
    const { pairing } = this;
    const keyOf: KeyOf = (node) => {
      const criteria = present(node.type.criteria);
      const paths = pathsOf(criteria);
      const values = valuesOf(node, paths)?.map((found, at) =>
        found.map((one) => this.textOf(one, paths?.[at] ?? "")).sort(),
      );
      return values && JSON.stringify([criteria.family, paths, values]);
    };
    const [left = new Map<string | number, ModelNode[]>(), right] = this.ruled.map((nodes) =>
      groupBy(pairing.freeElements(nodes), keyOf),
    );
    const parentOf = (node: ModelNode): number => pairing.identify(present(node.parent));
    // Where the criteria leave a choice, the likeliest pairs go first.
    const tieBreaks: KeyOf[] = [
      (node) => pairing.idOf(node),
      (node) => `${parentOf(node)} ${node.type.name}`,
      pathOf,
      () => "",
    ];
    for (const [key, own] of left) {
      const others = right?.get(key) ?? [];
      if (others.length === 0) continue;
      for (const tieBreak of tieBreaks)
        for (const [a, b] of pairing.uniquePairs(own, others, tieBreak)) pairing.pair(a, b, { by });
      if (by === "relax") continue;
      const siblings = groupBy(others, parentOf);
      for (const [parent, group] of groupBy(own, parentOf))
        this.inOrder(pairing.freeElements(group), pairing.freeElements(siblings.get(parent) ?? []), { by });
    }
  }

  private textOf(found: Found, path: string): string {
    if (typeof found !== "string") return `\0${this.pairing.identify(found)}`;
    return isNameFeature(path.slice(path.lastIndexOf(".") + 1)) ? normalName(this.normalize, found) : found;
  }

  private inOrder(left: readonly ModelNode[], right: readonly ModelNode[], reason: Reason): void {
    left.slice(0, right.length).forEach((node, at) => this.pairing.pair(node, present(right[at]), reason));
  }
}

function valuesOf(node: ModelNode, paths: readonly string[] = []): Found[][] | undefined {
  const values = paths.map((path) => follow(node, path));
  return values.some(({ length }) => length > 0) ? values : undefined;
}
