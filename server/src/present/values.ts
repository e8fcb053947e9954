// What a difference is about, as each version has it: as written, for programs, or in words, for people.
import { isDefined } from "../base/collections";
import { declaredUris } from "../diff/detect/structure";
import { isRetyping } from "../diff/relate/requires";
import type { Comparison, Difference, Edit } from "../diff/types";
import type { Version } from "../match/types";
import { captionOf, placeName, spokenItem, spokenValue } from "../model/captions";
import { labelOf, shownItem, shownValue, typeLabelOf } from "../model/names";
import { contentOf, isPart, isWrapper, slotOf, type ModelNode, type Slot, type Value } from "../model/types";
import { inSentence, kindOf } from "../model/wording";
import { short } from "../base/words";

interface Voice {
  slot(holder: ModelNode, slot: Slot | undefined): string;
  item(holder: ModelNode, slot: Slot, value: Value): string;
  element(node: ModelNode): string;
  place(node: ModelNode | undefined): string;
}

/** Saved decisions are found again by these, so their wording must not change. */
const WRITTEN: Voice = {
  slot: (_, slot) => shownValue(slot),
  item: (_, __, value) => shownItem(value),
  element: (node) => labelOf(node) || typeLabelOf(node),
  place: (node) =>
    node?.kind === "element" && !isWrapper(node) ? short(labelOf(node)) || typeLabelOf(node) : placeName(node),
};

const SPOKEN: Voice = {
  slot: spokenValue,
  item: spokenItem,
  element: (node) => captionOf(node) || inSentence(kindOf(node)),
  place: placeName,
};

/** Undefined where the version has nothing there. */
export function valueIn(comparison: Comparison, difference: Difference, version: Version): string | undefined {
  return told(WRITTEN, comparison, difference, version);
}

export function wordsIn(comparison: Comparison, difference: Difference, version: Version): string | undefined {
  return told(SPOKEN, comparison, difference, version);
}

function told(voice: Voice, comparison: Comparison, difference: Difference, version: Version): string | undefined {
  const { edits, folded, element } = difference;
  if (folded) return undefined;
  if (edits[0].kind !== "move" && isRetyping(difference)) return element[version]?.type.name;
  if (edits[0].kind === "move" || edits.length === 1) return ofEdit(voice, comparison, edits[0], version);
  // The type of a linked element goes with the link.
  const telling = edits.filter((edit) =>
    edits[0].kind === "namespace" ? edit.kind === "namespace" : edit.kind !== "slot" || edit.feature.role !== "type",
  );
  const values = (telling.length ? telling : edits)
    .map((edit) => ofEdit(voice, comparison, edit, version))
    .filter(isDefined);
  return values.length ? values.join(", ") : undefined;
}

function ofEdit(voice: Voice, comparison: Comparison, edit: Edit, version: Version): string | undefined {
  const node = edit.match[version];
  if (!node) return undefined;
  switch (edit.kind) {
    case "namespace":
      return declaredUris(comparison, node).get(edit.key);
    case "item": {
      const [value, slot] = [edit.item[version], slotOf(node, edit.list.feature.name)];
      return value && slot && voice.item(node, slot, value);
    }
    case "lines":
      return edit.region[version].slice(0, -edit.lines.ending.length);
    case "slot": {
      const slot = slotOf(node, edit.feature.name);
      return slot ? voice.slot(node, slot) : edit.feature.default;
    }
    case "move":
      return voice.place(node.parent);
    default:
      return isPart(node) ? voice.slot(node, contentOf(node)) : voice.element(node);
  }
}
