// For each aspect of each node: which side it is taken from.
import { obtain } from "../base/collections";
import type { Comparison, Item, ItemList, Lines, Region } from "../diff/types";
import { opposite, type Match, type Side, type Version } from "../match/types";

/** For one aspect of a node: each side that changed it, and whether its change is in the result. */
export type Choice = Partial<Record<Side, boolean>>;

export class Choices<Key> extends Map<Key, Choice> {
  note(key: Key, side: Side, isOn: boolean): void {
    obtain(this, key, (): Choice => ({}))[side] = isOn;
  }
}

export interface SlotDraft {
  readonly choice: Choice;
  list?: ItemList;
  lines?: Lines;
  typed?: string;
}

/** Where each aspect of the result comes from. Mergers fill it in, and the result is built from it. */
export class Draft {
  readonly insertions = new Choices<Match | Item>();
  readonly removals = new Choices<Match | Item>();
  readonly moves = new Choices<Match | Item>();
  readonly reorders = new Choices<Match | Item>();
  readonly tags = new Choices<Match>();
  readonly paths = new Choices<Match>();
  readonly regions = new Choices<Region>();
  readonly typedRegions = new Map<Region, string>();
  readonly slots = new Map<Match, Map<string, SlotDraft>>();
  /** By file, then by the namespace's key. */
  readonly namespaces = new Map<Match, Choices<string>>();

  /** `target` is the side whose text is edited. */
  constructor(
    readonly comparison: Comparison,
    readonly target: Side,
  ) {}

  slot(match: Match, name: string): SlotDraft {
    const drafts = obtain(this.slots, match, () => new Map<string, SlotDraft>());
    return obtain(drafts, name, () => ({ choice: {} }));
  }

  /** The side whose change is in the result. If both are, they agree, and the target's costs no edit. */
  winner(choice: Choice | undefined): Side | undefined {
    const other = opposite(this.target);
    return choice?.[this.target] ? this.target : choice?.[other] ? other : undefined;
  }

  /** The version to take an aspect from, where the rest of the node comes from `template`. */
  pick(choice: Choice | undefined, template: Version): Version {
    return this.winner(choice) ?? (template !== "base" && choice?.[template] === false ? "base" : template);
  }

  /** The version that says where an entry stands; undefined if it is not in the result. */
  placeOf(entry: Match | Item): Version | undefined {
    if (!entry.base) return this.winner(this.insertions.get(entry));
    if (this.winner(this.removals.get(entry))) return undefined;
    return this.winner(this.moves.get(entry)) ?? this.winner(this.reorders.get(entry)) ?? "base";
  }

  /** Whether an entry stands in the result where it stands in a version. */
  standsAsIn(entry: Match | Item, version: Version): boolean {
    const place = this.placeOf(entry);
    if (place === version || version === "base" || !place) return place === version;
    const choice =
      (entry.base ? (this.moves.get(entry) ?? this.reorders.get(entry)) : this.insertions.get(entry)) ?? {};
    return place === "base" && choice[version] === undefined && this.reorders.get(entry)?.[version] === undefined;
  }
}
