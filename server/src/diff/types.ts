// Edits, differences and conflicts. An edit is the smallest step, and a difference is what a user decides on.
import type { Focus, Sides } from "../match/match";
import type { Match, Matching, MatchOptions, Side, Version } from "../match/types";
import type { Models } from "../model/read/read";
import type { Knowledge } from "../model/read/schema";
import type { Feature, Value } from "../model/types";

/** One value of a many-valued attribute, as each version has it. */
export type Item = Readonly<Partial<Record<Version, Value>>>;

/** A many-valued attribute that differs between versions. */
export interface ItemList extends Readonly<Record<Version, readonly Item[]>> {
  readonly match: Match;
  readonly feature: Feature;
}

/** Some lines of a text, in each version. */
export type Region = Readonly<Record<Version, string>>;

/** A text of several lines that both sides changed. */
export interface Lines {
  readonly match: Match;
  readonly feature: Feature;
  /** What each line ends with, the last one too. For a list of items, it is their separator. */
  readonly ending: string;
  readonly regions: readonly Region[];
}

/** The smallest thing that can be taken from a side. `match` is the node that it is written in. */
export type Edit =
  | { readonly kind: "insert" | "remove" | "move" | "reorder" | "tag"; readonly match: Match }
  /** `match` is a file, which has another path. */
  | { readonly kind: "path"; readonly match: Match }
  | { readonly kind: "slot"; readonly match: Match; readonly feature: Feature }
  | {
      readonly kind: "item";
      readonly match: Match;
      readonly action: "insert" | "remove" | "reorder";
      readonly list: ItemList;
      readonly item: Item;
    }
  | { readonly kind: "lines"; readonly match: Match; readonly lines: Lines; readonly region: Region }
  /** `match` is a file, and `key` one of its namespaces, whose URI changed. */
  | { readonly kind: "namespace"; readonly match: Match; readonly key: string };

/** Any one of these differences will do. The first is on the side of the difference that needs it. */
export type Requirement = readonly Difference[];

/** What the user accepts or rejects: one edit, or several that only make sense together. */
export interface Difference {
  readonly id: string;
  readonly index: number;
  readonly side: Side;
  readonly kind: "add" | "delete" | "change" | "move";
  readonly category: "content" | "layout" | "order" | "stamp";
  /** The element that it is shown under. */
  readonly element: Match;
  readonly edits: readonly [Edit, ...Edit[]];
  readonly requires: readonly Requirement[];
  /** The differences that have this one in a requirement. */
  readonly requiredBy: readonly Difference[];
  /** Other views of the same fact, such as the other end of an opposite pair. They require each other. */
  readonly equivalent: readonly Difference[];
  readonly conflicts: readonly Conflict[];
  /** Why it is not shown: the rules ignore it, or it lies outside the chosen elements. */
  readonly hidden?: "ignored" | "outside";
  /** The differences that a `fold` step made it of. */
  readonly folded?: readonly Difference[];
}

/** A reference that is only written another way, because one of its ends went to another file. It is no difference. */
export interface Follower {
  readonly edits: readonly Edit[];
  /** The move that it goes with. */
  readonly lead: Difference;
  /** The other side's real changes of the same feature, to which it gives way. */
  readonly rivals: readonly Difference[];
}

export type ConflictCause =
  | "same"
  | "covered"
  | "value"
  | "deletion"
  | "use"
  | "move"
  | "addition"
  | "duplicate"
  | "order"
  | "type"
  | "containment"
  | "inheritance"
  | "identity"
  | "replacement"
  | "text"
  | "table"
  | "fault"
  | "stamp"
  | "nudge"
  | "layout";

/** Who wins where both sides changed the same layout. */
export type LayoutChoice = Side | "ask";

export interface LayoutOptions {
  /** It wins over the rules. */
  readonly layout?: LayoutChoice | undefined;
  /** It holds where the rules say nothing. */
  readonly defaultLayout?: LayoutChoice | undefined;
}

/** In a `real` conflict, no difference of one side can be accepted with one of the other. A `pseudo` one agrees. */
export interface Conflict extends Readonly<Record<Side, readonly Difference[]>> {
  readonly id: string;
  readonly kind: "real" | "pseudo";
  readonly cause: ConflictCause;
  /** For a `fault`: what would be wrong with the result. */
  readonly detail?: string;
  /** If it is one question for several: only within each of these do differences exclude each other. */
  readonly parts?: readonly Conflict[];
  /** For one that needs no modelling decision: the side for which a merge starts. The user can still take the other. */
  readonly settled?: Side;
}

/** The one order that keeps what both sides did to a list, and the reorders that it stands for. */
export interface AgreedOrder {
  readonly order: readonly (Match | Item)[];
  readonly differences: readonly Difference[];
}

/** Matched versions: all that is needed to find differences. */
export interface Matched extends Pick<Models, "namespaces" | "readAlike"> {
  readonly sides: Sides;
  readonly threeWay: boolean;
  /** Whether it pays to check only a part of a result. */
  readonly isLarge: boolean;
  readonly matching: Matching;
  readonly options: MatchOptions & Knowledge & LayoutOptions;
  readonly focus: Focus | undefined;
  /** The versions that were brought to a newer metamodel before they were compared. */
  readonly migrated: readonly Version[];
  /** Sentences for what the user should know: the doubtful renames by which they were, and the files that go by line. */
  readonly guesses: readonly string[];
}

export interface Comparison extends Matched {
  readonly differences: readonly Difference[];
  readonly conflicts: readonly Conflict[];
  readonly followers: readonly Follower[];
  /** The skipped nodes around each path that may lead elsewhere in some version. */
  readonly withShiftedPaths: ReadonlySet<Match>;
  /** By the parent, or by the list of values. */
  readonly agreedOrders: ReadonlyMap<Match | ItemList, readonly AgreedOrder[]>;
}
