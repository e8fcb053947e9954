import { present } from "../base/collections";
import type { Key, KeyOf, Marker } from "./marker";
import type { Table } from "./table";

/** A place in a project's history of commits. Only readers hold on to old ones, so those are freed with them. */
export interface Moment {
  next?: { readonly added: readonly Marker[]; readonly removed: readonly Marker[]; readonly moment: Moment };
}

export type Filter = (marker: Marker) => boolean;

/** Keys by the names of indexes. A marker must have all of them. */
export type Query = Readonly<Record<string, Key>>;

/** A snapshot of committed markers. It copies nothing: it reads the present table, and undoes the commits since. */
export class Reader {
  constructor(
    private readonly parts: readonly { readonly table: Table; readonly moment: Moment }[],
    private readonly indexes: ReadonlyMap<string, KeyOf>,
    private readonly filters: readonly Filter[],
  ) {}

  find(query: Query = {}): Marker[] {
    const terms = Object.entries(query).map(([name, key]) => ({ keyOf: this.index(name), key }));
    const fits = (marker: Marker): boolean => terms.every(({ keyOf, key }) => keyOf(marker) === key);
    return this.parts
      .flatMap(({ table, moment }) => {
        const [first, ...rest] = terms.map(({ keyOf, key }) => table.find(keyOf, key)).sort((a, b) => a.size - b.size);
        const found = [...(first ?? table.all())].filter((marker) => rest.every((group) => group.has(marker)));
        if (!moment.next) return found;
        const [newer, older] = [new Set<Marker>(), new Set<Marker>()];
        for (let commit: Moment["next"] = moment.next; commit; commit = commit.moment.next) {
          for (const marker of commit.removed) if (!newer.delete(marker)) older.add(marker);
          for (const marker of commit.added) if (!older.delete(marker)) newer.add(marker);
        }
        return [...found.filter((marker) => !newer.has(marker)), ...[...older].filter(fits)];
      })
      .filter((marker) => this.filters.every((filter) => filter(marker)));
  }

  count(query: Query = {}): number {
    return this.find(query).length;
  }

  /** How many of the markers that fit the query have each key of an index. */
  countBy(name: string, query: Query = {}): Map<Key, number> {
    const counts = new Map<Key, number>();
    for (const key of this.find(query).map(this.index(name)))
      if (key !== undefined) counts.set(key, (counts.get(key) ?? 0) + 1);
    return counts;
  }

  private index(name: string): KeyOf {
    if (!this.indexes.has(name)) throw new Error(`no index of markers is named ${name}`);
    return present(this.indexes.get(name));
  }
}
