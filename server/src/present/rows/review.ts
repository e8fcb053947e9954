// The state of one merge view.
import { lazily } from "../../base/collections";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { VERSIONS, type Match, type Side, type Version } from "../../match/types";
import { isOpen, withSameOnOtherSide, type Decisions } from "../../merge/decisions";
import type { ListOptions, Pane, Params, Rows } from "../../protocol";
import { changesOf } from "../changes/changes";
import type { Change } from "../changes/types";
import type { ListItem } from "./items";
import { DifferenceList } from "./list";
import { Outline, type Line } from "./outline";
import { rowOf } from "./rows";

/** What a row's key stands for. */
export interface Subjects {
  readonly element: Match;
  readonly difference?: Difference;
  readonly conflict?: Conflict;
  readonly version?: Version;
  readonly change?: Change | undefined;
}

/** A comparison as it is looked at: its decisions, and what is folded in each pane. */
export class Review {
  readonly trees = lazily(() => new Outline(this.comparison, false));
  readonly list = lazily(() => new DifferenceList(this.comparison));
  private readonly inline = lazily(() => new Outline(this.comparison, true));

  constructor(
    readonly comparison: Comparison,
    public decisions: Decisions,
    /** The side whose text a save edits. */
    readonly target: Side = "ours",
  ) {}

  rows(pane: Pane | undefined, start: number, end: number): Rows {
    const lines = this.lines(pane);
    const isList = typeof pane === "object";
    const outline = isList ? undefined : this.outline(pane);
    const rows = lines.slice(start, Math.min(end, start + MAX_ROWS)).map((line) => rowOf(this, line, outline));
    return { total: lines.length, start, rows, ...(isList && { counts: this.list().counts(pane, this.decisions) }) };
  }

  /** The top of a long list, before all of it is arranged. */
  firstRows(pane: ListOptions, end: number): Rows | undefined {
    const count = Math.min(end, MAX_ROWS);
    const lines = this.list().firstLines(pane, this.decisions, count)?.slice(0, count);
    return lines && { total: lines.length, start: 0, rows: lines.map((line) => rowOf(this, line)), partial: true };
  }

  lines(pane: Pane | undefined): readonly Line[] {
    return typeof pane === "object" ? this.list().lines(pane, this.decisions) : this.outline(pane).lines;
  }

  toggle(pane: Pane | undefined, key: string): void {
    (typeof pane === "object" ? this.list() : this.outline(pane)).toggle(key);
  }

  seek({ from, backwards, openConflicts: onlyOpen, pane }: Params<"seek">): number | undefined {
    const isStop = (line: Line | undefined): boolean =>
      line?.kind === "conflict"
        ? !onlyOpen || isOpen(this.decisions, line.conflict)
        : !onlyOpen &&
          (line?.kind === "difference" || (line?.kind === "group" && !line.expanded && !!line.group.change));
    // An open conflict is never passed over because its group is closed.
    for (const line of onlyOpen ? this.lines(pane) : []) {
      const hidesOne =
        line.kind === "group" &&
        !line.expanded &&
        line.group.items.some(({ conflict }) => conflict && isOpen(this.decisions, conflict));
      if (hidesOne) this.toggle(pane, line.key);
    }
    const lines = this.lines(pane);
    const stops = [...lines.keys()].filter((at) => isStop(lines[at]));
    return backwards
      ? (stops.findLast((at) => at < from) ?? stops.at(-1))
      : (stops.find((at) => at > from) ?? stops[0]);
  }

  reveal(pane: Pane, key: string): number | undefined {
    const found = this.subjectsOf(key);
    if (!found) return undefined;
    if (pane === "trees") return this.trees().reveal(found.element);
    const fits = ({ difference, conflict }: ListItem): boolean => {
      const members = conflict ? [...conflict.ours, ...conflict.theirs] : withSameOnOtherSide([difference]);
      if (found.conflict) return conflict === found.conflict;
      return members.some((one) => (found.difference ? one === found.difference : one.element === found.element));
    };
    return this.list().reveal(fits, pane, this.decisions, found.difference !== undefined && !found.change);
  }

  subjectsOf(key: string): Subjects | undefined {
    const { differences, conflicts, matching } = this.comparison;
    const [, letter = "", number, rest] = /^([a-z])(\d+)(.*)$/.exec(key) ?? [];
    const version = VERSIONS.find((one) => one === rest);
    const conflict = conflicts.find(({ id }) => id === letter + number);
    const change = letter === "h" ? changesOf(this.comparison)[Number(number) - 1] : undefined;
    const difference = conflict
      ? conflict[version === "theirs" ? version : "ours"][0]
      : letter === "d"
        ? differences.find(({ id }) => id === key)
        : change?.gestures[0].lead;
    const element = difference?.element ?? ("etg".includes(letter) ? matching.at(Number(number)) : undefined);
    return element && { element, difference, conflict, version, change };
  }

  private outline(pane: "trees" | undefined): Outline {
    return pane ? this.trees() : this.inline();
  }
}

const MAX_ROWS = 1000;
