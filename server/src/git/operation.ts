// The merge, rebase, cherry-pick or revert that git is in the middle of, and the three versions that it joins.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { words } from "../base/collections";
import { InputError } from "../base/errors";
import { readIfPresent } from "../files/disk";
import { mergeBases } from "./ancestors";
import { isListedAgain, wasStoppedByUs } from "./rebase-step";
import { gitLine, gitPath, tryGit } from "./run";

export interface Operation {
  readonly top: string;
  /** Git's command, which takes `--continue` and `--abort`. */
  readonly command: "merge" | "rebase" | "cherry-pick" | "revert";
  /** A `merge --squash`, which takes neither, and ends with a plain commit. */
  readonly isSquash?: true;
  /** Commits. Without a base, the two have nothing in common. */
  readonly ours: string;
  readonly theirs: string;
  readonly bases: () => readonly string[];
}

const SEVERAL_BRANCHES = "this merges several branches at once; merge them one by one";

/** Undefined if git is in none, or has only stopped to let a commit be edited. */
export function operationIn(top: string): Operation | undefined {
  const names = ["", "MERGE_", "CHERRY_PICK_", "REVERT_", "REBASE_"].map((name) => `${name}HEAD\n`);
  const answers = tryGit(top, ["cat-file", "--batch-check=%(objectname)"], names.join("")).output.toString();
  const [ours, merged, picked, reverted, rebased] = answers.split(/\r?\n/).map((line) => /^[\da-f]+$/.exec(line)?.[0]);
  if (ours === undefined) return undefined;
  const folder = gitPath(top, ".");
  const has = (name: string): boolean => existsSync(resolve(folder, name));
  const isRebase = has("rebase-merge") || has("rebase-apply/rebasing");
  const textOf = (name: string): string => Buffer.from(readIfPresent(resolve(folder, name)) ?? []).toString();
  if (merged !== undefined) {
    if (words(textOf("MERGE_HEAD")).length > 1) throw new InputError(top, SEVERAL_BRANCHES);
    return {
      top,
      command: isRebase ? "rebase" : "merge",
      ours,
      theirs: merged,
      bases: () => mergeBases(top, [ours, merged]),
    };
  }
  const commit = picked ?? reverted ?? (isRebase && !has("rebase-merge/amend") ? rebased : undefined);
  if (commit === undefined) return isRebase ? undefined : squashIn(top, ours, textOf("SQUASH_MSG"));
  const step = { top, ours, theirs: commit };
  if (isRebase && isListedAgain(step) && !wasStoppedByUs(step)) return undefined;
  const [, ...parents] = words(gitLine(top, ["rev-list", "--parents", "--no-walk", commit]));
  const mainline = parents.length > 1 ? Number(/mainline = (\d+)/.exec(textOf("sequencer/opts"))?.[1]) : 1;
  if (Number.isNaN(mainline))
    throw new InputError(top, "this takes over a merge commit, and git has not noted against which of its parents");
  const bases = parents.slice(mainline - 1, mainline);
  if (commit !== reverted)
    return { top, command: isRebase ? "rebase" : "cherry-pick", ours, theirs: commit, bases: () => bases };
  return bases[0] === undefined ? undefined : { top, command: "revert", ours, theirs: bases[0], bases: () => [commit] };
}

/** Git notes what it squashes only in the commit's message, the newest commit first. */
function squashIn(top: string, ours: string, message: string): Operation | undefined {
  const listed = message.match(/(?<=^commit )[\da-f]{40,64}\b/gm) ?? [];
  const [theirs] = listed;
  if (theirs === undefined) return undefined;
  const own = new Set(words(tryGit(top, ["rev-list", theirs, `^${ours}`, "--"]).output.toString()));
  if (!listed.every((commit) => own.has(commit))) throw new InputError(top, SEVERAL_BRANCHES);
  return { top, command: "merge", isSquash: true, ours, theirs, bases: () => mergeBases(top, [ours, theirs]) };
}

/** What the user runs to commit it. */
export function nextCommand({ command, isSquash }: Operation): string {
  return isSquash ? "git commit" : `git ${command} --continue`;
}

export function objectNamed(top: string, name: string): string | undefined {
  const { status, output } = tryGit(top, ["rev-parse", "--quiet", "--verify", name]);
  return status === 0 ? output.toString().trim() : undefined;
}
