// A picture that can be asked for, and the version of the model that it is drawn from.
import type { Match } from "../../match/types";
import type { Trace } from "../../model/feature-paths";
import type { ModelNode } from "../../model/types";
import type { Drawing, Panel } from "../../protocol";

/** The base, a side, or the result of a merge. */
export interface Source {
  readonly panel: Panel;
  readonly trace: Trace;
  readonly nodeOf: (match: Match) => ModelNode | undefined;
  /** Undefined for an element of a file that is not compared. */
  readonly matchOf: (node: ModelNode) => Match | undefined;
}

/** A figure, a line, a row or a cell. */
export interface Shown {
  /** The same in all versions. */
  readonly id: string;
  /** Its own element, and those of the model that it shows. */
  readonly nodes: readonly ModelNode[];
}

export interface Picture {
  readonly id: string;
  readonly name: string;
  /** The diagram's own element. Undefined if the files have no such diagram. */
  readonly view?: Match;
  /** Empty if that version lacks the diagram. */
  shownIn(source: Source): readonly Shown[];
  draw(source: Source): Drawing | undefined;
}

export function idOf(node: ModelNode, source: Source): string {
  const match = source.matchOf(node);
  return match ? `n${match.index}` : `x${node.index}`;
}

/** What a function gives for a source is kept for as long as the source is. */
export function bySource<Value>(make: (source: Source) => Value): (source: Source) => Value {
  const known = new WeakMap<Source, { readonly value: Value }>();
  return (source) => {
    const entry = known.get(source) ?? { value: make(source) };
    known.set(source, entry);
    return entry.value;
  };
}
