// When a hook stops a step of a rebase, git 2.39 puts that step back on its list, and would pick the commit twice. Git 2.56 does not.
import { existsSync } from "node:fs";
import { readIfPresent, writeBytes } from "../files/disk";
import { git, gitPath } from "./run";

interface Step {
  readonly top: string;
  readonly ours: string;
  readonly theirs: string;
}

const fileOf = ({ top }: Step, name: string): string => gitPath(top, `rebase-merge/${name}`);
const textOf = (file: string): string => Buffer.from(readIfPresent(file) ?? []).toString("latin1");
const NEXT_STEP = /^(?!#|\s*$)\S+ (?:-[cC] )?(\S*).*\n?/m;

export function isListedAgain(step: Step): boolean {
  const commit = NEXT_STEP.exec(textOf(fileOf(step, "git-rebase-todo")))?.[1] ?? "";
  return commit.length >= 4 && step.theirs.startsWith(commit);
}

/** Git also lists a step again that it could not even begin. This note tells ours from those. */
export function noteStopped(step: Step): void {
  if (existsSync(fileOf(step, "."))) writeBytes(fileOf(step, "modelmerge-stopped"), `${step.ours} ${step.theirs}`);
}

export function wasStoppedByUs(step: Step): boolean {
  return textOf(fileOf(step, "modelmerge-stopped")) === `${step.ours} ${step.theirs}`;
}

/** Leaves the rebase as a conflict would, so that `--continue` commits what is staged, and goes on with the next step. */
export function takeOffList(step: Step): void {
  if (!wasStoppedByUs(step) || !isListedAgain(step)) return;
  const [list, message] = [fileOf(step, "git-rebase-todo"), fileOf(step, "message")];
  if (!existsSync(message))
    writeBytes(message, git(step.top, ["log", "-1", "--no-show-signature", "--format=%B", step.theirs]));
  writeBytes(fileOf(step, "stopped-sha"), `${step.theirs}\n`);
  writeBytes(list, Buffer.from(textOf(list).replace(NEXT_STEP, ""), "latin1"));
}
