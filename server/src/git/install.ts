import { mkdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { matches } from "../base/patterns";
import { onFile, readIfPresent, writeBytes } from "../files/disk";
import { addHook, HOOK_SETTING, removeHook } from "./hook";
import { LAYOUT_SETTING, layoutSetting } from "./layout";
import { git, gitLine, gitPath, tryGit } from "./run";

/** `local` is this clone alone; `shared` puts the attributes into .gitattributes, to be committed. */
export type Reach = "local" | "shared" | "global";

export interface Launcher {
  /** Node, or VS Code's Electron. */
  readonly runtime: string;
  readonly script: string;
}

export interface Installed {
  readonly attributesFile: string;
  /** Patterns for which the user's attributes already say how to merge or diff. */
  readonly skipped: readonly string[];
  readonly hookFile: string | undefined;
}

/** The driver's exit status for marked conflicts. Node itself exits with 1 when it cannot start a script. */
export const CONFLICT_STATUS = 33;

const DRIVER = "modelmerge";
const BEGIN = "# modelmerge: begin (`modelmerge git uninstall` removes these lines)";
const END = "# modelmerge: end";
const BLOCK = /^# modelmerge: begin.*\r?\n(?:.*\r?\n)*?# modelmerge: end.*(?:\r?\n|$)/gm;

export function install(
  folder: string,
  reach: Reach,
  launcher: Launcher,
  patterns: readonly string[],
  withHook = true,
): Installed {
  const file = attributesFile(folder, reach);
  const settings = {
    [`merge.${DRIVER}.name`]: "Model Merge",
    [`merge.${DRIVER}.driver`]: mergeCommand(launcher),
    [`diff.${DRIVER}.command`]: diffCommand(launcher),
  };
  for (const [key, value] of Object.entries(settings))
    git(folder, ["config", configOf(reach), "--replace-all", key, value]);
  if (!layoutSetting(folder)) git(folder, ["config", configOf(reach), LAYOUT_SETTING, "ours"]);
  removeBaseShortcut(folder);
  const hookFile = setHook(folder, reach, withHook ? launcher : undefined);

  setBlock(file, []);
  // In the other files the user's own lines come after ours and win, but this one outranks every .gitattributes.
  const taken = reach === "local" ? takenAttributes(folder, patterns) : new Set<string>();
  const attributesOf = (pattern: string): string[] =>
    ["merge", "diff"].filter((name) => !taken.has(`${name} ${pattern}`)).map((name) => `${name}=${DRIVER}`);
  const quoted = (pattern: string): string => (/[\s"]/.test(pattern) ? JSON.stringify(pattern) : pattern);
  setBlock(
    file,
    patterns.flatMap((pattern) =>
      attributesOf(pattern).length ? [[quoted(pattern), ...attributesOf(pattern)].join(" ")] : [],
    ),
  );
  return { attributesFile: file, hookFile, skipped: patterns.filter((pattern) => attributesOf(pattern).length < 2) };
}

/** Without a launcher, the hook is removed. Git has no place for a hook of all repositories, unless the user has named one. */
function setHook(folder: string, reach: Reach, launcher: Launcher | undefined): string | undefined {
  const hooks =
    reach === "global"
      ? tryGit(folder, ["config", "--global", "--path", "core.hooksPath"]).output.toString().trim()
      : gitPath(folder, "hooks");
  if (!launcher) tryGit(folder, ["config", configOf(reach), "--unset-all", HOOK_SETTING]);
  if (!isAbsolute(hooks)) return undefined;
  if (!launcher) return void removeHook(hooks);
  git(folder, ["config", configOf(reach), "--replace-all", HOOK_SETTING, hookCommand(launcher)]);
  return addHook(hooks);
}

/** Gives the team's .gitattributes, if that had to be changed. */
export function uninstall(folder: string, isGlobal: boolean): string | undefined {
  setBlock(attributesFile(folder, isGlobal ? "global" : "local"), []);
  setHook(folder, isGlobal ? "global" : "local", undefined);
  const shared = isGlobal ? undefined : attributesFile(folder, "shared");
  const isChanged = shared !== undefined && setBlock(shared, []);
  // Removing a section that is not there fails, and is just what was wanted.
  for (const kind of ["merge", "diff"])
    tryGit(folder, ["config", configOf(isGlobal ? "global" : "local"), "--remove-section", `${kind}.${DRIVER}`]);
  return isChanged ? shared : undefined;
}

const BASE_SHORTCUT = [`merge.${DRIVER}.recursive`, "^binary$"];

/** An install may have `recursive = binary`, with which git does not merge several bases, but hands us an older one. */
export function hasBaseShortcut(folder: string): boolean {
  return tryGit(folder, ["config", "--get", ...BASE_SHORTCUT]).status === 0;
}

export function removeBaseShortcut(folder: string): void {
  if (!hasBaseShortcut(folder)) return;
  for (const scope of ["--local", "--global"]) tryGit(folder, ["config", scope, "--unset-all", ...BASE_SHORTCUT]);
}

export function isInstalled(folder: string): boolean {
  return tryGit(folder, ["config", `merge.${DRIVER}.driver`]).status === 0;
}

export function isInstalledGlobally(folder: string): boolean {
  return tryGit(folder, ["config", "--global", `merge.${DRIVER}.driver`]).status === 0;
}

function configOf(reach: Reach): string {
  return reach === "global" ? "--global" : "--local";
}

function attributesFile(folder: string, reach: Reach): string {
  if (reach === "local") return gitPath(folder, "info/attributes");
  if (reach === "shared") return join(gitLine(folder, ["rev-parse", "--show-toplevel"]), ".gitattributes");
  const configured = tryGit(folder, ["config", "--global", "--path", "core.attributesFile"]).output.toString().trim();
  return (
    configured ||
    join(process.env.XDG_CONFIG_HOME || join(process.env.HOME || homedir(), ".config"), "git", "attributes")
  );
}

/** Puts our lines at the top of an attributes file, in place of those from before. Every other byte stays. False if none changed. */
function setBlock(file: string, lines: readonly string[]): boolean {
  const before = Buffer.from(readIfPresent(file) ?? []).toString("latin1");
  const [, mark = "", rest = ""] = /^(\xEF\xBB\xBF)?([^]*)$/.exec(before) ?? [];
  const lineEnd = rest.includes("\r\n") ? "\r\n" : "\n";
  const block = lines.length ? Buffer.from([BEGIN, ...lines, END, ""].join(lineEnd)).toString("latin1") : "";
  const after = mark + block + rest.replace(BLOCK, "");
  if (after === before) return false;
  onFile(file, "written", () => {
    if (after === "") return rmSync(file);
    mkdirSync(dirname(file), { recursive: true });
    writeBytes(file, Buffer.from(after, "latin1"));
  });
  return true;
}

/** `merge *.uml` and the like, where a file of that pattern already has the attribute. */
function takenAttributes(folder: string, patterns: readonly string[]): Set<string> {
  const top = gitLine(folder, ["rev-parse", "--show-toplevel"]);
  const fitting = (path: string): string[] =>
    patterns.filter((pattern) => matches(pattern.replace(/^\//, "").replace("**/", ""), path));
  const tracked = git(top, ["ls-files", "-z"]).toString().split("\0");
  const paths = [
    ...patterns.map((pattern) => pattern.replace(/^\//, "").replaceAll("*", "x")),
    ...tracked.filter((path) => fitting(path).length),
  ];
  const report = git(top, ["check-attr", "-z", "--stdin", "merge", "diff"], paths.join("\0")).toString();
  const taken = new Set<string>();
  for (const [, path = "", name = "", value] of report.matchAll(/([^\0]*)\0([^\0]*)\0([^\0]*)\0/g)) {
    if (value !== "unspecified" && value !== DRIVER)
      for (const pattern of fitting(path)) taken.add(`${name} ${pattern}`);
  }
  return taken;
}

/** The runtime of the installation, or any Node once an update has moved it. Loading certificates would double its start. */
function start({ runtime, script }: Launcher): string {
  const quote = (path: string): string =>
    `'${(process.platform === "win32" ? path.replaceAll("\\", "/") : path).replaceAll("'", `'\\''`)}'`;
  return `r=${quote(runtime)}; [ -x "$r" ] || r=node; NODE_EXTRA_CA_CERTS= ELECTRON_RUN_AS_NODE=1 "$r" ${quote(script)} git`;
}

/** If we are missing or crash, git would leave plain "ours" in the file. So the fallback lives in the shell too. */
function mergeCommand(launcher: Launcher): string {
  const steps = [
    `${start(launcher).replaceAll("%", "%%")} merge-driver -- "$@"`,
    `case $? in 0) return 0;; ${CONFLICT_STATUS}) return 1;; esac`,
    `echo "modelmerge: $5: the driver did not run, so this file is merged line by line" >&2`,
    `git merge-file --marker-size="$4" -L ours -L base -L theirs "$2" "$1" "$3" && return 0`,
    `[ $? -lt 128 ] && return 1`,
    `{ echo '<<<<<<< ours'; cat "$2"; echo; echo =======; cat "$3"; echo; echo '>>>>>>> theirs'; } >"$1" && cat "$1" >"$2"`,
    "return 1",
  ];
  return `m() { ${steps.join("; ")}; }; m %O %A %B %L %P %S %X %Y`;
}

/** Only damage stops a commit. If we are missing or fail, it goes on. */
function hookCommand(launcher: Launcher): string {
  const warning = "modelmerge: warning: the models of this merge were not checked";
  return `[ -z "$MODELMERGE_SKIP_HOOK" ] || exit 0; ${start(launcher)} hook; case $? in 0) ;; ${CONFLICT_STATUS}) exit 1;; *) echo "${warning}" >&2;; esac`;
}

/** Git gives up on the whole diff if this fails. */
function diffCommand(launcher: Launcher): string {
  return `d() { ${start(launcher)} diff-driver -- "$@" || git --no-pager diff --no-index --no-ext-diff -- "$2" "$5"; return 0; }; d`;
}
