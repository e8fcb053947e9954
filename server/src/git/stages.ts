// The three versions of a file that git has as unmerged.
import { basename, dirname } from "node:path";
import { attempt, InputError } from "../base/errors";
import type { Version } from "../match/types";
import { basesOfFile } from "./ancestors";
import { git, gitLine, tryGit } from "./run";

export interface Stages extends Readonly<Record<Version, Uint8Array>> {
  /** The merge has several bases, and they conflict in this file. */
  readonly isBaseDisputed: boolean;
  readonly labels: { readonly ours: string; readonly theirs: string };
}

/** The three versions of an unmerged file, with the line ends that a checkout gives them. Undefined for any other file. */
export function readStages(path: string): Stages | undefined {
  const folder = dirname(path);
  const listed = tryGit(folder, ["ls-files", "--unmerged", "--full-name", "-z", "--", basename(path)]);
  const entries = [...listed.output.toString().matchAll(/\d+ ([\da-f]+) ([123])\t([^\0]*)\0/g)];
  if (listed.status !== 0 || entries.length === 0) return undefined;
  const top = gitLine(folder, ["rev-parse", "--show-toplevel"]);
  const [base, ours, theirs] = ["1", "2", "3"].map((stage) => {
    const [, object, , name] = entries.find((entry) => entry[2] === stage) ?? [];
    return object && name ? git(top, ["cat-file", "--filters", `--path=${name}`, object]) : undefined;
  });
  if (!ours || !theirs) {
    throw new InputError(
      path,
      "one side deleted this file, so there is nothing to merge: stage it to keep it, or delete it",
    );
  }
  // Git's own merge of several bases may have markers in it.
  const bases = attempt(() => basesOfFile(path, "MERGE_HEAD"))?.filter(({ length }) => length > 0) ?? [];
  return {
    base: bases[0] ?? base ?? new Uint8Array(),
    ours,
    theirs,
    isBaseDisputed: bases.length > 1,
    labels: labelsOf(top),
  };
}

/** In a rebase, git's "ours" is the branch being rebased onto, and "theirs" is the user's own commit. */
export function labelsOf(top: string): Stages["labels"] {
  const nameOf = (revision: string): string | undefined => {
    const found = tryGit(top, ["rev-parse", "--quiet", "--verify", "--short", revision]);
    const commit = found.output.toString().trim();
    if (found.status !== 0) return undefined;
    const branches = gitLine(top, [
      "for-each-ref",
      "--count=1",
      "--format=%(refname:short)",
      `--points-at=${commit}`,
      "refs/heads",
      "refs/remotes",
    ]);
    return branches || commit;
  };
  const incoming = ["MERGE_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD"].map(nameOf).find(Boolean);
  const rebased = incoming === undefined ? nameOf("REBASE_HEAD") : undefined;
  const head =
    tryGit(top, ["symbolic-ref", "--quiet", "--short", "HEAD"]).output.toString().trim() || (nameOf("HEAD") ?? "HEAD");
  if (rebased) return { ours: `${head}, which you rebase onto`, theirs: `${rebased}, your commit` };
  return { ours: head, theirs: incoming ?? "incoming" };
}

export function stage(path: string): void {
  git(dirname(path), ["add", "--", basename(path)]);
}

/** What git wrote to a file when it stopped, whatever merged it. Undefined if git has not noted that. */
export function leftByGit(path: string): Uint8Array | undefined {
  const { status, output } = tryGit(dirname(path), ["cat-file", "--filters", `AUTO_MERGE:./${basename(path)}`]);
  return status === 0 ? output : undefined;
}
