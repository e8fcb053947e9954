// A change is what the modeller did in one gesture: some differences, and one sentence for them.
import type { Difference } from "../../diff/types";
import type { Side } from "../../match/types";
import type { ModelNode } from "../../model/types";

/** A difference, with those that only follow from it. */
export interface Gesture {
  readonly lead: Difference;
  /** The lead first. */
  readonly differences: readonly Difference[];
  /** If the lead adds an element in the place of another: the deletion of that. */
  readonly replaced: Difference | undefined;
}

/** Why several gestures are told as one. */
export type Pattern =
  | { readonly by: "single" | "order" | "stamp" }
  /** They are edits of one text of several lines. */
  | { readonly by: "text" }
  /** `diagram` is a file where the format has no diagrams. */
  | { readonly by: "layout" | "drawing"; readonly diagram: ModelNode }
  /** They make up one aspect of an element, such as its multiplicity. */
  | { readonly by: "aspect"; readonly name: string; readonly element: ModelNode }
  /** The same was done to many elements, or much to one. */
  | { readonly by: "repetition" | "element" };

export interface Change {
  readonly id: string;
  readonly category: Difference["category"];
  readonly kind: Difference["kind"];
  /** `both` if the two sides did the same. The gestures are then ours. */
  readonly side: Side | "both";
  readonly pattern: Pattern;
  readonly gestures: readonly [Gesture, ...Gesture[]];
  readonly differences: readonly Difference[];
}
