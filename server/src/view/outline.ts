import { parentIn } from "../diff/structure";
import type { Comparison, Conflict, Difference } from "../diff/types";
import { SIDES, VERSIONS, type Match, type Version } from "../match/types";
import { arrange } from "../merge/arrange";
import { append, groupBy, present } from "../model/collections";
import { isPart } from "../model/types";

/** An element in the aligned trees. One that moved stands at its new place, and leaves a trace at the old one. */
export interface Entry {
  readonly match: Match;
  /** For a trace: the versions that have the element here. */
  readonly traceIn?: readonly Version[];
}

export type Line = { readonly key: string; readonly depth: number } & (
  | { readonly kind: "element"; readonly entry: Entry; readonly expanded: boolean | undefined }
  | { readonly kind: "difference"; readonly difference: Difference }
  | { readonly kind: "conflict"; readonly conflict: Conflict }
  | { readonly kind: "version"; readonly conflict: Conflict; readonly version: Version | "typed" }
  | { readonly kind: "fold"; readonly count: number }
);

/** A longer run of unchanged siblings is folded. */
const MAX_UNCHANGED_RUN = 5;

/** Which lines the view has, as the user opens and closes elements. Decisions do not change it. */
export class Outline {
  readonly differencesAt: ReadonlyMap<Match, readonly Difference[]>;
  private readonly conflictsAt: ReadonlyMap<Match, readonly Conflict[]>;
  private readonly counts = new Map<Match, number>();
  /** For an element that moved, the side whose place is shown. */
  private readonly homes = new Map<Match, Version>();
  private readonly toggled = new Set<string>();
  private cached: Line[] | undefined;

  constructor(
    private readonly comparison: Comparison,
    private readonly canType: (conflict: Conflict) => boolean,
  ) {
    const { differences, conflicts } = comparison;
    this.differencesAt = groupBy(differences, ({ element }) => element);
    this.conflictsAt = groupBy(conflicts, ({ kind, ours }) => (kind === "real" ? ours[0]?.element : undefined));
    for (const { element, side, changes, conflicts: own } of differences) {
      // Where both sides moved elements into each other, only one side's places make a tree.
      const isCyclic = own.some(({ cause }) => cause === "containment") && side === "theirs";
      if (
        changes.some(({ kind, match }) => match === element && (kind === "move" || kind === "reorder")) &&
        !isCyclic
      ) {
        this.homes.set(element, side);
      }
    }
    for (const [element, { length }] of this.differencesAt) {
      for (const match of this.lineage(element)) this.counts.set(match, (this.counts.get(match) ?? 0) + length);
    }
  }

  get lines(): readonly Line[] {
    if (!this.cached) {
      const lines: Line[] = (this.cached = []);
      for (const { match } of this.childrenOf(this.comparison.matching.root)) this.addContent(lines, match, 0);
    }
    return this.cached;
  }

  toggle(key: string): void {
    if (!this.toggled.delete(key)) this.toggled.add(key);
    this.cached = undefined;
  }

  countIn(match: Match): number {
    return this.counts.get(match) ?? 0;
  }

  differencesUnder(key: string): Difference[] {
    const top = this.comparison.matching.matches[Number(key.slice(1))];
    return [...this.differencesAt].flatMap(([element, own]) => (top && this.lineage(element).has(top) ? own : []));
  }

  private addContent(lines: Line[], parent: Match, depth: number): void {
    const conflicts = this.conflictsAt.get(parent) ?? [];
    for (const conflict of conflicts) {
      lines.push({ kind: "conflict", key: conflict.id, depth, conflict });
      for (const version of [...VERSIONS, ...(this.canType(conflict) ? ["typed" as const] : [])]) {
        lines.push({ kind: "version", key: `${conflict.id}${version}`, depth, conflict, version });
      }
    }
    for (const difference of this.differencesAt.get(parent) ?? []) {
      const isTold = (conflict: Conflict): boolean =>
        conflicts.includes(conflict) ? conflict[difference.side].length === 1 : isTwinOfOurs(conflict, difference);
      if (!difference.conflicts.some(isTold)) lines.push({ kind: "difference", key: difference.id, depth, difference });
    }

    let run: Entry[] = [];
    const endRun = (): void => {
      const key = `f${run[0]?.match.index ?? ""}`;
      const isFolded = run.length > MAX_UNCHANGED_RUN && this.countIn(parent) > 0 && !this.toggled.has(key);
      if (isFolded && parent.base && SIDES.every((side) => parent[side])) {
        lines.push({ kind: "fold", key, depth, count: run.length });
      } else for (const entry of run) this.addElement(lines, entry, depth);
      run = [];
    };
    for (const entry of this.childrenOf(parent)) {
      if (!entry.traceIn && this.countIn(entry.match) === 0) run.push(entry);
      else {
        endRun();
        this.addElement(lines, entry, depth);
      }
    }
    endRun();
  }

  private addElement(lines: Line[], entry: Entry, depth: number): void {
    const { match, traceIn } = entry;
    const key = traceIn ? `t${match.index}${traceIn.join()}` : `e${match.index}`;
    const hasChildren = VERSIONS.some((version) => match[version]?.children.some((child) => !isPart(child)));
    const isParent = !traceIn && (hasChildren || this.countIn(match) > 0);
    const expanded = isParent ? this.countIn(match) > 0 !== this.toggled.has(key) : undefined;
    lines.push({ kind: "element", key, depth, entry, expanded });
    if (expanded) this.addContent(lines, match, depth + 1);
  }

  /** The children of all versions in one order, each once, and a trace for each that a side has somewhere else. */
  private childrenOf(parent: Match): Entry[] {
    const { matching } = this.comparison;
    const entries = new Map<Match, Entry[]>();
    let order: Entry[] = [];
    for (const version of ["ours", "theirs", "base"] as const) {
      const source: Entry[] = [];
      const added = new Set<Entry>();
      for (const node of parent[version]?.children ?? []) {
        if (isPart(node)) continue;
        const match = matching.of(node);
        const home = this.homes.get(match);
        const isHome = this.parentOf(match) === parent && (home === undefined || home === version);
        if (!isHome && version === "base") continue;
        let entry = entries.get(match)?.find(({ traceIn }) => isHome === !traceIn);
        if (!entry) {
          entry = isHome ? { match } : { match, traceIn: [version] };
          append(entries, match, entry);
          added.add(entry);
        }
        source.push(entry);
      }
      if (added.size) order = arrange(order, { source, entries: added, isAnchor: () => true, yieldsTo: () => true });
    }
    return order;
  }

  private parentOf(match: Match): Match | undefined {
    const home = this.homes.get(match) ?? present(VERSIONS.find((version) => match[version]));
    return parentIn(this.comparison, match, home);
  }

  private lineage(element: Match): Set<Match> {
    const lineage = new Set([element]);
    for (const match of lineage) lineage.add(this.parentOf(match) ?? match);
    return lineage;
  }
}

/** The same change on both sides is one line. */
function isTwinOfOurs({ cause, ours, theirs }: Conflict, difference: Difference): boolean {
  return cause === "same" && difference.side === "theirs" && ours.length === theirs.length;
}
