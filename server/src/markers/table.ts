// Markers with their indexes.
import { obtain } from "../base/collections";
import type { Key, KeyOf, Marker, ObjectId } from "./marker";

const NONE: ReadonlySet<Marker> = new Set();

class Index {
  readonly groups = new Map<Key, Set<Marker>>();
  /** A marker's key may depend on more than the marker, so the one that it was filed under is kept. */
  private readonly keys = new Map<Marker, Key>();

  put(marker: Marker, key: Key | undefined): void {
    this.delete(marker);
    if (key === undefined) return;
    this.keys.set(marker, key);
    obtain(this.groups, key, () => new Set<Marker>()).add(marker);
  }

  delete(marker: Marker): void {
    const key = this.keys.get(marker);
    if (key === undefined) return;
    this.keys.delete(marker);
    removeFrom(this.groups, key, marker);
  }
}

/** One project's markers. An index is built when it is first asked for, and kept up from then on. */
export class Table {
  readonly byTop = new Map<ObjectId, Set<Marker>>();
  private readonly indexes = new Map<KeyOf, Index>();

  *all(): Iterable<Marker> {
    for (const markers of this.byTop.values()) yield* markers;
  }

  add(marker: Marker): void {
    obtain(this.byTop, marker.top, () => new Set<Marker>()).add(marker);
    for (const [keyOf, index] of this.indexes) index.put(marker, keyOf(marker));
  }

  delete(marker: Marker): void {
    removeFrom(this.byTop, marker.top, marker);
    for (const index of this.indexes.values()) index.delete(marker);
  }

  under(top: ObjectId): ReadonlySet<Marker> {
    return this.byTop.get(top) ?? NONE;
  }

  groups(keyOf: KeyOf): ReadonlyMap<Key, ReadonlySet<Marker>> {
    return obtain(this.indexes, keyOf, () => {
      const index = new Index();
      for (const marker of this.all()) index.put(marker, keyOf(marker));
      return index;
    }).groups;
  }

  find(keyOf: KeyOf, key: Key): ReadonlySet<Marker> {
    return this.groups(keyOf).get(key) ?? NONE;
  }

  /** All keys are worked out before any is filed, so a key function that throws changes nothing. */
  reindex(markers: readonly Marker[]): void {
    const keyed = [...this.indexes].map(([keyOf, index]) => ({ index, keys: markers.map(keyOf) }));
    for (const { index, keys } of keyed) markers.forEach((marker, at) => index.put(marker, keys[at]));
  }
}

function removeFrom(groups: Map<Key, Set<Marker>>, key: Key, marker: Marker): void {
  const group = groups.get(key);
  if (group?.delete(marker) && group.size === 0) groups.delete(key);
}
