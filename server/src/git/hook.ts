// Adds our lines to git's prepare-commit-msg hook, beside the user's own.
import { chmodSync, existsSync, lstatSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { onFile, readIfPresent, writeBytes } from "../files/disk";

/** The command is in git's configuration, so that the lines are the same for a whole team, and do nothing without it. */
export const HOOK_SETTING = "merge.modelmerge.hook";

const NAME = "prepare-commit-msg";
/** What a hook that is no shell script is renamed to. */
const ASIDE = `${NAME}.before-modelmerge`;
const SHELL = "#!/bin/sh\n";
const RUN_ASIDE = `exec "$(dirname "$0")/${ASIDE}" "$@"\n`;
const BLOCK = /^# modelmerge: begin.*\n(?:.*\n)*?# modelmerge: end.*\n/gm;
const LINES = `# modelmerge: begin (\`modelmerge git uninstall\` removes these lines)
if [ -n "$(git rev-list --ignore-missing --no-walk MERGE_HEAD CHERRY_PICK_HEAD REVERT_HEAD --)" ] ||
  [ -f "$(git rev-parse --git-path SQUASH_MSG)" ] ||
  [ -d "$(git rev-parse --git-path rebase-merge)" ] || [ -d "$(git rev-parse --git-path rebase-apply)" ]; then
  sh -c "$(git config ${HOOK_SETTING})" || exit 1
fi
# modelmerge: end
`;

/** Husky makes its folder `_` anew at every install, and runs the scripts in the folder above. */
function hookIn(folder: string): string {
  return join(basename(folder) === "_" && existsSync(join(folder, "h")) ? dirname(folder) : folder, NAME);
}

function textOf(file: string): string | undefined {
  const bytes = readIfPresent(file);
  return bytes && Buffer.from(bytes).toString("latin1");
}

/** Gives the hook's file. */
export function addHook(folder: string): string {
  const file = hookIn(folder);
  const before = textOf(file)?.replace(BLOCK, "");
  const [, first = "", rest = ""] = /^(#!.*\n?)?([^]*)$/.exec(before ?? SHELL) ?? [];
  onFile(file, "written", () => {
    mkdirSync(dirname(file), { recursive: true });
    const stats = before === undefined ? undefined : lstatSync(file);
    const isShell = first ? /\b(ba|da|k|z)?sh\b/.test(first) : !rest.includes("\0");
    // Git does not run a hook that may not be run, and we must not switch it on.
    const isOff =
      stats?.isFile() === true && dirname(file) === folder && process.platform !== "win32" && !(stats.mode & 0o100);
    const staysAside = stats !== undefined && (!isShell || isOff || stats.isSymbolicLink());
    if (staysAside) renameSync(file, join(dirname(file), ASIDE));
    const text = staysAside ? SHELL + LINES + (isOff ? "" : RUN_ASIDE) : first.replace(/[^\n]$/, "$&\n") + LINES + rest;
    writeBytes(file, Buffer.from(text, "latin1"));
    if (!stats || staysAside) chmodSync(file, 0o755);
  });
  return file;
}

export function removeHook(folder: string): void {
  const file = hookIn(folder);
  const [before, aside] = [textOf(file), join(dirname(file), ASIDE)];
  const after = before?.replace(BLOCK, "");
  if (after === undefined || after === before) return;
  onFile(file, "written", () => {
    if (after !== SHELL && after !== SHELL + RUN_ASIDE) return writeBytes(file, Buffer.from(after, "latin1"));
    rmSync(file);
    if (lstatSync(aside, { throwIfNoEntry: false })) renameSync(aside, file);
  });
}
