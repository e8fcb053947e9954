import type { Candidate, Detail, Diagram, ListOptions, Pane, ResultPreview, Rows, SourcePlace } from "./panes";
import type { Drawing, Panel, Pictures } from "./pictures";
import type { Side, Version } from "./terms";

/** What is compared, by absolute paths. */
export type Subject =
  /** Files or folders. Without a base, `ours` is the old one. Saving writes to `ours`. */
  | { readonly kind: "files"; readonly base?: string; readonly ours: string; readonly theirs: string }
  /** A file that is unmerged in git, or that holds conflict markers. */
  | { readonly kind: "conflict"; readonly path: string }
  /** All the models of the repository at a path, in which a merge, a rebase or the like has stopped. */
  | { readonly kind: "merge"; readonly path: string }
  /** A model, beside what it would be in the newest version of its metamodel. */
  | { readonly kind: "migration"; readonly path: string }
  /** A project and the target of one of its connections: merged for a pull, or else only compared. */
  | { readonly kind: "sync"; readonly path: string; readonly name: string; readonly pull: boolean }
  /** A file or folder in two revisions; `:` is the index. Without `new`, it is compared with the work tree, and saving writes there. */
  | { readonly kind: "git"; readonly path: string; readonly old: string; readonly new?: string };

/** The path that saving writes to comes first. */
export function pathsOf(subject: Subject): [target: string, ...others: string[]] {
  if (subject.kind !== "files") return [subject.path];
  return [subject.ours, subject.theirs, ...(subject.base ? [subject.base] : [])];
}

export function shortRevision(revision = ""): string {
  return revision.replace(/^([\da-f]{8})[\da-f]{32,}$/, "$1");
}

export interface Settings {
  readonly metamodels?: readonly string[];
  readonly ignoreXmiIds?: boolean;
  readonly ignoreIdAttributes?: boolean;
  readonly threshold?: number;
  readonly cacheSizes?: Readonly<Partial<Record<"type" | "name" | "content" | "references", number>>>;
  /** Whether a file brings along those that it refers to. */
  readonly followReferences?: boolean;
  /** Git runs programs that a repository names, so it is left alone unless this is true. */
  readonly trusted?: boolean;
}

/** The text of editors with unsaved changes, by path. */
export type Unsaved = Readonly<Record<string, string>>;

/** Two elements that the user says are, or are not, the same; by paths as in a `map` rule. */
export interface Correction {
  readonly kind: "map" | "distinct";
  readonly old: string;
  readonly new: string;
}

/** Decisions in a form that can be stored. Without `keys`, they only apply to the comparison with the same fingerprint. */
export interface SavedDecisions {
  readonly version: 1;
  readonly fingerprint: string;
  /** A letter for each difference: `u`, `a` or `r`. */
  readonly states: string;
  readonly typed: Readonly<Record<string, string>>;
  readonly corrections?: readonly Correction[];
  /** What the `keys` request gave. With it, the decisions pass to the same differences in another comparison. */
  readonly keys?: string;
}

export interface Summary {
  readonly threeWay: boolean;
  /** Whether the result takes the place of a conflict. */
  readonly resolves: boolean;
  /** `apply` writes accepted differences to ours; `revert` takes rejected ones out of theirs; `read` writes nothing. */
  readonly mode: "apply" | "revert" | "read";
  readonly labels: Readonly<Record<Side, string>>;
  /** The file or folder that Save writes to. */
  readonly target: string;
  /** Whether that is a folder. */
  readonly isSet: boolean;
  /** Further files and folders whose change may make the comparison stale. */
  readonly watch: readonly string[];
  readonly differences: number;
  readonly accepted: number;
  readonly rejected: number;
  readonly openConflicts: number;
  /** Corrected matches that are not saved as rules. */
  readonly corrections: number;
  /** The versions that were brought to a newer metamodel first. */
  readonly migrated: readonly Version[];
}

export interface Status {
  readonly summary: Summary;
  readonly decisions: SavedDecisions;
}

/** Differences, changes or conflicts by id, all those in the subtree of an element's row, those in runs of the list's rows, or all. */
export type Selection =
  | { readonly ids: readonly string[] }
  | { readonly subtree: string }
  | { readonly list: ListOptions; readonly ranges: readonly (readonly [first: number, last: number])[] }
  | "all";

export type Action =
  /** `reset` puts differences back as they began. */
  | { readonly kind: "accept" | "reject" | "reset"; readonly selection: Selection }
  /** Two rows of elements are the same element; or the versions in one row are not. */
  | { readonly kind: "match"; readonly key: string; readonly other: string }
  | { readonly kind: "unmatch"; readonly key: string }
  | { readonly kind: "take"; readonly conflict: string; readonly side: Side }
  /** Takes a side in each conflict of a selection. Of `all`, only in the open ones. */
  | { readonly kind: "prefer"; readonly selection: Selection; readonly side: Side }
  | { readonly kind: "type"; readonly conflict: string; readonly text: string };

/** The sentences of some of the differences that an action would decide as well, and how many there are. */
export type Preview = Readonly<
  Record<
    "accepted" | "rejected",
    { readonly count: number; readonly sentences: readonly string[]; readonly ids: readonly string[] }
  >
>;

export interface SaveParams {
  readonly unsaved?: Unsaved;
  /** Another file than the usual one. */
  readonly path?: string;
  /** Also marks the conflict as resolved in git. */
  readonly complete?: boolean;
  /** The questions that the user has answered with yes. */
  readonly confirmed?: readonly string[];
}

export type SaveResult =
  /** `files` are those that were written or removed. `left` says what git still waits for. */
  | { readonly status: "saved"; readonly path: string; readonly files?: readonly string[]; readonly left?: string }
  /** Nothing was written. */
  | { readonly status: "changed"; readonly path: string }
  | { readonly status: "ask"; readonly questions: readonly string[] };

/** Each is sent as `modelmerge/NAME`, with the comparison's `id`, which the client chooses, among its parameters. */
export interface Requests {
  open(params: { subject: Subject; settings?: Settings; unsaved?: Unsaved }): Status;
  act(params: { action: Action }): Status;
  /** Of decisions that belong to another comparison, takes those that their `keys` show to still apply. */
  restore(params: { decisions: SavedDecisions }): Status;
  keys(params: object): string;
  /** Whether an input is no longer what was compared. */
  stale(params: { unsaved?: Unsaved }): boolean;
  preview(params: { action: Action }): Preview;
  /** Without a pane, the rows are the trees with each difference under its element. `partial` allows such an answer. */
  rows(params: { start: number; end: number; pane?: Pane; partial?: boolean }): Rows;
  toggle(params: { key: string; pane?: Pane }): null;
  /** The index of the next row with a difference or conflict, going round at the ends. */
  seek(params: { from: number; backwards?: boolean; openConflicts?: boolean; pane?: Pane }): number | null;
  /** Unfolds what hides the row for a key of either pane, and gives its index. */
  reveal(params: { key: string; pane: Pane }): number | null;
  detail(params: { key: string }): Detail | null;
  source(params: { key: string; version?: Version }): SourcePlace | null;
  /** The elements that one without a partner could be, the likeliest first. */
  candidates(params: { key: string }): Candidate[];
  /** Adds the corrected matches to the nearest rules file, or else to a new one in `folder`, and gives its path. */
  saveRules(params: { folder?: string }): string;
  result(params: object): ResultPreview;
  /** With `follows`, the picture that shows the row `key` best; else the given one. With `onlyOwn`, just the names of the files' own. */
  pictures(params: { picture?: string; key?: string; follows?: boolean; onlyOwn?: boolean }): Pictures;
  /** Null if that version lacks the picture. */
  drawing(params: { picture: string; panel: Panel }): Drawing | null;
  /** All versions blended: the picture that `view` names, else the one that shows the row `key`, else the first. */
  diagram(params: { view?: string; key?: string }): Diagram;
  save(params: SaveParams): SaveResult;
}

export type RequestName = keyof Requests;
export type Params<Name extends RequestName> = Parameters<Requests[Name]>[0];
export type Result<Name extends RequestName> = ReturnType<Requests[Name]>;

export const REQUEST_NAMES: readonly RequestName[] = [
  "open",
  "act",
  "restore",
  "preview",
  "rows",
  "toggle",
  "seek",
  "keys",
  "stale",
  "reveal",
  "detail",
  "source",
  "candidates",
  "saveRules",
  "result",
  "pictures",
  "drawing",
  "diagram",
  "save",
];
export const methodOf = (name: RequestName | "close"): string => `modelmerge/${name}`;

/** The error code for an id that the server does not know, as after a restart. */
export const UNKNOWN_COMPARISON = 1;
