// The blocks of reports for people.
import type { DiffLine, Drawing, Mark } from "../../protocol";

/** A report, before it is written as Markdown or HTML. Every string in it is plain text. */
export type Block =
  | { readonly kind: "heading"; readonly level: 1 | 2 | 3; readonly text: string }
  | { readonly kind: "paragraph"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly string[] }
  | { readonly kind: "changes"; readonly items: readonly Item[] }
  /** A list that is closed at first. */
  | { readonly kind: "fold"; readonly title: string; readonly items: readonly string[] }
  | { readonly kind: "picture"; readonly panels: readonly PicturePanel[] }
  | { readonly kind: "table"; readonly head: readonly string[]; readonly rows: readonly (readonly string[])[] };

/** A change in a report. */
export interface Item {
  readonly text: string;
  readonly lines: readonly DiffLine[] | undefined;
  /** The sentences that it opens to. */
  differences(): readonly string[];
}

/** One version of a picture. Without a drawing, that version lacks it. */
export interface PicturePanel {
  readonly title: string;
  readonly drawing: Drawing | undefined;
  readonly marks: Readonly<Record<string, Mark>>;
}
