// Words that several parts of the protocol share.

export type Side = "ours" | "theirs";
export type Version = "base" | Side;
export type State = "unresolved" | "accepted" | "rejected";

export interface DiffLine {
  readonly sign: "+" | "-" | " " | "…";
  readonly number?: number;
  readonly text: string;
}
