import { append, groupBy, obtain, present } from "../../base/collections";
import { SIDES, type Match, type Side, type Version } from "../../match/types";
import { isMoved, parentIn } from "../detect/structure";
import type { Findings } from "../findings";
import type { Difference, Item, ItemList } from "../types";

type Entry = Match | Item;

/** Checking every pair is quadratic, so a longer stretch that both sides reordered is a conflict. */
const MAX_STRETCH = 2000;

/** Where both sides reordered one list, finds the order that keeps both, or the conflict. */
export function findOrderConflicts(findings: Findings): void {
  const { matched } = findings;
  const lists = new Map<Match | ItemList, Map<string, Map<Entry, Difference[]>>>();
  const note = (owner: Match | ItemList, list: string, entry: Entry, difference: Difference): void => {
    const byList = obtain(lists, owner, () => new Map<string, Map<Entry, Difference[]>>());
    append(
      obtain(byList, list, () => new Map<Entry, Difference[]>()),
      entry,
      difference,
    );
  };
  for (const difference of SIDES.flatMap((side) => findings[side].differences)) {
    const [edit] = difference.edits;
    if (difference.edits.length > 1) continue;
    if (edit.kind === "item" && edit.action === "reorder") note(edit.list, "", edit.item, difference);
    if (edit.kind === "reorder") {
      const parent = present(parentIn(matched, edit.match, "base"));
      note(parent, present(edit.match.base).feature.list, edit.match, difference);
    }
  }

  for (const [owner, byList] of lists) {
    for (const [list, reorders] of byList) {
      if (groupBy([...reorders.values()].flat(), ({ side }) => side).size < 2) continue;
      const entriesIn = (version: Version): readonly Entry[] => {
        if ("feature" in owner) return owner[version].filter((item) => item.base && item.ours && item.theirs);
        return present(owner[version])
          .children.map((node) => matched.matching.of(node))
          .filter(
            (child) =>
              child.base?.feature.list === list && SIDES.every((side) => child[side] && !isMoved(matched, child, side)),
          );
      };
      for (const stretch of stretches(entriesIn("base"), entriesIn("ours"), entriesIn("theirs"))) {
        const differences = stretch.base.flatMap((entry) => reorders.get(entry) ?? []);
        if (differences.every(({ side }) => side === differences[0]?.side)) continue;
        const order = agree(stretch);
        if (order) append(findings.agreedOrders, owner, { order, differences });
        if (stretch.ours.every((entry, at) => entry === stretch.theirs[at])) findings.conflict("same", differences);
        else if (!order) {
          const meaningful = differences.filter(({ category }) => category !== "order");
          findings.conflict("order", meaningful);
        }
      }
    }
  }
}

type Stretch = Readonly<Record<Version, readonly Entry[]>>;

/** Cuts a list wherever all three orders have the same entries before the cut. */
function stretches(base: readonly Entry[], ours: readonly Entry[], theirs: readonly Entry[]): Stretch[] {
  const ranks = new Map(base.map((entry, rank) => [entry, rank]));
  const found: Stretch[] = [];
  let start = 0;
  let reach = 0;
  for (let at = 0; at < base.length; at++) {
    reach = Math.max(reach, ...[ours, theirs].map((order) => ranks.get(present(order[at])) ?? 0));
    if (reach > at) continue;
    const cut = (order: readonly Entry[]): Entry[] => order.slice(start, at + 1);
    if (at > start) found.push({ base: cut(base), ours: cut(ours), theirs: cut(theirs) });
    start = at + 1;
  }
  return found;
}

/** Each pair stands as the side that swapped it has it, else as in the base. Undefined if that is no order. */
function agree(stretch: Stretch): Entry[] | undefined {
  const { length } = stretch.base;
  const ranksIn = (side: Side): number[] => {
    const ranks = new Map(stretch[side].map((entry, rank) => [entry, rank]));
    return stretch.base.map((entry) => present(ranks.get(entry)));
  };
  if (stretch.ours.every((entry, at) => entry === stretch.theirs[at])) return [...stretch.ours];
  if (length > MAX_STRETCH) return undefined;
  const [ours, theirs] = [ranksIn("ours"), ranksIn("theirs")];
  const ahead = new Array<number>(length).fill(0);
  for (let a = 0; a < length; a++) {
    for (let b = a + 1; b < length; b++) {
      const isSwapped = present(ours[a]) > present(ours[b]) || present(theirs[a]) > present(theirs[b]);
      const later = isSwapped ? a : b;
      ahead[later] = present(ahead[later]) + 1;
    }
  }
  if (new Set(ahead).size < length) return undefined;
  const order: Entry[] = [];
  stretch.base.forEach((entry, at) => (order[present(ahead[at])] = entry));
  return order;
}
