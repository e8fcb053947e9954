// The markers of one project.
import { groupBy } from "../base/collections";
import type { Entry, Journal } from "./journal";
import { pack, unpack, type Marker, type ObjectId } from "./marker";
import type { Moment } from "./reader";
import { Table } from "./table";

/** One project's markers: those that writes see, those that readers see, and the difference. */
export class ProjectMarkers {
  readonly working = new Table();
  readonly committed = new Table();
  moment: Moment = {};
  /** Left in doubt by a crash. */
  doubt: ReadonlySet<ObjectId> = new Set();
  readonly notes = new Map<ObjectId, unknown>();
  private readonly added = new Set<Marker>();
  private readonly removed = new Set<Marker>();
  private readonly touched = new Set<ObjectId>();

  constructor(
    project: string,
    private readonly journal: Journal | undefined,
  ) {
    const stored = journal?.open();
    this.doubt = stored?.doubt ?? this.doubt;
    for (const [top, markers, note] of stored?.entries.values() ?? []) {
      if (note !== null) this.notes.set(top, note);
      for (const packed of markers) {
        const marker = unpack(project, top, packed);
        this.working.add(marker);
        this.committed.add(marker);
      }
    }
  }

  /** A marker that is set again as it was is no change. */
  replace(old: Iterable<Marker>, fresh: readonly Marker[] = []): void {
    const signature = (marker: Marker): string => JSON.stringify([marker.top, pack(marker)]);
    const unclaimed = new Set(old);
    const known = groupBy(fresh.length ? unclaimed : [], signature);
    const added = fresh.filter((marker) => {
      const same = known.size ? known.get(signature(marker))?.pop() : undefined;
      return !same || !unclaimed.delete(same);
    });
    this.touch([...unclaimed, ...added].map(({ top }) => top));
    for (const marker of unclaimed) {
      this.working.delete(marker);
      if (!this.added.delete(marker)) this.removed.add(marker);
    }
    // Copies, so that one marker given twice is two.
    for (const marker of added.map((one) => ({ ...one }))) {
      this.working.add(marker);
      this.added.add(marker);
    }
  }

  setNote(top: ObjectId, note: unknown): void {
    if (JSON.stringify(note) === JSON.stringify(this.notes.get(top))) return;
    this.touch([top]);
    if (note === undefined) this.notes.delete(top);
    else this.notes.set(top, note);
  }

  /** Returns the files whose markers changed. */
  commit(): Set<string> {
    if (this.touched.size === 0) return new Set();
    const [added, removed] = [[...this.added], [...this.removed]];
    for (const marker of removed) this.committed.delete(marker);
    for (const marker of added) this.committed.add(marker);
    const moment: Moment = {};
    this.moment.next = { added, removed, moment };
    this.moment = moment;
    this.journal?.append({ commit: this.entries(this.touched) });
    if (this.journal?.isLong)
      this.journal.rewrite(this.entries(new Set([...this.committed.byTop.keys(), ...this.notes.keys()])), this.doubt);
    for (const pending of [this.added, this.removed, this.touched]) pending.clear();
    return new Set([...added, ...removed].map(({ file }) => file));
  }

  forgetDoubt(): void {
    this.doubt = new Set();
    this.journal?.append({ doubt: [] });
  }

  /** Stored before the write itself, so that a crash can only leave in doubt what the journal names. */
  private touch(tops: readonly ObjectId[]): void {
    const writing = [...new Set(tops)].filter((top) => !this.touched.has(top));
    for (const top of writing) this.touched.add(top);
    if (writing.length) this.journal?.append({ writing });
  }

  private entries(tops: Iterable<ObjectId>): Entry[] {
    return [...tops].map((top) => [top, [...this.committed.under(top)].map(pack), this.notes.get(top) ?? null]);
  }
}
