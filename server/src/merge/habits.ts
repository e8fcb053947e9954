import type { Sides } from "../match/match";
import { present } from "../model/collections";
import { stylesOf, type SegmentStyle } from "../model/paths";
import type { ModelNode, Value } from "../model/types";

/** How the versions' paths name the children in each feature: as the first such path does, unless any uses keys. */
export class Habits {
  private readonly styles = new Map<string, SegmentStyle>();
  private readonly seen = new Set<ModelNode | undefined>();
  private learnt: "nothing" | "awake" | "all" = "nothing";

  constructor(private readonly sides: Sides) {}

  of(feature: string): SegmentStyle | undefined {
    if (this.learnt === "nothing") {
      for (const { awake } of new Set(Object.values(this.sides))) this.learn(awake.filter(({ quiet }) => !quiet));
      this.learnt = "awake";
    }
    // Twins are the same on every side, and hold no path with keys. Asking them wakes a whole model.
    if (this.learnt === "awake" && !this.styles.has(feature)) {
      this.learn(this.sides.ours.nodes.filter(({ quiet }) => quiet));
      this.learnt = "all";
    }
    return this.styles.get(feature);
  }

  private learn(nodes: readonly ModelNode[]): void {
    const { seen, styles } = this;
    for (const { slots } of nodes) {
      for (const value of slots.flatMap(({ values }) => values ?? [])) {
        if (value.form !== "path" || seen.has(value.target)) continue;
        seen.add(value.target);
        for (const {
          node: { feature },
          style,
        } of styledSteps(value))
          if (!styles.has(feature.name) || style.kind === "keys") styles.set(feature.name, style);
      }
    }
  }
}

/** The elements that a path passes through, each with the style of its segment. */
export function styledSteps({ form, text, target }: Value): { node: ModelNode; style: SegmentStyle }[] {
  if (form !== "path" || !target) return [];
  let node = target;
  return stylesOf(text)
    .reverse()
    .map((style) => {
      const step = node;
      node = present(node.parent);
      return { node: step, style };
    });
}
