// Runs git.
import { spawnSync } from "node:child_process";
import { accessSync, constants, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { lazily } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { isFile, onFile } from "../files/disk";
import { nameFrom, raw } from "../files/names";

export interface GitResult {
  readonly status: number;
  readonly output: Buffer;
  readonly message: string;
}

/**
 * Git's absolute path: the first of those in MODELMERGE_GIT that is there, or else the one on the PATH. Given a bare
 * name, Windows would look in the working folder first, and run a git.exe that came with the checkout.
 */
const program = lazily((): string | undefined => {
  const listed = (paths = ""): string[] => paths.split(delimiter).map((path) => path.replace(/^"(.*)"$/, "$1"));
  const name = process.platform === "win32" ? "git.exe" : "git";
  const candidates = [...listed(process.env.MODELMERGE_GIT), ...listed(process.env.PATH).map((one) => join(one, name))];
  return candidates.find((path) => isAbsolute(path) && isFile(path) && mayRun(path));
});

function mayRun(path: string): boolean {
  return attempt(() => onFile(path, "run", () => (accessSync(path, constants.X_OK), true))) ?? false;
}

/** Paths are taken literally, never as patterns. */
export function tryGit(
  folder: string,
  args: readonly string[],
  input?: string | Uint8Array,
  more?: NodeJS.ProcessEnv,
): GitResult {
  const env = { ...process.env, GIT_LITERAL_PATHSPECS: "1", ...more };
  const failed = (why: string): GitResult => ({
    status: 255,
    output: Buffer.alloc(0),
    message: `git could not be run (${why})`,
  });
  const path = program();
  if (path === undefined) return failed("it is not on the PATH");
  const options = {
    cwd: folder,
    env,
    input: typeof input === "string" ? raw(input) : input,
    maxBuffer: Infinity,
    windowsHide: true,
  };
  const { status, stdout, stderr, error } = spawnSync(path, args, options);
  // Git may well end before it has read all of its input.
  if (error && status === null) return failed(error.message);
  return {
    status: status ?? 255,
    output: stdout,
    message: stderr
      .toString()
      .trim()
      .replace(/^(fatal|error): /, ""),
  };
}

export function git(
  folder: string,
  args: readonly string[],
  input?: string | Uint8Array,
  env?: NodeJS.ProcessEnv,
): Buffer {
  const { status, output, message } = tryGit(folder, args, input, env);
  // Git only warns of a filter that fails, and goes on with the wrong bytes.
  if (status !== 0 || /external filter .* failed/.test(message))
    throw new InputError(folder, message || `git ${args[0] ?? ""} failed`);
  return output;
}

export function gitLine(
  folder: string,
  args: readonly string[],
  input?: string | Uint8Array,
  env?: NodeJS.ProcessEnv,
): string {
  return git(folder, args, input, env)
    .toString()
    .replace(/\r?\n$/, "");
}

/** A file in git's own folder, wherever that is for this work tree. */
export function gitPath(top: string, name: string): string {
  return resolve(top, gitLine(top, ["rev-parse", "--git-path", name]));
}

/** The items of an answer that git was asked to end with zero bytes. */
export function gitItems(folder: string, args: readonly string[], input?: string, env?: NodeJS.ProcessEnv): string[] {
  return git(folder, args, input, env)
    .toString("latin1")
    .split("\0")
    .slice(0, -1)
    .map((item) => nameFrom(Buffer.from(item, "latin1")));
}

export function inScratchFolder<Result>(action: (folder: string) => Result): Result {
  const folder = onFile(tmpdir(), "written", () => mkdtempSync(join(tmpdir(), "modelmerge-")));
  try {
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
