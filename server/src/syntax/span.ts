/** Offsets into the document's text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}
