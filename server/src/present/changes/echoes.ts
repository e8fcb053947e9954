// Finds the differences that only follow from another: opposite ends, figures, cells, and what went with a deletion.
import { append, groupBy, present } from "../../base/collections";
import { featureIn } from "../../diff/detect/classify";
import { isOfElement, subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import type { Match, Side, Version } from "../../match/types";
import { captionOf } from "../../model/captions";
import { diagramOf } from "../../model/diagrams";
import { elementsAt } from "../../model/feature-paths";
import { slotOf, type ModelNode } from "../../model/types";

/** Whether a difference adds or deletes a whole element. */
export function comesOrGoes(difference: Difference): boolean {
  return (difference.kind === "add" || difference.kind === "delete") && isOfElement(difference);
}

/** The source and the target of a flow. Undefined for any other element. */
export function endsOf(node: ModelNode | undefined): [ModelNode, ModelNode] | undefined {
  const [source, target] = node?.type.flow?.map((path) => elementsAt(node, path)[0]) ?? [];
  return source && target && [source, target];
}

/** The differences of one side, and for each the one that the modeller meant by it. */
export class Echoes {
  /** By the element that it adds or deletes. */
  private readonly whole = new Map<Match, Difference>();
  private readonly listed: ReadonlySet<Difference>;
  private readonly byElement: Map<Match, Difference[]>;
  private readonly leads = new Map<Difference, Difference>();
  private readonly strongest = new Map<Difference, Difference>();
  /** The deletions that an addition takes the place of. */
  readonly replaced = new Map<Difference, Difference>();
  private readonly replacers = new Map<Difference, Difference>();
  /** For an element that stays: the added or deleted ones that its flows lead to, or come from. */
  private readonly next = new Map<Match, Difference[]>();
  private readonly previous = new Map<Match, Difference[]>();

  constructor(
    private readonly comparison: Comparison,
    private readonly side: Side,
    differences: readonly Difference[],
  ) {
    this.listed = new Set(differences);
    this.byElement = groupBy(differences, ({ element }) => element);
    for (const one of differences) if (comesOrGoes(one)) this.whole.set(one.element, one);
    this.findReplacements();
    for (const match of this.byElement.keys())
      for (const version of ["base", side] as const) this.noteFlow(match, version);
  }

  /** The difference itself, unless it follows from another. */
  leadOf(start: Difference): Difference {
    const trail = new Set<Difference>();
    let lead = start;
    while (!this.leads.has(lead) && !trail.has(lead)) {
      trail.add(lead);
      const cause = this.causeOf(lead);
      lead = cause && this.listed.has(cause) ? cause : lead;
    }
    // Of some that follow from each other in a circle, the one that says most leads.
    lead = this.leads.get(lead) ?? strongestOf([...trail].slice([...trail].indexOf(lead)));
    for (const one of trail) this.leads.set(one, lead);
    return lead;
  }

  private causeOf(difference: Difference): Difference | undefined {
    if (difference.folded) return undefined;
    return (
      this.ownerOf(difference) ??
      this.reconnectionBehind(difference) ??
      this.replacers.get(difference) ??
      this.stepAround(difference) ??
      this.strongerView(difference) ??
      this.deletionBehind(difference)
    );
  }

  /** The difference that adds or deletes a node, or something around it. */
  private existenceOf(node: ModelNode): Difference | undefined {
    for (let step: ModelNode | undefined = node; step; step = step.parent) {
      const match = this.comparison.matching.of(step);
      if (match.base && match[this.side]) break;
      if (this.whole.has(match)) return this.whole.get(match);
    }
    return undefined;
  }

  /** What a class is `partOf` takes its elements along when it comes, goes or is renamed. */
  private ownerOf(difference: Difference): Difference | undefined {
    const node = subjectOf(difference);
    const isWhole = comesOrGoes(difference);
    if (node.type.partOf.length === 0 || !(isWhole || this.isRename(difference))) return undefined;
    return node.type.partOf
      .flatMap((path) => elementsAt(node, path))
      .map((owner) =>
        isWhole
          ? this.existenceOf(owner)
          : this.byElement.get(this.comparison.matching.of(owner))?.find((one) => this.isRename(one)),
      )
      .find((one) => one !== difference && one?.kind === difference.kind);
  }

  /** A line gets another route when its flow gets another end. */
  private reconnectionBehind(difference: Difference): Difference | undefined {
    const line = difference.category === "layout" ? subjectOf(difference).parent : undefined;
    const flow = line?.type.partOf.flatMap((path) => elementsAt(line, path)).find(({ type }) => type.flow);
    const own = flow && this.byElement.get(this.comparison.matching.of(flow));
    return own?.find(
      ({ kind, edits }) => kind === "change" && flow?.type.flow?.includes(featureIn(edits[0], this.side).local),
    );
  }

  private isRename({ kind, edits }: Difference): boolean {
    return kind === "change" && featureIn(edits[0], this.side).local === "name";
  }

  private findReplacements(): void {
    const placeOf = (difference: Difference): string | undefined => {
      const node = subjectOf(difference);
      const parent = node.kind === "element" ? node.parent : undefined;
      return parent && `${this.comparison.matching.of(parent).index} ${node.feature.sameAs}`;
    };
    for (const group of groupBy(this.whole.values(), placeOf).values()) {
      if (group.every(({ kind }) => kind === group[0]?.kind)) continue;
      const likenessOf = (one: Difference): string | undefined => {
        const node = subjectOf(one);
        const caption = node.feature.many && captionOf(node);
        return caption === "" ? undefined : caption ? `${node.type.name} ${caption}` : "";
      };
      for (const pair of groupBy(group, likenessOf).values()) {
        const [added, deleted] = (["add", "delete"] as const).map((wanted) => pair.find(({ kind }) => kind === wanted));
        if (!added || !deleted || pair.length > 2) continue;
        this.replaced.set(added, deleted);
        this.replacers.set(deleted, added);
      }
    }
  }

  private noteFlow(match: Match, version: Version): void {
    const [source, target] = endsOf(match[version]) ?? [];
    if (!source || !target) return;
    const [before, after] = [this.existenceOf(source), this.existenceOf(target)];
    if (after && !before) append(this.next, this.comparison.matching.of(source), after);
    if (before && !after) append(this.previous, this.comparison.matching.of(target), before);
  }

  /** A flow is led to a new step, or past a deleted one; or it gave way to a step that is inserted, or closes the gap of one. */
  private stepAround(difference: Difference): Difference | undefined {
    const { element, kind, edits } = difference;
    const { flow } = subjectOf(difference).type;
    if (!flow) return undefined;
    if (kind === "change") {
      const end = flow.indexOf(featureIn(edits[0], this.side).local);
      const nodes = end < 0 ? [] : [element[this.side], element.base].flatMap((node) => endsOf(node)?.[end] ?? []);
      return nodes.map((node) => this.existenceOf(node)).find(Boolean);
    }
    const [source, target] = (comesOrGoes(difference) && endsOf(subjectOf(difference))) || [];
    const stepIn = (steps: Map<Match, Difference[]>, end: ModelNode | undefined): Difference | undefined =>
      end && steps.get(this.comparison.matching.of(end))?.find((step) => step.kind !== kind);
    return stepIn(this.previous, target) && stepIn(this.next, source);
  }

  /** Of the views of one fact, such as the ends of an opposite pair, the one that says most. */
  private strongerView(difference: Difference): Difference | undefined {
    if (difference.equivalent.length === 0) return undefined;
    const near = strongestOf([difference, ...difference.equivalent]);
    if (!this.strongest.has(difference)) {
      const all = new Set([difference]);
      for (const one of all) for (const other of one.equivalent) all.add(other);
      const best = strongestOf([...all]);
      for (const one of all) this.strongest.set(one, best);
    }
    const best = rankOf(near) < rankOf(difference) ? near : present(this.strongest.get(difference));
    const isPeer =
      rankOf(best) === rankOf(difference) && (comesOrGoes(difference) || best.element === difference.element);
    return isPeer ? undefined : best;
  }

  /** A reference, or a nameless link, that had to go with its target. */
  private deletionBehind(difference: Difference): Difference | undefined {
    const [edit] = difference.edits;
    const node = subjectOf(difference);
    const isUnset = edit.kind === "slot" && !slotOf(present(edit.match[this.side]), edit.feature.name);
    const isGone = comesOrGoes(difference)
      ? difference.kind === "delete" && !node.hasName && !diagramOf(node)
      : difference.kind === "delete" || isUnset || difference.edits.every(({ kind }) => kind === "remove");
    return isGone
      ? difference.requiredBy.find((one) => one.side === this.side && one.kind === "delete" && comesOrGoes(one))
      : undefined;
  }
}

function strongestOf(differences: readonly Difference[]): Difference {
  return differences.reduce((best, one) => ((rankOf(one) - rankOf(best) || one.index - best.index) < 0 ? one : best));
}

/** The lower, the more a difference says on its own. */
function rankOf(difference: Difference): number {
  const node = subjectOf(difference);
  if (difference.category !== "content") return comesOrGoes(difference) ? 5 : 6;
  if (node.feature.column !== undefined) return 4;
  if (isOfElement(difference)) return diagramOf(node) ? 1 : 0;
  return difference.kind === "change" ? 2 : 3;
}
