import { spawnSync } from "node:child_process";
import { InputError } from "../xml/error";

export interface GitResult {
  readonly status: number;
  readonly output: Buffer;
  readonly message: string;
}

/** Paths are taken literally, never as patterns. */
export function tryGit(
  folder: string,
  args: readonly string[],
  input?: string | Uint8Array,
  more?: NodeJS.ProcessEnv,
): GitResult {
  const env = { ...process.env, GIT_LITERAL_PATHSPECS: "1", ...more };
  const { status, stdout, stderr, error } = spawnSync("git", args, { cwd: folder, env, input, maxBuffer: Infinity });
  if (error) return { status: 255, output: Buffer.alloc(0), message: `git could not be run (${error.message})` };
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
  if (status !== 0) throw new InputError(folder, message || `git ${args[0] ?? ""} failed`);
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
