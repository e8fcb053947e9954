import { spawnSync } from "node:child_process";
import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const CLI = resolve("dist/modelmerge.js");
export const DISKS = resolve("test/support/disks.cjs");

/** A folder of real files with a home of its own, so that git sees none of the user's settings. */
export function folderAt(root, home) {
  mkdirSync(root, { recursive: true });
  mkdirSync(home, { recursive: true });
  writeFileSync(
    join(home, ".gitconfig"),
    "[user]\nname = Test\nemail = test@example.org\n[init]\ndefaultBranch = main\n",
  );
  const env = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1", GIT_EDITOR: "true", LC_ALL: "C.UTF-8" };
  const run = (command, args, options = {}) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: root, env, ...options });
    return { status, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
  };
  const folder = {
    root,
    home,
    env,
    run,
    path: (name) => join(root, name),
    read: (name) => readFileSync(resolve(root, name), "utf8"),
    bytes: (name) => readFileSync(resolve(root, name)),
    write(files) {
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(dirname(join(root, name)), { recursive: true });
        writeFileSync(join(root, name), content);
      }
      return folder;
    },
    cli: (...args) => run(process.execPath, [CLI, ...args]),
    /** With the settings of disks.cjs. */
    cliOnDisk: (disk, ...args) => run(process.execPath, ["-r", DISKS, CLI, ...args], { env: { ...env, ...disk } }),
    /** Whether the command was killed at that step, rather than ending before it. */
    killedAt: (step, ...args) =>
      run(process.execPath, ["-r", resolve("test/support/kill.cjs"), CLI, ...args], { env: { ...env, KILL_AT: step } })
        .status === null,
    /** The text of every file in a folder, without git's and ours. */
    tree: (name = "") =>
      Object.fromEntries(
        readdirSync(join(root, name), { recursive: true, encoding: "utf8" })
          .filter((path) => !/(^|\/)\.(git|modelmerge)(\/|$)/.test(path) && lstatSync(join(root, name, path)).isFile())
          .map((path) => [path, folder.read(join(name, path))]),
      ),
    remove: (name) => rmSync(join(root, name), { recursive: true, force: true }),
    tryGit: (...args) => run("git", args),
    git(...args) {
      const done = folder.tryGit(...args);
      if (done.status !== 0) throw new Error(`git ${args.join(" ")}: ${done.out}${done.err}`);
      return done.out;
    },
    commit(files, message = "Change") {
      folder.write(files).git("add", "--", ...Object.keys(files));
      folder.git("commit", "-q", "-m", message);
    },
    /** A repository on `main`, which has our versions, with a branch `theirs`. */
    diverge(base, ours, theirs) {
      folder.git("init", "-q");
      folder.commit(base);
      folder.git("checkout", "-q", "-b", "theirs");
      folder.commit(theirs, "Theirs");
      folder.git("checkout", "-q", "main");
      folder.commit(ours, "Ours");
      return folder;
    },
  };
  return folder;
}

export const temporaryFolder = () => realpathSync(mkdtempSync(join(tmpdir(), "modelmerge-test-")));

export function scratch(files = {}) {
  const top = temporaryFolder();
  // A server's helper processes end a moment after it, and may still write here.
  onTestFinished(() => rm(top, { recursive: true, force: true, maxRetries: 8 }));
  return folderAt(join(top, "work"), join(top, "home")).write(files);
}

export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
