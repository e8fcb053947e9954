import { present } from "../../base/collections";
import type { Sides } from "../../match/match";
import { stylesOf, type SegmentStyle } from "../../model/references/paths";
import type { ModelNode, Value } from "../../model/types";

/** How the versions' paths name the children in each feature: as the first such path does, unless any uses keys. */
export class PathStyles {
  private readonly styles = new Map<string, SegmentStyle>();
  private readonly seen = new Set<ModelNode | undefined>();
  private learnt: "nothing" | "changed" | "all" = "nothing";

  constructor(private readonly sides: Sides) {}

  of(feature: string): SegmentStyle | undefined {
    if (this.learnt === "nothing") {
      for (const { mayDiffer } of new Set(Object.values(this.sides)))
        this.learn(mayDiffer.filter(({ skipsSlots }) => !skipsSlots));
      this.learnt = "changed";
    }
    // Skipped subtrees come last, since looking into them reads the whole model. They hold no path with keys.
    if (this.learnt === "changed" && !this.styles.has(feature)) {
      this.learn(this.sides.ours.nodes.filter(({ skipsSlots }) => skipsSlots));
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
