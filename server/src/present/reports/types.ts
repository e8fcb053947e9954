// The JSON that `diff`, `merge` and `check` print, which the API returns too; and the blocks of reports for people.
import type { DiffLine } from "../../protocol/terms";

/** A report, before it is written as Markdown or HTML. Every string in it is plain text. */
export type Block =
  | { readonly kind: "heading"; readonly level: 1 | 2 | 3; readonly text: string }
  | { readonly kind: "paragraph"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly string[] }
  | { readonly kind: "changes"; readonly items: readonly Item[] }
  /** A list that is closed at first. */
  | { readonly kind: "fold"; readonly title: string; readonly items: readonly string[] }
  | { readonly kind: "table"; readonly head: readonly string[]; readonly rows: readonly (readonly string[])[] };

/** A change in a report. */
export interface Item {
  readonly text: string;
  readonly lines: readonly DiffLine[] | undefined;
  /** The sentences that it opens to. */
  differences(): readonly string[];
}

export interface DifferenceReport {
  readonly id: string;
  readonly kind: "add" | "delete" | "change" | "move";
  readonly category: "content" | "layout" | "order" | "stamp";
  /** Only with a base. */
  readonly side?: "ours" | "theirs";
  readonly file: string | undefined;
  readonly element: { readonly type: string; readonly label: string; readonly path: string };
  readonly feature: string | undefined;
  readonly old: string | undefined;
  readonly new: string | undefined;
  readonly requires: readonly string[];
  readonly equivalent: readonly string[];
  readonly match: { readonly by: string; readonly score?: number; readonly doubtful?: true } | undefined;
  readonly message: string;
  readonly ignored?: true;
  /** The sentences of the differences that a `fold` step made this one of. */
  readonly folded?: readonly string[];
}

/** What the modeller did in one gesture. */
export interface ChangeReport {
  readonly id: string;
  readonly kind: DifferenceReport["kind"];
  readonly category: DifferenceReport["category"];
  /** Only with a base. */
  readonly side?: "ours" | "theirs" | "both";
  readonly file: string | undefined;
  readonly message: string;
  readonly differences: readonly string[];
}

export interface ConflictReport {
  readonly id: string;
  readonly kind: "real" | "pseudo";
  readonly cause: string;
  readonly file: string | undefined;
  readonly element: DifferenceReport["element"];
  readonly differences: readonly string[];
  readonly message: string;
}

/** A conflict that needed no modelling decision. */
export interface SettledReport extends ConflictReport {
  /** The side that stands. */
  readonly side: "ours" | "theirs";
}

export interface ComparisonReport {
  readonly version: 1;
  readonly differences: readonly DifferenceReport[];
  /** Each of `differences` is in exactly one. */
  readonly changes: readonly ChangeReport[];
  readonly conflicts: readonly ConflictReport[];
  readonly settled?: readonly SettledReport[];
  /** The files that differ and are no models, and their differences. */
  readonly otherFiles?: readonly string[];
  readonly otherDifferences?: readonly DifferenceReport[];
  /** The number of differences that the rules hide. */
  readonly ignored?: number;
  /** The versions that were brought to a newer metamodel first. */
  readonly migrated?: readonly ("base" | "ours" | "theirs")[];
}

export interface ProblemReport {
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: "error" | "warning" | "info";
  readonly check: string;
  readonly message: string;
}
