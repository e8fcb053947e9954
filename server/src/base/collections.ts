// Small helpers for lists and maps.

export function append<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** Items whose key is undefined are left out. */
export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key | undefined): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) append(groups, key, item);
  }
  return groups;
}

/** A Map or a WeakMap. */
interface Lookup<Key, Item> {
  get(key: Key): Item | undefined;
  set(key: Key, item: Item): unknown;
}

export function obtain<Key, Item>(map: Lookup<Key, Item>, key: Key, create: () => Item): Item {
  let item = map.get(key);
  if (item === undefined) map.set(key, (item = create()));
  return item;
}

export function isDefined<Item>(item: Item | undefined): item is Item {
  return item !== undefined;
}

/** For what the code's own invariants say is there. */
export function present<Item>(item: Item | null | undefined): Item {
  if (item === undefined || item === null) throw new Error("a value that must exist is missing");
  return item;
}

export function only<Item>(items: readonly Item[] | undefined): Item | undefined {
  return items?.length === 1 ? items[0] : undefined;
}

export function words(text: string): string[] {
  if (!/[ \t\r\n]/.test(text)) return text ? [text] : [];
  return text.match(/[^ \t\r\n]+/g) ?? [];
}

export type Mutable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

/** Makes a value when it is first asked for, to keep the work off the start-up path. */
export function lazily<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= create());
}

/** As `flat` does, which is many times slower. */
export function joined<Item>(lists: Iterable<readonly Item[]>): Item[] {
  const all: Item[] = [];
  for (const list of lists) for (let at = 0; at < list.length; at++) all.push(list[at] as Item);
  return all;
}

/** In a list that is sorted by `rankOf`, the index of the last item whose rank is at most the given one; else -1. */
export function lastAtOrBefore<Item>(items: readonly Item[], rank: number, rankOf: (item: Item) => number): number {
  let [low, high] = [-1, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (rankOf(items[middle] as Item) <= rank) low = middle;
    else high = middle - 1;
  }
  return low;
}
