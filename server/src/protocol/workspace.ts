/** Sent as `initializationOptions`, and again as the settings of `workspace/didChangeConfiguration`. */
export interface ServerOptions {
  /** Where markers and resolved references are stored. Read once, at the start. */
  readonly storage?: string;
  /** Whether the client wants `modelmerge/activity`, and has the command `modelmerge.resolve`. */
  readonly extension?: boolean;
  /** Connections do nothing unless this is true. */
  readonly trusted?: boolean;
  readonly checks?: Readonly<Record<string, "error" | "warning" | "info" | "off">>;
  readonly exclude?: readonly string[];
  /** A revision whose problems are not shown. */
  readonly problemsSince?: string;
  /** Relative paths start at the workspace folder that a model is in. */
  readonly metamodels?: readonly string[];
  /** The settings that workspace folders have of their own, by their paths. */
  readonly folders?: Readonly<Record<string, { readonly metamodels?: readonly string[] }>>;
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
  /** Answers once the project is in that state. */
  | { readonly kind: "wait"; readonly project: string; readonly state: "stopped" | "started" }
  /** Removes the markers of a check, or those that it made on `object` because of `source`, until their files are checked again. */
  | {
      readonly kind: "dismiss";
      readonly project: string;
      readonly check: string;
      readonly object?: string;
      readonly source?: string;
    }
  | { readonly kind: "cancel"; readonly operation: number };

/** A request with a `path`, for the revisions that it can be compared with. */
export const REVISIONS = "modelmerge/revisions";

export interface RevisionChoice {
  readonly kind: "branch" | "tag" | "commit";
  readonly revision: string;
  readonly subject: string;
}

/** A request with a `path`, for the state of the repository that it is in. */
export const REPOSITORY = "modelmerge/repository";

export interface RepositoryState {
  readonly top: string;
  readonly stoppedIn?: "merge" | "rebase" | "cherry-pick" | "revert" | undefined;
  readonly conflictedModels: readonly string[];
  /** It has models, and git is not set up for them. */
  readonly lacksDrivers: boolean;
}

export const MARKERS = "modelmerge/markers";

type MarkerField = "file" | "folder" | "severity" | "check" | "object" | "source";

/** Answered with the committed markers that have all these values, or with their numbers by one field. */
export interface MarkerQuery {
  readonly where?: Readonly<Partial<Record<MarkerField, string>>>;
  readonly countBy?: MarkerField;
}
