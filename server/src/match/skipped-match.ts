import { counterpartUnder } from "../model/skipping";
import type { ModelNode } from "../model/types";
import { reasonById, SUBTREE } from "./pairing";
import type { Match, Reason } from "./types";

/** The match of a skipped node. It reads another version's node only when that is asked for. */
export class SkippedMatch implements Match {
  constructor(
    readonly index: number,
    private readonly outer: Match,
    /** In any version. */
    private readonly node: ModelNode,
  ) {}

  get base(): ModelNode | undefined {
    return counterpartUnder(this.outer.base, this.node);
  }

  get ours(): ModelNode | undefined {
    return counterpartUnder(this.outer.ours, this.node);
  }

  get theirs(): ModelNode | undefined {
    return counterpartUnder(this.outer.theirs, this.node);
  }

  get oursReason(): Reason | undefined {
    return this.outer.oursReason && this.theirsReason;
  }

  get theirsReason(): Reason {
    return reasonById(this.node) ?? SUBTREE;
  }
}
