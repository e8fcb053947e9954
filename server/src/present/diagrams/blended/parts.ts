// What both kinds of diagram share.
import { append, groupBy, present } from "../../../base/collections";
import { isShown } from "../../../diff/post-process";
import type { Comparison, Difference } from "../../../diff/types";
import type { DiagramRule } from "../../../knowledge/rules";
import { anyNode, SIDES, VERSIONS, type Match, type Version } from "../../../match/types";
import { isOpen } from "../../../merge/decisions";
import { isInstance } from "../../../model/feature-paths";
import { findName } from "../../../model/keys";
import type { ModelNode } from "../../../model/types";
import type { Diagram, Part } from "../../../protocol";
import { Review } from "../../rows/review";

/** A picture that can be asked for, with the elements whose differences it shows. */
export interface Picture {
  readonly id: string;
  readonly label: string;
  shows(element: Match): boolean;
  draw(): Pick<Diagram, "nodes" | "edges">;
}

export function ruleOf(match: Match): DiagramRule | undefined {
  return anyNode(match).file?.formats.find(({ diagram }) => diagram)?.diagram;
}

export function isOfClass(match: Match, pattern: string | undefined): boolean {
  const node = anyNode(match);
  return pattern !== undefined && node.kind === "element" && isInstance(node, pattern);
}

/** The element and those above it, as the newest version that has each places them. */
export function* upwards({ matching }: Comparison, element: Match): Iterable<Match> {
  for (let node: ModelNode | undefined = anyNode(element); node?.kind === "element"; node = node.parent)
    yield matching.of(node);
}

/** Tells how the parts of a picture differ. A difference counts for the nearest element above it that is drawn. */
export class Marks {
  private readonly below = new Map<Match, Difference[]>();
  private readonly own: ReadonlyMap<Match, readonly Difference[]>;

  constructor(
    private readonly review: Review,
    isDrawn: (match: Match) => boolean,
  ) {
    const differences = review.comparison.differences.filter(isShown);
    this.own = groupBy(differences, ({ element }) => element);
    for (const difference of differences) {
      const drawn = [...upwards(review.comparison, difference.element)].find(isDrawn);
      if (drawn) append(this.below, drawn, difference);
    }
  }

  get changed(): Match[] {
    return [...this.below.keys()];
  }

  /** `matches` are what the part stands for, such as a shape and its element. The first names it. */
  partOf(
    matches: readonly Match[],
    label: string,
    exists = (version: Version) => matches.at(-1)?.[version] !== undefined,
  ): Part {
    const { comparison, decisions } = this.review;
    const first = present(matches[0]);
    const presence = !exists("base") ? "added" : SIDES.every(exists) ? undefined : "deleted";
    const around = presence
      ? [...upwards(comparison, first)].flatMap((match) => this.own.get(match) ?? []).slice(0, 1)
      : [];
    const differences = [...matches.flatMap((match) => this.below.get(match) ?? []), ...around];
    const conflict = differences.flatMap(({ conflicts }) => conflicts).find((one) => isOpen(decisions, one));
    const mark = conflict
      ? "conflict"
      : (presence ??
        (differences.some(({ category }) => category !== "layout")
          ? "changed"
          : differences.length
            ? "layout"
            : "same"));
    return { label: label.slice(0, 200), mark, key: (conflict ?? differences[0])?.id ?? `e${first.index}` };
  }
}

/** The name that a side gave an element, if one did. */
export function newestLabel(match: Match): string {
  const names = VERSIONS.flatMap((version) => (match[version] ? [findName(match[version])?.slot.text ?? ""] : []));
  return names.findLast((name) => name !== names[0]) ?? names[0] ?? "";
}
