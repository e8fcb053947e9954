import { groupBy, obtain, present, words } from "../../base/collections";
import { isShared } from "../../diff/conflicts/guesses";
import { isShown } from "../../diff/post-process";
import { isOfElement, subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import { anyNode, SIDES, VERSIONS, type Match } from "../../match/types";
import { isOpen, stateOf, withSameOnOtherSide, type Decisions } from "../../merge/decisions";
import { isNameless, pathOf } from "../../model/names";
import { fileOf, type ModelNode } from "../../model/types";
import type { Filter, ListOptions, Rows } from "../../protocol";
import { changeOf, changesOf } from "../changes/changes";
import { describeChange } from "../changes/sentences";
import type { Change } from "../changes/types";
import { describe } from "../sentences";
import type { ItemGroup, ListItem } from "./items";
import { repeatsOurs, type Line } from "./outline";

const FILTERS: Readonly<Record<Filter, (item: ListItem, decisions: Decisions) => boolean>> = {
  // A conflict must be settled, whatever it is about.
  layout: ({ difference, conflict }) => !conflict && difference.category === "layout",
  order: ({ difference, conflict }) => !conflict && difference.category === "order",
  stamp: ({ difference, conflict }) => !conflict && difference.category === "stamp",
  ignored: ({ difference, conflict }) => !conflict && !isShown(difference),
  pseudo: ({ difference, conflict }) =>
    !conflict && difference.conflicts.length > 0 && difference.conflicts.every(({ kind }) => kind === "pseudo"),
  decided: ({ difference, conflict }, decisions) =>
    conflict ? !isOpen(decisions, conflict) : stateOf(decisions, difference) !== "unresolved",
};
const KIND_TITLES = { add: "Added", delete: "Deleted", change: "Changed", move: "Moved" };
const TITLE_ORDER = ["Conflicts", "Ours", "Theirs", "Both sides", ...Object.values(KIND_TITLES)];

/** The differences as a list in groups, filtered and searched. */
export class DifferenceList {
  private readonly items: ListItem[] = [];
  /** The groups that the user has opened or closed. */
  private readonly toggled = new Set<string>();
  private readonly texts = new Map<ListItem, string>();
  private readonly sentences = new Map<Change, string>();
  private cached: { options: string; decisions: Decisions | undefined; lines: Line[]; shown: number } | undefined;

  constructor(private readonly comparison: Comparison) {
    for (const difference of comparison.differences) {
      for (const conflict of difference.conflicts)
        if (conflict.kind === "real" && conflict.ours[0] === difference) this.items.push({ difference, conflict });
      if (!isToldByConflict(difference) && difference.hidden !== "outside") this.items.push({ difference });
    }
  }

  lines(options: ListOptions, decisions: Decisions): readonly Line[] {
    const wanted = {
      options: JSON.stringify(options),
      decisions: options.hide.includes("decided") ? decisions : undefined,
    };
    if (this.cached?.options !== wanted.options || this.cached.decisions !== wanted.decisions) {
      const sought = words(options.search.toLowerCase());
      let shown = unhidden(this.items, options, decisions);
      for (const word of sought) shown = shown.filter((item) => this.textOf(item).includes(word));
      this.cached = { ...wanted, shown: shown.length, lines: this.linesOf(this.groupsOf(shown, options.groupBy)) };
    }
    return this.cached.lines;
  }

  /** At least the first `count` lines, just as `lines` will have them. Undefined where that would be no quicker. */
  firstLines(options: ListOptions, decisions: Decisions, count: number): readonly Line[] | undefined {
    if (this.cached || options.groupBy !== "element" || options.search || this.items.length < 10 * count)
      return undefined;
    const { matching } = this.comparison;
    const first = unhidden(this.items.slice(0, count), options, decisions);
    const heads = this.groupsOf(first, "element").map(({ head }) => matching.of(head as ModelNode));
    // A later item can only join one of these groups if its element is within some version of the head.
    const spans = VERSIONS.map((version) => {
      const nodes = heads.flatMap((head) => head[version] ?? []);
      return {
        start: Math.min(...nodes.map(({ index }) => index)),
        end: Math.max(...nodes.map(({ index, extent }) => index + extent)),
      };
    });
    const near = this.items.filter((item) => {
      const { index } = subjectOf(item.difference);
      return spans.some(({ start, end }) => start <= index && index < end);
    });
    const lines = this.linesOf(this.groupsOf(unhidden(near, options, decisions), "element").slice(0, heads.length));
    return lines.length < count ? undefined : lines;
  }

  counts(options: ListOptions, decisions: Decisions): NonNullable<Rows["counts"]> {
    this.lines(options, decisions);
    const counts = {
      layout: 0,
      order: 0,
      stamp: 0,
      ignored: 0,
      pseudo: 0,
      decided: 0,
      hidden: this.items.length - (this.cached?.shown ?? 0),
    };
    for (const filter of Object.keys(FILTERS) as Filter[]) {
      const fits = FILTERS[filter];
      for (const item of this.items) if (fits(item, decisions)) counts[filter]++;
    }
    return counts;
  }

  toggle(key: string): void {
    if (!this.toggled.delete(key)) this.toggled.add(key);
    this.cached = undefined;
  }

  /** Opens the group of the first item that fits, and gives the index of its line. */
  reveal(
    fits: (item: ListItem) => boolean,
    options: ListOptions,
    decisions: Decisions,
    isExact = true,
  ): number | undefined {
    const lines = this.lines(options, decisions);
    const at = lines.findIndex((line) =>
      line.kind === "group" ? line.group.items.some(fits) : line.kind === "difference" && fits(line),
    );
    const head = lines[at];
    if (head?.kind !== "group") return head && at;
    // A closed change is itself the row to select, unless one of its differences is asked for.
    if (head.group.change && !head.expanded && !isExact) return at;
    if (!head.expanded) this.toggle(head.key);
    const item = head.group.items.find(fits);
    const key = item && (item.conflict ?? item.difference).id;
    return item && this.lines(options, decisions).findIndex((line) => line.key === key);
  }

  private groupsOf(items: readonly ListItem[], by: ListOptions["groupBy"]): ItemGroup[] {
    const { matching, threeWay } = this.comparison;
    if (by === "change") return groupsByChange(this.comparison, items);
    const headOf = ({ difference, conflict }: ListItem): Match | string => {
      const node = subjectOf(difference);
      if (by === "file" || (by === "element" && node.file?.document.plain)) return matching.of(fileOf(node));
      if (by === "element") return matching.of(headFor(node, isOfElement(difference)));
      if (conflict) return "Conflicts";
      if (by === "kind" || !threeWay) return KIND_TITLES[difference.kind];
      return isShared(difference) ? "Both sides" : difference.side === "ours" ? "Ours" : "Theirs";
    };
    const groups: ItemGroup[] = [];
    groupBy(items, headOf).forEach((own, head) =>
      groups.push(
        typeof head === "string"
          ? { key: `k${head}`, head, items: own }
          : { key: `g${head.index}`, head: anyNode(head), items: own },
      ),
    );
    const rank = ({ head }: ItemGroup): number => (typeof head === "string" ? TITLE_ORDER.indexOf(head) : 0);
    return by === "element" || by === "file" ? groups : groups.sort((a, b) => rank(a) - rank(b));
  }

  private linesOf(groups: readonly ItemGroup[]): Line[] {
    const lines: Line[] = [];
    for (const group of groups) {
      const { change, items, startsClosed = false } = group;
      if (change && items.length === 1) {
        const { difference } = present(items[0]);
        const isWhole = change.differences.length === withSameOnOtherSide([difference]).length;
        lines.push({ kind: "difference", key: difference.id, depth: 0, difference, ...(isWhole && { change }) });
        continue;
      }
      const expanded = startsClosed === this.toggled.has(group.key);
      lines.push({ kind: "group", key: group.key, depth: 0, group, expanded });
      for (const { difference, conflict } of expanded ? group.items : []) {
        if (!conflict) lines.push({ kind: "difference", key: difference.id, depth: 1, difference });
        else {
          lines.push({ kind: "conflict", key: conflict.id, depth: 1, conflict });
          for (const version of SIDES)
            lines.push({ kind: "version", key: conflict.id + version, depth: 2, conflict, version });
        }
      }
    }
    return lines;
  }

  private textOf(item: ListItem): string {
    return obtain(this.texts, item, () => {
      const members = item.conflict ? [...item.conflict.ours, ...item.conflict.theirs] : [item.difference];
      const texts = members.map(
        (one) =>
          `${subjectOf(one).file?.path ?? ""} ${pathOf(subjectOf(one))} ${describe(this.comparison, one).sentence}`,
      );
      const change = item.conflict ? undefined : changeOf(this.comparison, item.difference);
      if (change) texts.push(obtain(this.sentences, change, () => describeChange(this.comparison, change)));
      return texts.join(" ").toLowerCase();
    });
  }
}

/** The conflicts, then each change with content first, then what was settled without asking. */
function groupsByChange(comparison: Comparison, items: readonly ListItem[]): ItemGroup[] {
  const groups = groupBy(items, ({ difference, conflict }) =>
    conflict ? (conflict.settled ? "Settled without asking" : "Conflicts") : changeOf(comparison, difference),
  );
  const titled = (head: "Conflicts" | "Settled without asking"): ItemGroup[] => {
    const own = groups.get(head);
    return own ? [{ key: `k${head}`, head, items: own, startsClosed: head !== "Conflicts" }] : [];
  };
  const changes = changesOf(comparison).flatMap((change) => {
    const own = groups.get(change);
    return own ? [groupOf(change, own)] : [];
  });
  return [...titled("Conflicts"), ...changes, ...titled("Settled without asking")];
}

/** Its key starts with `h`, since `g` is that of an element's group. */
export function groupOf(change: Change, items: readonly ListItem[]): ItemGroup {
  const { lead } = change.gestures[0];
  const first = items.filter(({ difference }) => difference === lead);
  const ordered = items.length > 1 ? [...first, ...items.filter(({ difference }) => difference !== lead)] : items;
  return { key: `h${change.id.slice(1)}`, head: subjectOf(lead), items: ordered, change, startsClosed: true };
}

/** The differences that a line stands for. */
export function differencesOf(line: Line): readonly Difference[] {
  const ofItem = ({ difference, conflict }: ListItem): readonly Difference[] =>
    conflict ? [...conflict.ours, ...conflict.theirs] : [difference];
  if (line.kind === "group") return line.group.items.flatMap(ofItem);
  if (line.kind === "difference") return [line.difference];
  return "conflict" in line ? [...line.conflict.ours, ...line.conflict.theirs] : [];
}

function unhidden(items: readonly ListItem[], { hide }: ListOptions, decisions: Decisions): readonly ListItem[] {
  return hide.reduce((left, filter) => left.filter((item) => !FILTERS[filter](item, decisions)), items);
}

function isToldByConflict(difference: Difference): boolean {
  const { conflicts, side } = difference;
  return (
    conflicts.length > 0 &&
    conflicts.some((conflict) =>
      conflict.kind === "real" ? conflict[side].length === 1 : repeatsOurs(conflict, difference),
    )
  );
}

/** A leaf, and what has no name, is listed under the nearest element above it that has one. */
function headFor(node: ModelNode, isWhole: boolean): ModelNode {
  if (node.kind === "file") return node;
  let head = isWhole || isLeaf(node) ? present(node.parent) : node;
  if (head.kind !== "element" && !isWhole) return node;
  while (head.parent?.kind === "element" && isNameless(head)) head = head.parent;
  return head;
}

function isLeaf(node: ModelNode): boolean {
  const isElement = ({ kind }: ModelNode): boolean => kind === "element";
  return node.extent === 1 || !(node.childrenThatMayDiffer.some(isElement) || node.children.some(isElement));
}
