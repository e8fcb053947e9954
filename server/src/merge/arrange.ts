import { append, groupBy } from "../base/collections";
import { inOrder } from "../base/sequence";

/** Entries to put into a list, each beside its neighbours in the version that it comes from. */
export interface Arrival<Entry> {
  /** That version's whole list. */
  readonly source: readonly Entry[];
  readonly entries: ReadonlySet<Entry>;
  /** Whether an entry of the list stands where the source has it. */
  isAnchor(entry: Entry): boolean;
  /** Entries of one list must keep their order; between lists, order is only a matter of looks. */
  listOf?(entry: Entry): string;
  /** Whether an entry goes after one that the source does not know, where both follow the same neighbour. */
  yieldsTo?(entry: Entry, other: Entry): boolean;
  /** A note belongs to what follows it, so nothing is put between them. */
  isNote?(entry: Entry): boolean;
}

/** Puts each entry after its nearest neighbour that survives, or else at the start. */
export function arrange<Entry>(list: readonly Entry[], arrival: Arrival<Entry>): Entry[] {
  const { source, entries } = arrival;
  const listOf = (entry: Entry): string => arrival.listOf?.(entry) ?? "";
  const positions = new Map(list.map((entry, at) => [entry, at]));
  const anchors = new Set<Entry>();
  for (const group of groupBy(source, (entry) => (arrival.isAnchor(entry) ? listOf(entry) : undefined)).values()) {
    for (const entry of inOrder(group, (member) => positions.get(member))) anchors.add(entry);
  }

  // A gap is the index of the entry that it lies before.
  const latest = new Map<Entry, number>();
  const nextAnchor = new Map<string, number>();
  for (const entry of source.toReversed()) {
    if (anchors.has(entry)) nextAnchor.set(listOf(entry), positions.get(entry) ?? 0);
    else if (entries.has(entry)) latest.set(entry, nextAnchor.get(listOf(entry)) ?? list.length);
  }
  const arrivals = new Map<number, Entry[]>();
  const earliest = new Map<string, number>();
  let gap = 0;
  for (const entry of source) {
    if (anchors.has(entry)) gap = (positions.get(entry) ?? 0) + 1;
    else if (entries.has(entry)) {
      const limit = latest.get(entry) ?? list.length;
      gap = Math.min(Math.max(gap, earliest.get(listOf(entry)) ?? 0), limit);
      for (let at = gap; at < limit; at++) {
        const other = list[at] as Entry;
        if (anchors.has(other) || !arrival.yieldsTo?.(entry, other)) break;
        if (!arrival.isNote?.(other)) gap = at + 1;
      }
      append(arrivals, gap, entry);
    } else continue;
    earliest.set(listOf(entry), gap);
  }
  return [...list.flatMap((entry, at) => [...(arrivals.get(at) ?? []), entry]), ...(arrivals.get(list.length) ?? [])];
}
