// What an added or deleted element holds, for the details.
import { short } from "../../base/words";
import { captionOf, spokenItem, titleOf } from "../../model/captions";
import type { ModelNode } from "../../model/types";
import { looksGenerated, wordFor } from "../../model/wording";
import type { Detail } from "../../protocol";
import { propertiesOf } from "../properties";

const MAX_ENTRIES = 100;

/** The elements below it, in order, each with its values. Geometry, styles and ids are left out. */
export function contentsOf(top: ModelNode): NonNullable<Detail["contents"]> {
  const entries: { depth: number; title: string; values: string }[] = [];
  const visit = (parent: ModelNode, depth: number): void => {
    for (const node of parent.children) {
      if (entries.length > MAX_ENTRIES) return;
      if (node.kind !== "element" || (node.layout && !top.layout)) continue;
      entries.push({ depth, title: titleOf(node, false), values: valuesOf(node) });
      visit(node, depth + 1);
    }
  };
  visit(top, 0);
  return entries.length > MAX_ENTRIES ? entries.with(MAX_ENTRIES, { depth: 0, title: "…", values: "" }) : entries;
}

function valuesOf(node: ModelNode): string {
  const caption = captionOf(node);
  return propertiesOf(node, (value, holder, slot) => spokenItem(holder, slot, value))
    .flatMap(({ feature, values }) => {
      const text = values.join(", ").trim();
      const isTelling = text && text !== caption && !looksGenerated(text) && !feature.layout && !feature.stamp;
      return isTelling ? [wordFor(feature), short(text)].filter(Boolean).join(": ") : [];
    })
    .join("; ");
}
