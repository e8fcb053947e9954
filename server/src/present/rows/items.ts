// The entries of the list of differences, and the groups that they are arranged in.
import type { Conflict, Difference } from "../../diff/types";
import type { ModelNode } from "../../model/types";
import type { Change } from "../changes/types";

/** One thing to decide. */
export type ListItem = { readonly difference: Difference; readonly conflict?: Conflict };

export interface ItemGroup {
  readonly key: string;
  readonly items: readonly ListItem[];
  /** The element or file that it stands for, or else its title. */
  readonly head: ModelNode | string;
  /** Set if its items are the differences of one change. */
  readonly change?: Change;
  readonly startsClosed?: boolean;
}
