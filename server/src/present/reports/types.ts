// The JSON that `diff`, `merge` and `check` print, which the API returns too.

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
  /** Why a Java file was compared by line, and the renames that a migration guessed. */
  readonly warnings?: readonly string[];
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
