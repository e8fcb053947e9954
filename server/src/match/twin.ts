import { twinUnder, type ModelNode } from "../model/types";
import { reasonById, SUBTREE } from "./pairing";
import type { Match, Reason } from "./types";

/** The match of a dormant node. It wakes another version's node only when that is asked for. */
export class TwinMatch implements Match {
  constructor(
    readonly index: number,
    private readonly outer: Match,
    /** In any version. */
    private readonly node: ModelNode,
  ) {}

  get base(): ModelNode | undefined {
    return twinUnder(this.outer.base, this.node);
  }

  get ours(): ModelNode | undefined {
    return twinUnder(this.outer.ours, this.node);
  }

  get theirs(): ModelNode | undefined {
    return twinUnder(this.outer.theirs, this.node);
  }

  get oursReason(): Reason | undefined {
    return this.outer.oursReason && this.theirsReason;
  }

  get theirsReason(): Reason {
    return reasonById(this.node) ?? SUBTREE;
  }
}
