// Tells whether an input of a merge has a fault of its result too. An input is only checked as far as that needs.
import { obtain } from "../base/collections";
import { findFaults, type Fault } from "../checks/checks";
import type { Check } from "../checks/fault";
import { PARTS_LIKE } from "../checks/partial/part";
import type { Matched } from "../diff/types";
import type { Match } from "../match/types";
import type { Model, ModelNode } from "../model/types";

type MatchOf = (node: ModelNode) => Match | undefined;

/** The same in every version, and for any decisions. */
export function faultKey({ check, about, subject }: Fault, matchOf: MatchOf): string {
  return `${check} ${(about && matchOf(about)?.index) ?? ""} ${subject}`;
}

const known = new WeakMap<Matched["matching"], InputFaults>();

export function inputFaultsOf(matched: Matched): InputFaults {
  const faults = known.get(matched.matching) ?? new InputFaults(matched);
  known.set(matched.matching, faults);
  return faults;
}

class InputFaults {
  private readonly keys = new Set<string>();
  private readonly checkedWhole = new Map<Check, Set<Model>>();

  constructor(private readonly matched: Matched) {}

  /** The faults that no input has. With `isPartial`, each is only looked for at its own place. */
  without(check: Check, faults: readonly Fault[], matchOf: MatchOf, isPartial: boolean): Fault[] {
    const { sides, matching, migrated } = this.matched;
    const done = obtain(this.checkedWhole, check, () => new Set<Model>());
    const isNew = (fault: Fault): boolean => !this.keys.has(faultKey(fault, matchOf));
    let left = faults.filter(isNew);
    const tries = PARTS_LIKE.flatMap((partLike) =>
      (["ours", "theirs", "base"] as const).map((version) => ({ partLike, version })),
    );
    for (const { partLike, version } of tries) {
      const side = sides[version];
      if (left.length === 0 || done.has(side)) continue;
      // Any element may show that a feature holds many values.
      const isWhole = !isPartial || (version === "base" && left.some((fault) => fault.check === "multiplicity"));
      if (isWhole) done.add(side);
      const part = isWhole ? side : partLike(side, left, (node) => matchOf(node)?.[version]);
      // What a migration left for want of a place was no fault before it.
      const isMigrated = migrated.some((one) => sides[one] === side);
      for (const fault of findFaults(part, undefined, [check]))
        if (!isMigrated || !/^(unknown-|bad-value|abstract-)/.test(fault.check))
          this.keys.add(faultKey(fault, (node) => matching.of(node)));
      left = left.filter(isNew);
    }
    return left;
  }
}
