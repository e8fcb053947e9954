// What every kind of comparison in the editor has in common.
import { present } from "../../base/collections";
import type { Comparison } from "../../diff/types";
import type { Outcome } from "../../engine/engine";
import { writeBytes } from "../../files/disk";
import { compareSources, type InputOptions, type Sources } from "../../files/models/sources";
import { WatchedFile } from "../../files/watched";
import type { Summary, Unsaved } from "../../protocol";

/** What a subject stands for, read from the disk, the editors or git, and the way to write its result. */
export interface Loaded extends Pick<Summary, "labels" | "mode" | "resolves" | "target" | "isSet" | "watch"> {
  /** Whether every difference starts accepted, as in a migration. */
  readonly startsAccepted?: boolean;
  /** What tells these inputs from others. */
  contents(): Iterable<Uint8Array | string>;
  compare(options: InputOptions): Comparison;
  /** An input that is no longer what was compared. */
  changed(unsaved: Unsaved): string | undefined;
  /** Whether writing to a path would replace an input, so that a change of one must stop it. */
  replaces(path: string): boolean;
  /** What the user must agree to first. `ownMerge` is the outcome before any decision. */
  questions?(path: string, unsaved: Unsaved, outcome: Outcome, ownMerge: () => Outcome): string[];
  /** After a write: what git still waits for. */
  whatIsLeft?(): string;
  /** Returns the files that it wrote or removed. */
  write(outcome: Outcome, path: string, complete: boolean): string[];
}

export interface LoadContext {
  readonly unsaved: Unsaved;
  readonly trusted: boolean;
  readonly options: InputOptions;
  readonly follow: InputOptions | undefined;
}

/** Versions of one file. The result goes into the first of `files`. */
export function loadedFile(
  sources: Sources,
  files: readonly [WatchedFile, ...WatchedFile[]],
  labels: Summary["labels"],
): Loaded {
  return {
    labels,
    mode: "apply",
    resolves: false,
    target: files[0].path,
    isSet: false,
    watch: [],
    contents: () =>
      [sources.base, sources.ours, sources.theirs].flatMap((source) => [
        `${source?.bytes.length ?? ""} `,
        source?.bytes ?? "",
      ]),
    compare: (options) => compareSources(sources, options),
    changed: (unsaved) => files.find((file) => file.hasChanged(unsaved[file.path]))?.path,
    replaces: (path) => files.some((file) => file.path === path),
    write(outcome, path) {
      const { bytes } = present(outcome.files[0]);
      const watched = files.find((file) => file.path === path);
      if (watched) watched.write(bytes);
      else writeBytes(path, bytes);
      return [path];
    },
  };
}
