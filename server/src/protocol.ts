// The custom requests of the language server, shared with the client and the view. docs/protocol.md describes them.

export type Side = "ours" | "theirs";
export type State = "unresolved" | "accepted" | "rejected";

/** What is compared, by absolute paths. Without a base, `ours` is the old file. Saving writes to `ours` or `path`. */
export type Subject =
  | { readonly kind: "files"; readonly base?: string; readonly ours: string; readonly theirs: string }
  /** A file that is unmerged in git, or that holds conflict markers. */
  | { readonly kind: "conflict"; readonly path: string };

/** The file that saving writes to comes first. */
export function pathsOf(subject: Subject): [target: string, ...others: string[]] {
  if (subject.kind === "conflict") return [subject.path];
  return [subject.ours, subject.theirs, ...(subject.base ? [subject.base] : [])];
}

export interface Settings {
  readonly metamodels?: readonly string[];
  readonly ignoreXmiIds?: boolean;
  readonly ignoreIdAttributes?: boolean;
  readonly threshold?: number;
  readonly cacheSizes?: Readonly<Partial<Record<"type" | "name" | "content" | "references", number>>>;
  /** Git runs programs that a repository names, so it is left alone unless this is true. */
  readonly trusted?: boolean;
}

/** The text of editors with unsaved changes, by path. */
export type Unsaved = Readonly<Record<string, string>>;

/** Decisions in a form that can be stored. They only apply to the comparison with the same fingerprint. */
export interface SavedDecisions {
  readonly version: 1;
  readonly fingerprint: string;
  /** A letter for each difference: `u`, `a` or `r`. */
  readonly states: string;
  readonly typed: Readonly<Record<string, string>>;
}

export interface Summary {
  readonly threeWay: boolean;
  /** Whether the result takes the place of a conflict. */
  readonly resolves: boolean;
  readonly labels: Readonly<Record<Side, string>>;
  /** The path that Save writes to. */
  readonly target: string;
  readonly differences: number;
  readonly accepted: number;
  readonly rejected: number;
  readonly openConflicts: number;
}

export interface Status {
  readonly summary: Summary;
  readonly decisions: SavedDecisions;
}

/** Differences by id, all those in the subtree of a row, or all. */
export type Selection = { readonly ids: readonly string[] } | { readonly subtree: string } | "all";

export type Action =
  | { readonly kind: "accept" | "reject"; readonly selection: Selection }
  | { readonly kind: "take"; readonly conflict: string; readonly side: Side }
  | { readonly kind: "type"; readonly conflict: string; readonly text: string };

/** The sentences of some of the differences that an action would decide as well, and how many there are. */
export type Preview = Readonly<
  Record<"accepted" | "rejected", { readonly count: number; readonly sentences: readonly string[] }>
>;

export interface Cell {
  readonly type: string;
  readonly label: string;
  /** `absent`: the side has no such element here; it is shown so that the row can be read. */
  readonly mark: "same" | "added" | "deleted" | "changed" | "moved" | "absent";
}

interface RowBase {
  /** Stays the same while the comparison is open. */
  readonly key: string;
  readonly depth: number;
}

export interface ElementRow extends RowBase {
  readonly kind: "element";
  readonly ours?: Cell;
  readonly theirs?: Cell;
  /** Undefined if there is nothing below it. */
  readonly expanded?: boolean;
  /** The differences in its subtree. */
  readonly differences: number;
  readonly reason?: string;
}

export interface DifferenceRow extends RowBase {
  readonly kind: "difference";
  readonly id: string;
  readonly change: "add" | "delete" | "change" | "move";
  readonly category: "content" | "layout" | "order";
  readonly side?: Side | "both";
  readonly sentence: string;
  readonly old?: string;
  readonly new?: string;
  readonly state: State;
  readonly conflicting: boolean;
}

export interface ConflictRow extends RowBase {
  readonly kind: "conflict";
  readonly id: string;
  readonly title: string;
  readonly outcome: "open" | Side | "typed" | "neither";
}

/** What one version has to say in a conflict; `typed` is the user's own value. */
export interface VersionRow extends RowBase {
  readonly kind: "version";
  readonly conflict: string;
  readonly version: "base" | Side | "typed";
  readonly text: string;
  readonly chosen: boolean;
}

export interface FoldRow extends RowBase {
  readonly kind: "fold";
  readonly count: number;
}

export type Row = ElementRow | DifferenceRow | ConflictRow | VersionRow | FoldRow;

export interface Rows {
  readonly total: number;
  readonly start: number;
  readonly rows: readonly Row[];
}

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
  | { readonly status: "saved"; readonly path: string }
  /** Nothing was written. */
  | { readonly status: "changed"; readonly path: string }
  | { readonly status: "ask"; readonly questions: readonly string[] };

/** Each is sent as `modelmerge/NAME`, with the comparison's `id`, which the client chooses, among its parameters. */
export interface Requests {
  open(params: { subject: Subject; settings?: Settings; unsaved?: Unsaved }): Status;
  act(params: { action: Action }): Status;
  /** Leaves the decisions as they are if these belong to another comparison. */
  restore(params: { decisions: SavedDecisions }): Status;
  preview(params: { action: Action }): Preview;
  rows(params: { start: number; end: number }): Rows;
  toggle(params: { key: string }): null;
  /** The index of the next row with a difference or conflict, going round at the ends. */
  seek(params: { from: number; backwards?: boolean; openConflicts?: boolean }): number | null;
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
  "save",
];
export const methodOf = (name: RequestName | "close"): string => `modelmerge/${name}`;

/** The error code for an id that the server does not know, as after a restart. */
export const UNKNOWN_COMPARISON = 1;

export type ViewState =
  | { readonly phase: "loading" }
  | { readonly phase: "failed"; readonly message: string }
  | { readonly phase: "ready"; readonly summary: Summary; readonly notice?: string; readonly dirty: boolean };

export type ViewCommand = "save" | "undo" | "redo" | "completeMerge" | "compareAgain" | "cancel";
export type ViewRequestName = "rows" | "toggle" | "seek" | "preview";

export type FromView =
  | { readonly type: "ready" }
  | { readonly type: "act"; readonly action: Action }
  | { readonly type: "command"; readonly command: ViewCommand }
  | {
      readonly type: "request";
      readonly number: number;
      readonly name: ViewRequestName;
      readonly params: Params<ViewRequestName>;
    };

export type ToView =
  | { readonly type: "state"; readonly state: ViewState }
  /** Without a result if the request failed. */
  | { readonly type: "response"; readonly number: number; readonly result?: Result<ViewRequestName> };

/** Sent as `initializationOptions`, and again as the settings of `workspace/didChangeConfiguration`. */
export interface ServerOptions {
  /** Where markers and resolved references are stored. Read once, at the start. */
  readonly storage?: string;
  /** Whether the client wants `modelmerge/activity`, and has the command `modelmerge.resolve`. */
  readonly extension?: boolean;
  readonly checks?: Readonly<Record<string, "error" | "warning" | "info" | "off">>;
  readonly exclude?: readonly string[];
  /** Relative paths start at the first workspace folder. */
  readonly metamodels?: readonly string[];
  /** More reference caches, which are only read. */
  readonly cacheFolders?: readonly string[];
}

/** What the orchestrator is doing. A project's id is its folder. */
export interface Activity {
  readonly projects: readonly {
    readonly id: string;
    readonly name: string;
    readonly state: string;
    readonly stage?: string;
  }[];
  readonly operations: readonly {
    readonly id: number;
    readonly name: string;
    readonly kind: string;
    readonly state: string;
  }[];
}

export const ACTIVITY = "modelmerge/activity";
export const CONTROL = "modelmerge/control";

export type Control =
  /** Answers with the numbers of markers by severity, once every project is checked. */
  | { readonly kind: "check" }
  | { readonly kind: "restart" | "rebuild" | "cancelJobs"; readonly project: string }
  | { readonly kind: "cancel"; readonly operation: number };
