// What the indexes in this folder keep. They find places in the texts of some files without making any node, and go by
// hashes, so an answer may have places too many, but none too few.
import { lastAtOrBefore } from "../../../base/collections";
import { WIDTH, type Table } from "../table";

/** The number of a table, and an offset in its text. */
export interface Spot {
  readonly table: number;
  readonly offset: number;
}

export class SpotsByHash {
  /** Three numbers for each spot: its hash, its offset in all texts together, and the entry before it in its bucket. */
  private entries: Int32Array;
  private used = 3;
  private readonly buckets: Int32Array;
  /** For each table, the length of the texts before it. */
  private readonly starts: number[] = [];

  /** It starts with room for a spot in every so many characters, which costs no memory until it is filled. */
  constructor(tables: readonly Table[], charactersPerSpot: number) {
    const length = tables.reduce((sum, { text }) => (this.starts.push(sum), sum + text.length), 0);
    this.entries = new Int32Array(3 * Math.ceil(2 + length / charactersPerSpot));
    const rows = tables.reduce((sum, table) => sum + table.rows.length / WIDTH, 0);
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(rows + 2)));
  }

  add(hash: number, table: number, offset: number): void {
    if (this.used === this.entries.length) {
      const larger = new Int32Array(2 * this.used);
      larger.set(this.entries);
      this.entries = larger;
    }
    const { entries, buckets, used } = this;
    const bucket = this.bucketOf(hash);
    entries[used] = hash;
    entries[used + 1] = (this.starts[table] ?? 0) + offset;
    entries[used + 2] = buckets[bucket] ?? 0;
    buckets[bucket] = used;
    this.used += 3;
  }

  find(hash: number): Spot[] {
    const { entries, starts } = this;
    const spots: Spot[] = [];
    for (let at = this.buckets[this.bucketOf(hash)] ?? 0; at > 0; at = entries[at + 2] ?? 0) {
      if (entries[at] !== hash) continue;
      const offset = (entries[at + 1] ?? 0) >>> 0;
      const table = lastAtOrBefore(starts, offset, (start) => start);
      spots.push({ table, offset: offset - (starts[table] ?? 0) });
    }
    return spots;
  }

  private bucketOf(hash: number): number {
    return (Math.imul(hash, 0x9e3779b1) >>> 8) & (this.buckets.length - 1);
  }
}
