export const SYNC = "modelmerge/sync";
/** A notification with the status of every connection in the workspace. */
export const CONNECTIONS = "modelmerge/connections";

export type TargetKind = "folder" | "branch";

/** A model object that has changed since both ends last agreed. */
export interface PendingObject {
  readonly change: "added" | "changed" | "deleted";
  readonly file: string;
  readonly type: string;
  readonly path: string;
}

export interface ConnectionStatus {
  readonly project: string;
  readonly name: string;
  readonly target: string;
  readonly kind: TargetKind;
  readonly strategy: string;
  /** False for a connection that came with the repository, until the user agrees to it. */
  readonly allowed: boolean;
  readonly state: "not-synchronised" | "in-progress" | "synchronised" | "failed" | "paused";
  readonly equality: "equal" | "project-ahead" | "target-ahead" | "diverged" | "unknown";
  /** Why it failed, is held back, or is unknown. */
  readonly message?: string;
  /** What a push would send, and what a pull would bring. */
  readonly pending: readonly PendingObject[];
  readonly incoming: readonly PendingObject[];
}

export interface StrategyInfo {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly kinds: readonly TargetKind[];
}

export interface Connections {
  readonly connections: readonly ConnectionStatus[];
  readonly strategies: readonly StrategyInfo[];
}

/** What one operation deleted or overwrote at one end. */
export interface Backup {
  readonly id: string;
  /** In ISO 8601. */
  readonly time: string;
  readonly end: "project" | "target";
  readonly files: readonly string[];
  /** Where the copies are. */
  readonly folder: string;
}

/** True, or the deletions that the user has seen and agreed to. */
export type Confirmation = boolean | readonly string[];

export type SyncRequest = { readonly project: string; readonly name: string } & (
  | {
      readonly kind: "connect";
      readonly target: string;
      readonly strategy?: string;
      readonly exclude?: readonly string[];
      /** False also synchronises what .gitignore names. */
      readonly gitignore?: boolean;
    }
  | { readonly kind: "strategy"; readonly strategy: string }
  | { readonly kind: "push" | "reload"; readonly confirmed?: Confirmation }
  /** `prefer` settles every conflict for the project (ours) or the target (theirs). */
  | { readonly kind: "pull"; readonly prefer?: "ours" | "theirs"; readonly confirmed?: Confirmation }
  /** Without an id, the newest backup. With `output`, its files go into that folder instead of where they were. */
  | { readonly kind: "restore"; readonly backup?: string; readonly output?: string }
  | { readonly kind: "backups" | "disconnect" | "pause" | "resume" | "allow" }
);

/** Unless it is `done`, nothing was written. */
export type SyncResult =
  /** `files` are those of the project that were written or removed. */
  | {
      readonly status: "done";
      readonly message: string;
      readonly files?: readonly string[];
      readonly backups?: readonly Backup[];
    }
  | { readonly status: "refused"; readonly message: string }
  | { readonly status: "confirm" | "conflicts"; readonly message: string; readonly items: readonly string[] };
