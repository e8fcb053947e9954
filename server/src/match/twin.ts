import type { ModelNode } from "../model/types";
import type { Match } from "./types";

/** The match of a node within twins. It wakes a version's node only when that is asked for. */
export class TwinMatch implements Match {
  readonly oursReason = undefined;
  readonly theirsReason = undefined;

  constructor(
    readonly index: number,
    private readonly outer: Match,
    private readonly position: number,
  ) {}

  get base(): ModelNode | undefined {
    return this.outer.base?.children[this.position];
  }

  get ours(): ModelNode | undefined {
    return this.outer.ours?.children[this.position];
  }

  get theirs(): ModelNode | undefined {
    return this.outer.theirs?.children[this.position];
  }
}
