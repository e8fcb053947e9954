// Reads and writes the entries of git's index, with their stages.
import { groupBy } from "../base/collections";
import type { Mode } from "../files/entry";
import { git, gitItems, tryGit } from "./run";

/** A settled file has stage 0. An unmerged one has some of 1, 2 and 3: the base, ours and theirs. */
export interface Staged {
  readonly stage: number;
  readonly mode: Mode;
  readonly blob: string;
}

const BITS: Readonly<Record<Mode, string>> = { file: "100644", executable: "100755", link: "120000" };

function listed(top: string, flag: string): Map<string, Staged[]> {
  const entries = gitItems(top, ["ls-files", flag, "-z"]).map((item) => {
    const [, bits, blob = "", stage, path = ""] = /^(\d+) (\w+) (\d)\t([^]*)/.exec(item) ?? [];
    const mode: Mode = bits === BITS.link ? "link" : bits === BITS.executable ? "executable" : "file";
    return { path, stage: Number(stage), mode, blob };
  });
  return groupBy(entries, ({ path }) => path);
}

export function stagedIn(top: string): Map<string, Staged[]> {
  return listed(top, "--stage");
}

export function unmergedIn(top: string): string[] {
  return [...listed(top, "--unmerged").keys()];
}

/** The files that were unmerged, and that someone has staged or removed since. */
export function markedResolvedIn(top: string): Set<string> {
  return new Set(listed(top, "--resolve-undo").keys());
}

export function keyOfStages(stages: readonly Staged[] = []): string {
  return stages.map(({ stage, mode, blob }) => `${stage} ${mode} ${blob}`).join();
}

/** All in one step. A path without stages is removed. */
export function writeStages(top: string, entries: ReadonlyMap<string, readonly Staged[]>, hashLength: number): void {
  if (entries.size === 0) return;
  const removals = [...entries.keys()].map((path) => `0 ${"0".repeat(hashLength)}\t${path}\0`);
  const additions = [...entries].flatMap(([path, stages]) =>
    stages.map(({ stage, mode, blob }) => `${BITS[mode]} ${blob} ${stage}\t${path}\0`),
  );
  git(top, ["update-index", "-z", "--index-info"], [...removals, ...additions].join(""));
  // Without the files' times, `--abort` would take them for edited.
  tryGit(top, ["update-index", "-q", "--unmerged", "--refresh"]);
}
