import type { Severity } from "../checks/fault";
import type { Range } from "../syntax/lines";

/** The text "1" and the number 1 are different objects. */
export type ObjectId = string | number;

export interface Marker {
  readonly project: string;
  readonly file: string;
  readonly object: ObjectId;
  /** The outermost object that contains `object`; it may be `object` itself. */
  readonly top: ObjectId;
  /** The object whose check made the marker, and its top object. */
  readonly source: ObjectId;
  readonly sourceTop: ObjectId;
  readonly check: string;
  readonly severity: Severity;
  readonly message: string;
  readonly range: Range;
}

export type Key = string | number;
export type KeyOf = (marker: Marker) => Key | undefined;

/** What a marker says, as a list: its stored form, and what tells two apart. */
export type Packed = [
  string | 0,
  ObjectId,
  ObjectId,
  ObjectId | null,
  string,
  Severity,
  string,
  number,
  number,
  number,
  number,
];

/** A file or a source's top object that is the top object itself is left out. */
export function pack({
  file,
  object,
  top,
  source,
  sourceTop,
  check,
  severity,
  message,
  range: { start, end },
}: Marker): Packed {
  return [
    file === top ? 0 : file,
    object,
    source,
    sourceTop === top ? null : sourceTop,
    check,
    severity,
    message,
    start.line,
    start.character,
    end.line,
    end.character,
  ];
}

export function unpack(project: string, top: ObjectId, packed: Packed): Marker {
  const range = { start: { line: packed[7], character: packed[8] }, end: { line: packed[9], character: packed[10] } };
  const [file, object, source, sourceTop, check, severity, message] = packed;
  return {
    project,
    file: file || String(top),
    object,
    top,
    source,
    sourceTop: sourceTop ?? top,
    check,
    severity,
    message,
    range,
  };
}
