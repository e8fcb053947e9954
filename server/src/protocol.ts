// The custom requests of the language server, shared with the client and the view. docs/protocol.md describes them.

export * from "./protocol/comparison";
export * from "./protocol/panes";
export * from "./protocol/pictures";
export * from "./protocol/sync";
export type * from "./protocol/view";
export * from "./protocol/workspace";
export type * from "./protocol/terms";
