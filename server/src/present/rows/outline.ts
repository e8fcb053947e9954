// The trees of all versions, aligned row by row.
import { append, groupBy, present } from "../../base/collections";
import { parentIn } from "../../diff/detect/structure";
import { isShown } from "../../diff/post-process";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { anyNode, SIDES, VERSIONS, type Match, type Version } from "../../match/types";
import { arrange } from "../../merge/arrange";
import { isTypeable } from "../../merge/decisions";
import { isPart, type ModelNode } from "../../model/types";
import { MAX_DEPTH } from "../../syntax/xml/scan";
import type { Change } from "../changes/types";
import type { ItemGroup } from "./items";

/** An element in the aligned trees. One that moved stands at its new place, and leaves a trace at the old one. */
export interface Entry {
  readonly match: Match;
  /** For a trace: the versions that have the element here. */
  readonly traceIn?: readonly Version[];
}

export type Line = { readonly key: string; readonly depth: number } & (
  | { readonly kind: "element"; readonly entry: Entry; readonly expanded: boolean }
  | { readonly kind: "difference"; readonly difference: Difference; readonly change?: Change }
  | { readonly kind: "conflict"; readonly conflict: Conflict }
  | { readonly kind: "version"; readonly conflict: Conflict; readonly version: Version | "typed" }
  | { readonly kind: "fold"; readonly count: number }
  | { readonly kind: "group"; readonly group: ItemGroup; readonly expanded: boolean }
);

/** A longer run of unchanged siblings is folded. */
const MAX_UNCHANGED_RUN = 5;
/** Where more elements have changed, the trees start closed, and open only on the way to what is selected. */
const MAX_OPEN = 500;

/** Which lines the view has, as the user opens and closes elements. Decisions do not change it. */
export class Outline {
  readonly differencesAt: ReadonlyMap<Match, readonly Difference[]>;
  private readonly conflictsAt: ReadonlyMap<Match, readonly Conflict[]>;
  private readonly counts: Int32Array;
  /** For an element that moved, the side whose place is shown. */
  private readonly homes = new Map<Match, Version>();
  private readonly toggled = new Set<string>();
  private cached: Line[] | undefined;
  private places: Map<Match, number[]> | undefined;

  constructor(
    private readonly comparison: Comparison,
    /** Whether each difference has a line under its element. */
    private readonly withDifferences: boolean,
  ) {
    const { conflicts } = comparison;
    const differences = comparison.differences.filter(isShown);
    this.counts = new Int32Array(comparison.matching.size);
    const rowOf = (element: Match): Match =>
      isListed(anyNode(element)) ? element : (this.parentOf(element) ?? element);
    this.differencesAt = groupBy(differences, ({ element }) => rowOf(element));
    this.conflictsAt = groupBy(conflicts, ({ kind, ours }) =>
      kind === "real" ? rowOf(present(ours[0]).element) : undefined,
    );
    for (const { element, side, edits, conflicts: own } of differences) {
      // Where both sides moved elements into each other, only one side's places make a tree.
      const isCyclic = own.some(({ cause }) => cause === "containment") && side === "theirs";
      if (edits.some(({ kind, match }) => match === element && (kind === "move" || kind === "reorder")) && !isCyclic) {
        this.homes.set(element, side);
      }
    }
    for (const [element, { length }] of this.differencesAt) {
      for (const match of this.lineage(element)) this.counts[match.index] = this.countIn(match) + length;
    }
  }

  get lines(): readonly Line[] {
    if (!this.cached) {
      const lines: Line[] = (this.cached = []);
      const { root } = this.comparison.matching;
      if (this.comparison.options.uris) this.addContent(lines, root, 0);
      else for (const { match } of this.childrenOf(root)) this.addContent(lines, match, 0);
      this.places = undefined;
    }
    return this.cached;
  }

  toggle(key: string): void {
    if (!this.toggled.delete(key)) this.toggled.add(key);
    this.cached = undefined;
  }

  /** Opens all that hides an element, and gives the index of its line, or of the nearest one above it. */
  reveal(match: Match): number | undefined {
    const lineage = this.lineage(match);
    const indexOf = (one: Match): number =>
      this.lines.findIndex((line) => line.kind === "element" && line.entry.match === one && !line.entry.traceIn);
    if (indexOf(match) < 0) {
      for (const above of lineage.slice(1))
        if (this.startsOpen(above) === this.toggled.has(`e${above.index}`)) this.toggle(`e${above.index}`);
    }
    const shown = lineage.find((one) => indexOf(one) >= 0);
    return shown && indexOf(shown);
  }

  /** The lines of an element that moved, at its place and at its traces. */
  placesOf(match: Match): readonly number[] {
    const { lines } = this;
    if (!this.homes.has(match)) return [];
    this.places ??= groupBy(lines.keys(), (at) => {
      const line = lines[at];
      return line?.kind === "element" && this.homes.has(line.entry.match) ? line.entry.match : undefined;
    });
    return this.places.get(match) ?? [];
  }

  countIn(match: Match): number {
    return this.counts[match.index] ?? 0;
  }

  /** It may have to read a skipped element, so only rows on the screen ask. */
  isParent({ match, traceIn }: Entry): boolean {
    if (traceIn) return false;
    if (this.withDifferences && this.countIn(match) > 0) return true;
    return VERSIONS.some((version) => match[version]?.children.some(isListed));
  }

  differencesUnder(key: string): Difference[] {
    const top = this.comparison.matching.at(Number(key.slice(1)));
    return [...this.differencesAt].flatMap(([element, own]) => (top && this.lineage(element).includes(top) ? own : []));
  }

  private addDifferences(lines: Line[], parent: Match, depth: number): void {
    const conflicts = this.conflictsAt.get(parent) ?? [];
    for (const conflict of conflicts) {
      lines.push({ kind: "conflict", key: conflict.id, depth, conflict });
      for (const version of [...VERSIONS, ...(isTypeable(conflict) ? ["typed" as const] : [])]) {
        lines.push({ kind: "version", key: `${conflict.id}${version}`, depth, conflict, version });
      }
    }
    for (const difference of this.differencesAt.get(parent) ?? []) {
      const isTold = (conflict: Conflict): boolean =>
        conflicts.includes(conflict) ? conflict[difference.side].length === 1 : repeatsOurs(conflict, difference);
      if (!difference.conflicts.some(isTold)) lines.push({ kind: "difference", key: difference.id, depth, difference });
    }
  }

  private addContent(lines: Line[], parent: Match, depth: number): void {
    if (this.withDifferences) this.addDifferences(lines, parent, depth);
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
    const expanded = !traceIn && this.startsOpen(match) !== this.toggled.has(key);
    lines.push({ kind: "element", key, depth, entry, expanded });
    if (expanded) this.addContent(lines, match, depth + 1);
  }

  private startsOpen(match: Match): boolean {
    if (!this.withDifferences && this.differencesAt.size > MAX_OPEN) return false;
    const own = this.withDifferences ? 0 : (this.differencesAt.get(match)?.length ?? 0);
    return this.countIn(match) > own;
  }

  /** The children of all versions in one order, each once, and a trace for each that a side has somewhere else. */
  private childrenOf(parent: Match): Entry[] {
    const { matching } = this.comparison;
    const [first = [], ...others] = [...new Set([parent.base, parent.ours, parent.theirs])].flatMap((node) =>
      node ? [node.children.filter((child) => isListed(child)).map((child) => matching.of(child))] : [],
    );
    const isPlain = others.every(
      (list) => list.length === first.length && list.every((match, at) => match === first[at]),
    );
    if (isPlain && first.every((match) => !this.homes.has(match) && this.parentOf(match) === parent))
      return first.map((match) => ({ match }));
    const entries = new Map<Match, Entry[]>();
    let order: Entry[] = [];
    for (const version of ["ours", "theirs", "base"] as const) {
      const source: Entry[] = [];
      const added = new Set<Entry>();
      for (const node of parent[version]?.children ?? []) {
        if (!isListed(node)) continue;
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

  /** The element first. Moves of both sides can make a ring, which the limit on depth cuts. */
  private lineage(element: Match): Match[] {
    const lineage: Match[] = [];
    for (let match: Match | undefined = element; match && lineage.length < 3 * MAX_DEPTH; match = this.parentOf(match))
      lineage.push(match);
    return lineage;
  }
}

/** Values show in the details, and a file that is no model has nothing below it. */
function isListed(node: ModelNode): boolean {
  return node.kind === "file" || (!isPart(node) && !node.file?.document.plain);
}

/** The same change on both sides is one line. */
export function repeatsOurs({ cause, ours, theirs }: Conflict, difference: Difference): boolean {
  return cause === "same" && difference.side === "theirs" && ours.length === theirs.length;
}
