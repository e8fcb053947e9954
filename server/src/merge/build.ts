import { append, groupBy, isDefined, present, type Mutable } from "../base/collections";
import { InputError } from "../base/errors";
import { joinRegions } from "../diff/detect/lines";
import { parentIn } from "../diff/detect/structure";
import type { Difference, Item, ItemList, Lines } from "../diff/types";
import { opposite, VERSIONS, type Match, type Version } from "../match/types";
import { skipsChildren } from "../model/skipping";
import { documentOf, isWrapper, slotOf, type ModelNode } from "../model/types";
import { MAX_DEPTH } from "../syntax/xml/scan";
import { arrange, type Arrival } from "./arrange";
import type { Draft, SlotDraft } from "./draft";
import { SparseNode, withReferencesToFollow } from "./sparse-node";
import { valuesOf, type Merged, type MergedSlot } from "./tree";

/** Builds the tree that a draft describes. */
export class Builder {
  /** The nodes whose place is decided, by the parent that they end under. */
  private readonly arrivals = new Map<Match, Match[]>();

  constructor(
    readonly draft: Draft,
    private readonly isOn: (difference: Difference) => boolean,
  ) {
    const { insertions, removals, moves, reorders, comparison } = draft;
    for (const entry of new Set([insertions, removals, moves, reorders].flatMap((choices) => [...choices.keys()]))) {
      const place = draft.placeOf(entry);
      if (place && "index" in entry) append(this.arrivals, present(parentIn(comparison, entry, place)), entry);
    }
  }

  /** The files that the result has. */
  files(): Match[] {
    const { root } = this.draft.comparison.matching;
    return this.children(root, this.draft.target, present(root[this.draft.target]));
  }

  build(match: Match, parent?: Merged, depth = 1): Merged {
    const { draft } = this;
    const place = draft.placeOf(match) ?? present(parent).version;
    const version = match.base
      ? present([draft.target, opposite(draft.target), "base" as const].find((one) => match[one]))
      : place;
    const template = present(match[version]);
    if (depth > MAX_DEPTH + 1) {
      throw new InputError(
        template.file?.document.name ?? "",
        `the result would be nested more than ${MAX_DEPTH} deep`,
      );
    }
    const { matching } = draft.comparison;
    if (template.isSkipped && !withReferencesToFollow(draft.comparison).has(match))
      return new SparseNode(matching, template, version, parent);
    const placed = draft.standsAsIn(match, version) ? template : present(match[place]);
    const tagged =
      template.tagIsType && placed.tagIsType ? present(match[draft.pick(draft.tags.get(match), version)]) : placed;
    const slots = this.slots(match, version);
    if (this.keepsChildren(match, version, template)) {
      const sparse = new SparseNode(matching, template, version, parent, tagged, placed, slots);
      sparse.built = template.childrenThatMayDiffer.map((child) => this.build(matching.of(child), sparse, depth + 1));
      return sparse;
    }
    const node: Mutable<Merged> = { match, version, template, tagged, placed, parent, children: [], slots };
    // Nothing comes or goes within a skipped subtree.
    const children = template.isSkipped
      ? template.children.map((child) => matching.of(child))
      : this.children(match, version, template);
    node.children = children.map((child) => this.build(child, node, depth + 1));
    return node;
  }

  /** Whether it has skipped children, and nothing comes, goes or moves among them and their siblings. */
  private keepsChildren(match: Match, version: Version, template: ModelNode): boolean {
    const { draft } = this;
    if (!skipsChildren(template) || this.arrivals.has(match)) return false;
    // Mending moves the roots of a file and the cells of a row.
    if (isWrapper(template) || template.type.columns.length > 0) return false;
    return (
      !withReferencesToFollow(draft.comparison).has(match) &&
      template.childrenThatMayDiffer.every((child) => draft.standsAsIn(draft.comparison.matching.of(child), version))
    );
  }

  private children(parent: Match, version: Version, template: ModelNode): Match[] {
    const { draft } = this;
    const childrenIn = (node: ModelNode): Match[] => node.children.map((child) => draft.comparison.matching.of(child));
    const isUndecided = (child: Match): boolean => !child.base && !draft.insertions.has(child);
    const kept = childrenIn(template).filter((child) => draft.standsAsIn(child, version) || isUndecided(child));
    const arriving = this.arrivals.get(parent);
    if (!arriving) return kept;
    const nodeOf = (child: Match): ModelNode => present(child[draft.placeOf(child) ?? version] ?? child.base);
    return this.order(parent, kept, arriving, (source) => childrenIn(present(parent[source])), {
      listOf: (child) => nodeOf(child).feature.list,
      isNote: (child) => nodeOf(child).kind === "note",
      yieldsTo: (child, other) => !template.type.precedes(nodeOf(child).feature, nodeOf(other).feature),
    });
  }

  private order<Entry extends Match | Item>(
    owner: Match | ItemList,
    kept: readonly Entry[],
    candidates: readonly Entry[],
    listIn: (version: Version) => readonly Entry[],
    manners: Pick<Arrival<Entry>, "listOf" | "isNote" | "yieldsTo">,
  ): Entry[] {
    const { draft } = this;
    const settled = new Set(kept);
    const byPlace = groupBy(candidates, (entry) => (settled.has(entry) ? undefined : draft.placeOf(entry)));
    let list = [...kept];
    for (const version of VERSIONS) {
      const entries = byPlace.get(version);
      if (!entries) continue;
      const isShared = (entry: Entry): boolean =>
        version !== "base" &&
        [draft.insertions, draft.moves, draft.reorders].some((choices) => choices.get(entry)?.[version]);
      list = arrange(list, {
        ...manners,
        source: listIn(version),
        entries: new Set(entries),
        isAnchor: (entry) => draft.standsAsIn(entry, version) || isShared(entry),
        // Where both sides insert at one place, ours comes first.
        ...(version === "ours" && { yieldsTo: () => false }),
      });
    }
    for (const { order, differences } of draft.comparison.agreedOrders.get(owner) ?? []) {
      if (!differences.every(this.isOn)) continue;
      const [members, all] = [new Set(order), new Set<Match | Item>(list)];
      const queue = order.filter((entry) => all.has(entry)).reverse();
      list = list.map((entry) => (members.has(entry) ? (queue.pop() as Entry) : entry));
    }
    return list;
  }

  private slots(match: Match, version: Version): MergedSlot[] | undefined {
    const drafts = this.draft.slots.get(match);
    const template = present(match[version]);
    const added = this.draft.insertions.get(match);
    if (added?.ours && added.theirs && isWrapper(template))
      return joinedWrapper(template, present(match[opposite(this.draft.target)]));
    const respelled = this.respelled(match, version).filter((name) => !drafts?.has(name));
    if (respelled.length === 0 && (!drafts || [...drafts.values()].every((one) => isAsIn(version, one))))
      return undefined;
    const names = new Set([
      ...template.slots.map(({ feature }) => feature.name),
      ...(drafts?.keys() ?? []),
      ...respelled,
    ]);
    return [...names]
      .map((name) => {
        const slotDraft = drafts?.get(name);
        if (slotDraft) return this.slot(match, version, name, slotDraft);
        return slotIn(respelled.includes(name) ? match[opposite(this.draft.target)] : template, name);
      })
      .filter(isDefined);
  }

  /**
   * What only the other side wrote another way, such as a default that it left out. That is no difference,
   * but someone committed it, so a three-way merge keeps it. A reference that follows its target is spelled later.
   */
  private respelled(match: Match, version: Version): string[] {
    const { comparison, target } = this.draft;
    const [base, own, other] = [match.base, match[target], match[opposite(target)]];
    if (!comparison.threeWay || version !== target || !base || !own || !other || base.skipsSlots) return [];
    if (documentOf(other) === documentOf(base)) return [];
    const names = new Set([...base.slots, ...other.slots].map(({ feature }) => feature.name));
    return [...names].filter((name) => {
      const [before, ours, theirs] = [slotOf(base, name), slotOf(own, name), slotOf(other, name)];
      return (
        ours?.text === before?.text && theirs?.text !== before?.text && (before ?? theirs)?.feature.role !== "xmi-id"
      );
    });
  }

  private slot(
    match: Match,
    version: Version,
    name: string,
    { choice, list, lines, typed }: SlotDraft,
  ): MergedSlot | undefined {
    const own = slotIn(match[version], name);
    if (list) return this.items(list, version, own);
    if (lines) return { ...present(own), text: this.lines(lines) };
    if (typed === undefined) return slotIn(match[this.draft.pick(choice, version)], name);
    return { ...present(own ?? slotIn(match.base, name) ?? slotIn(match.theirs, name)), text: typed };
  }

  private items(list: ItemList, version: Version, own: MergedSlot | undefined): MergedSlot | undefined {
    const { draft } = this;
    const kept = list[version].filter((item) => draft.standsAsIn(item, version));
    const all = [...new Set(VERSIONS.flatMap((one) => list[one]))];
    const items = this.order(list, kept, all, (source) => list[source], { yieldsTo: () => true });
    if (items.length === list[version].length && items.every((item, at) => item === list[version][at])) return own;
    const values = items.map((item) => {
      const source = item[version] ? version : present(VERSIONS.find((one) => item[one]));
      const value = present(item[source]);
      return { value, from: present(list.match[source]), text: value.text };
    });
    const shape = own ?? slotIn(values[0]?.from, list.feature.name);
    return shape && values.length ? { ...shape, values } : undefined;
  }

  private lines({ regions, ending }: Lines): string {
    const { draft } = this;
    return joinRegions(
      regions.map(
        (region) => draft.typedRegions.get(region) ?? region[draft.winner(draft.regions.get(region)) ?? "base"],
      ),
      ending,
    );
  }
}

/** Whether a slot is a side's own, since only that side has changed it as a whole and its change is in the result. */
function isAsIn(version: Version, { choice, list, lines, typed }: SlotDraft): boolean {
  const isWhole = !list && !lines && typed === undefined;
  return isWhole && version !== "base" && choice[version] === true && choice[opposite(version)] === undefined;
}

/** A wrapper that both sides added has the schema locations of both. */
function joinedWrapper(own: ModelNode, other: ModelNode): MergedSlot[] {
  const slots: MergedSlot[] = own.slots.map((slot) => ({ slot, from: own }));
  const theirs = slotIn(other, "xsi:schemaLocation");
  const ours = slots.find(({ slot }) => slot.feature.role === "pairs");
  if (!ours || !theirs) return theirs ? [...slots, theirs] : slots;
  const values = [...new Map([ours, theirs].flatMap(valuesOf).map((value) => [value.text, value])).values()];
  return slots.map((slot) => (slot === ours ? { ...slot, values } : slot));
}

function slotIn(from: ModelNode | undefined, name: string): MergedSlot | undefined {
  const slot = from && slotOf(from, name);
  return from && slot && { slot, from };
}
