import type { DiffLine, Side, State, Version } from "./terms";

export type Filter = "layout" | "order" | "stamp" | "pseudo" | "decided" | "ignored";

export interface ListOptions {
  readonly groupBy: "change" | "element" | "kind" | "side" | "file";
  readonly hide: readonly Filter[];
  readonly search: string;
}

/** The aligned trees, or the list of differences as some options arrange it. */
export type Pane = "trees" | ListOptions;

export interface Cell {
  readonly type: string;
  readonly label: string;
  /** Whether the label is no more than an id. */
  readonly nameless?: true;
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
  readonly base?: Cell;
  readonly ours?: Cell;
  readonly theirs?: Cell;
  /** Undefined if there is nothing below it. */
  readonly expanded?: boolean;
  /** The differences in its subtree. */
  readonly differences: number;
  readonly reason?: string;
  /** Whether one of its own differences is in an open conflict. */
  readonly conflicting: boolean;
  /** For an element that moved: the rows of its other places. */
  readonly links: readonly number[];
}

export interface DifferenceRow extends RowBase {
  readonly kind: "difference";
  readonly id: string;
  readonly change: "add" | "delete" | "change" | "move";
  readonly category: "content" | "layout" | "order" | "stamp";
  readonly side?: Side | "both";
  /** The label of its element's class. */
  readonly type: string;
  readonly ignored?: true;
  readonly sentence: string;
  /** Its file, where nothing else names that. */
  readonly description?: string;
  readonly old?: string;
  readonly new?: string;
  readonly state: State;
  readonly conflicting: boolean;
}

export interface ConflictRow extends RowBase {
  readonly kind: "conflict";
  readonly id: string;
  readonly title: string;
  /** Its file, where there are several. */
  readonly description?: string;
  readonly outcome: "open" | Side | "typed" | "neither" | "some of each";
  /** Set if it needed no modelling decision: the side that it began settled for. */
  readonly settled?: Side;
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

export interface GroupRow extends RowBase {
  readonly kind: "group";
  readonly label: string;
  readonly description: string;
  readonly type?: string;
  readonly count: number;
  readonly expanded: boolean;
  /** How many of its items are conflicts. */
  readonly conflicts?: number;
  /** Set if it is one change. It has no `state` where its differences have several. */
  readonly change?: Pick<DifferenceRow, "change" | "category" | "side"> & { readonly state?: State };
}

export type Row = GroupRow | ElementRow | DifferenceRow | ConflictRow | VersionRow | FoldRow;

export interface Rows {
  readonly total: number;
  readonly start: number;
  readonly rows: readonly Row[];
  /** The rows are final, but `total` counts only them, and there are no `counts`: ask again for those. */
  readonly partial?: true;
  /** For the list: how many of its items each filter fits, and how many the filters and the search hide together. */
  readonly counts?: Readonly<Record<Filter | "hidden", number>>;
}

/** A run of a value. It is `changed` if the version that it is compared with lacks it. */
export interface Segment {
  readonly text: string;
  readonly changed?: true;
}

export interface Detail {
  readonly type: string;
  readonly label: string;
  readonly path: string;
  /** The key of the element's row. */
  readonly element: string;
  /** The versions that have the element. */
  readonly versions: readonly Version[];
  /** Why they are taken to be one element. */
  readonly reasons: readonly string[];
  readonly correction?: "match" | "unmatch";
  readonly properties: readonly {
    readonly name: string;
    /** The tool's word for it. */
    readonly label: string;
    readonly changed: boolean;
    readonly values: Readonly<Partial<Record<Version, readonly Segment[]>>>;
  }[];
  readonly difference?: DifferenceRow;
  /** The sentences of the differences that a `fold` step made one. */
  readonly folded?: readonly string[];
  readonly conflict?: ConflictRow & { readonly versions: readonly VersionRow[] };
  /** For a conflict: what taking each side gives. */
  readonly choice?: string;
  /** For a conflict: the element, the diagram, the file and the whole, as far as each holds more conflicts. */
  readonly scopes?: readonly { readonly label: string; readonly conflicts: readonly string[] }[];
  /** For the row of a change. */
  readonly change?: { readonly row: GroupRow; readonly differences: readonly string[] };
  /** For a changed text of several lines. */
  readonly lines?: readonly DiffLine[];
  /** For an added or deleted element: what is in it. */
  readonly contents?: readonly { readonly depth: number; readonly title: string; readonly values: string }[];
}

/** A file on disk, or else the text of a version that is not there. Lines and characters count from 0. */
export interface SourcePlace {
  readonly name: string;
  readonly text?: string;
  readonly line: number;
  readonly character: number;
}

export interface Candidate {
  readonly key: string;
  readonly type: string;
  readonly label: string;
  readonly path: string;
}

export interface ResultPreview {
  readonly files: readonly {
    readonly title: string;
    readonly lines: readonly DiffLine[];
  }[];
  /** The number of lines that are left out, to keep the page small. */
  readonly omitted: number;
  readonly problems: readonly string[];
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Part {
  readonly label: string;
  /** `layout`: only its place or its style has changed. */
  readonly mark: "same" | "added" | "deleted" | "changed" | "layout" | "conflict";
  /** The row to select for it. */
  readonly key: string;
}

export interface DiagramNode extends Part {
  readonly id: string;
  readonly outline?: "circle" | "diamond" | "rounded";
  /** Without it, the view lays the node out. */
  readonly box?: Point & { readonly width: number; readonly height: number };
  readonly members: readonly Part[];
}

export interface DiagramEdge extends Part {
  readonly from?: string;
  readonly to?: string;
  /** The whole route, or with `from` and `to` the bends between them. */
  readonly points: readonly Point[];
  readonly inherits: boolean;
}

export interface Diagram {
  readonly views: readonly { readonly id: string; readonly label: string }[];
  readonly view?: string;
  readonly nodes: readonly DiagramNode[];
  readonly edges: readonly DiagramEdge[];
}
