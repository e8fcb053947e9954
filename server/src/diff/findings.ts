// What the stages have found so far, and the only way to add a requirement or a conflict.
import { isDefined, obtain, only, present, type Mutable } from "../base/collections";
import type { Match, Side } from "../match/types";
import type { AgreedOrder, Conflict, ConflictCause, Difference, ItemList, Matched, Requirement } from "./types";

export interface MutableDifference extends Mutable<Difference> {
  requires: Requirement[];
  requiredBy: Difference[];
  equivalent: Difference[];
  conflicts: Conflict[];
}

/** What one side did, for the stages that relate differences to each other. */
export class SideFindings {
  readonly differences: Difference[] = [];
  /** For every node that the side added or deleted, the difference that does it. */
  readonly additions = new Map<Match, Difference>();
  readonly deletions = new Map<Match, Difference>();
  /** Moves to another parent or feature. */
  readonly moves = new Map<Match, Difference>();
  readonly reorders = new Map<Match, Difference>();
  /** Files that have another path. */
  readonly renames = new Map<Match, Difference>();
  /** The differences that change what is written in a node's own tag and text. */
  readonly edits = new Map<Match, Difference[]>();
  /** Nodes that are deleted on their own because the other side moved them out, and the deletion around each. */
  readonly rescued = new Map<Match, Match>();

  constructor(readonly side: Side) {}

  editOf(match: Match, feature: string): Difference | undefined {
    return this.edits
      .get(match)
      ?.find(({ edits }) => edits.some((edit) => edit.kind === "slot" && edit.feature.name === feature));
  }
}

/** A comparison while it is being made. */
export class Findings {
  readonly ours = new SideFindings("ours");
  readonly theirs = new SideFindings("theirs");
  readonly conflicts = new Set<Mutable<Conflict>>();
  readonly agreedOrders = new Map<Match | ItemList, AgreedOrder[]>();
  private readonly required = new Map<Difference, Set<string | Difference>>();
  private readonly opposed = new Set<string>();

  constructor(readonly matched: Matched) {}

  require(difference: Difference | undefined, ...anyOf: readonly (Difference | undefined)[]): void {
    const given = anyOf.filter(isDefined);
    if (!difference || given.length === 0 || given.includes(difference)) return;
    const requirement = given.length > 1 ? [...new Set(given)] : given.slice();
    const known = obtain(this.required, difference, () => new Set<string | Difference>());
    if (known.size === known.add(only(requirement) ?? requirement.map(({ id }) => id).join()).size) return;
    mutable(difference).requires.push(requirement);
    for (const other of requirement) mutable(other).requiredBy.push(difference);
  }

  /** Neither is accepted without the other. */
  equate(a: Difference | undefined, b: Difference | undefined): void {
    if (!a || !b || a === b || a.equivalent.includes(b)) return;
    mutable(a).equivalent.push(b);
    mutable(b).equivalent.push(a);
    this.require(a, b);
    this.require(b, a);
  }

  /** Differences that already stand against each other get no second conflict, and a wider conflict replaces those within it. */
  conflict(cause: ConflictCause, differences: readonly Difference[], detail?: string): void {
    const kind = cause === "same" || cause === "covered" ? "pseudo" : "real";
    const of = (side: Side): Difference[] => [...new Set(differences)].filter((member) => member.side === side);
    const [ours, theirs] = [of("ours"), of("theirs")];
    if (ours.length === 0 || theirs.length === 0) return;
    if (ours.length === 1 || theirs.length === 1) {
      const pairs = ours.flatMap((a) => theirs.map((b) => `${kind} ${a.id} ${b.id}`));
      if (pairs.every((pair) => this.opposed.has(pair))) return;
      for (const pair of pairs) this.opposed.add(pair);
    }
    const conflict = { id: "", kind, cause, ours, theirs, ...(detail !== undefined && { detail }) } as const;
    const members = new Set([...ours, ...theirs]);
    const isWithin = (other: Conflict): boolean =>
      other.kind === kind && kind === "real" && [...other.ours, ...other.theirs].every((one) => members.has(one));
    for (const other of new Set([...members].flatMap(({ conflicts }) => conflicts)))
      if (isWithin(other)) this.conflicts.delete(other);
    this.conflicts.add(conflict);
    for (const member of members)
      mutable(member).conflicts = [...member.conflicts.filter((other) => this.conflicts.has(other)), conflict];
  }

  /** Makes one of several conflicts, with the cause of the first. */
  join(conflicts: readonly Conflict[]): Conflict {
    const first = present(conflicts[0]);
    if (conflicts.length === 1) return first;
    const of = (side: Side): Difference[] => [...new Set(conflicts.flatMap((one) => one[side]))];
    const joined = {
      ...first,
      ours: of("ours"),
      theirs: of("theirs"),
      parts: conflicts.flatMap((one) => one.parts ?? one),
    };
    for (const one of conflicts) this.conflicts.delete(one);
    this.conflicts.add(joined);
    for (const member of [...joined.ours, ...joined.theirs])
      mutable(member).conflicts = [...member.conflicts.filter((other) => this.conflicts.has(other)), joined];
    return joined;
  }
}

function mutable(difference: Difference): MutableDifference {
  return difference as MutableDifference;
}
