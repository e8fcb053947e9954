// The element that a difference is about.
import { anyNode } from "../match/types";
import type { ModelNode } from "../model/types";
import type { Difference } from "./types";

/** Whether a difference adds, deletes or moves its element, rather than one of its values. */
export function isOfElement({ kind, element, edits: [edit] }: Difference): boolean {
  return kind !== "change" && edit.match === element && edit.kind !== "item";
}

export function subjectOf({ element, side }: Difference): ModelNode {
  return element[side] ?? element.base ?? anyNode(element);
}
