import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { MarkerStyle } from "../engine/engine";
import { VERSIONS, type Version } from "../match/types";
import { inScratchFolder, tryGit } from "./run";

export interface LineMerge {
  readonly bytes: Uint8Array;
  readonly isClean: boolean;
}

/** What `git merge-file` makes of three versions. What it refuses, such as a binary file, is one conflict. */
export function mergeLines(versions: Readonly<Record<Version, Uint8Array>>, style: MarkerStyle): LineMerge {
  return inScratchFolder((folder) => {
    for (const version of VERSIONS) writeFileSync(join(folder, version), versions[version]);
    const labels = [style.ours, "base", style.theirs].flatMap((label) => ["-L", label]);
    const files = ["ours", "base", "theirs"].map((name) => join(folder, name));
    const { status, output } = tryGit(".", [
      "merge-file",
      "--stdout",
      `--marker-size=${style.size}`,
      ...labels,
      ...files,
    ]);
    return status < 128 ? { bytes: output, isClean: status === 0 } : wholeFileConflict(versions, style);
  });
}

export function wholeFileConflict(
  { ours, theirs }: Readonly<Record<Version, Uint8Array>>,
  style: MarkerStyle,
): LineMerge {
  const line = (sign: string, label = ""): Buffer =>
    Buffer.from(`${`${sign.repeat(style.size)} ${label}`.trimEnd()}\n`);
  const ended = (bytes: Uint8Array): Uint8Array[] => (bytes.at(-1) === 10 ? [bytes] : [bytes, Buffer.from("\n")]);
  const parts = [line("<", style.ours), ...ended(ours), line("="), ...ended(theirs), line(">", style.theirs)];
  return { bytes: Buffer.concat(parts), isClean: false };
}
