import type { Action, Params, Result, Summary } from "./comparison";
import type { Version } from "./terms";

export type ViewState =
  | { readonly phase: "loading" }
  | { readonly phase: "failed"; readonly message: string }
  | {
      readonly phase: "ready";
      readonly summary: Summary;
      readonly notice?: string;
      readonly dirty: boolean;
      readonly refreshing: boolean;
    };

export type ViewCommand =
  "save" | "undo" | "redo" | "completeMerge" | "compareAgain" | "cancel" | "saveRules" | "compareWith";
export type ViewRequestName =
  "rows" | "toggle" | "seek" | "preview" | "reveal" | "detail" | "result" | "pictures" | "drawing";

/** What a keybinding or the palette asks of the view. Each is the command `modelmerge.NAME`. */
export type Gesture =
  | "accept"
  | "reject"
  | "reset"
  | "takeOurs"
  | "takeTheirs"
  | "nextDifference"
  | "previousDifference"
  | "nextConflict"
  | "previousConflict"
  | "find"
  | "goToSource"
  | "toggleBase"
  | "nextTab"
  | "correctMatch";

export type FromView =
  | { readonly type: "ready" }
  /** Whether the rows have the keyboard, so that plain keys can decide. */
  | { readonly type: "focus"; readonly inRows: boolean }
  | { readonly type: "source"; readonly key: string; readonly version?: Version }
  | { readonly type: "pickMatch"; readonly key: string }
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
  | { readonly type: "gesture"; readonly gesture: Gesture }
  | {
      readonly type: "response";
      readonly number: number;
      readonly result?: Result<ViewRequestName>;
      readonly error?: string;
    };
