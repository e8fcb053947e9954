import { present } from "../base/collections";
import { inOrder, pairEqual } from "../base/sequence";

export interface Reconciler<Entry, Incoming> {
  /** An entry and an incoming value are the same if their keys are. */
  keyOfEntry(entry: Entry): unknown;
  keyOfIncoming(incoming: Incoming): unknown;
  create(incoming: Incoming): Entry;
  update(entry: Entry, incoming: Incoming): void;
}

export interface Reconciled<Entry> {
  readonly added: readonly Entry[];
  readonly removed: readonly Entry[];
  /** The fewest entries whose moves give the new order. */
  readonly moved: readonly Entry[];
}

/** Makes a list hold the incoming values, in place. Entries that stay keep their identity. */
export function reconcile<Entry, Incoming>(
  list: Entry[],
  incoming: readonly Incoming[],
  how: Reconciler<Entry, Incoming>,
): Reconciled<Entry> {
  const pairs = list.length
    ? pairEqual(
        list.map((entry) => how.keyOfEntry(entry)),
        incoming.map((value) => how.keyOfIncoming(value)),
      )
    : [];
  const oldRanks = new Map(pairs.map(([from, to]) => [to, from]));
  const before = list.splice(0);
  const ranks = new Map<Entry, number>();
  incoming.forEach((value, at) => {
    const rank = oldRanks.get(at);
    const entry = rank === undefined ? how.create(value) : present(before[rank]);
    if (rank !== undefined) {
      how.update(entry, value);
      ranks.set(entry, rank);
    }
    list.push(entry);
  });
  const stable = inOrder(list, (entry) => ranks.get(entry));
  return {
    added: list.filter((entry) => !ranks.has(entry)),
    removed: before.filter((entry) => !ranks.has(entry)),
    moved: list.filter((entry) => ranks.has(entry) && !stable.has(entry)),
  };
}
