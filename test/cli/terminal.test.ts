// The command line in a real terminal, which `script` provides.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { NEW_SHOP, OLD_SHOP } from "../support/samples";
import { CLI, scratch } from "../support/scratch";

const shop = () => scratch({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
const inTerminal = (line) => ["-qec", `"${process.execPath}" "${CLI}" ${line}`, "/dev/null"];

test("every command has help with an example of itself", () => {
  const folder = scratch();
  const visit = (path) => {
    const { status, out } = folder.cli(...path, "--help");
    expect([status, out.split("Example:")[1]]).toEqual([0, expect.stringContaining(["modelmerge", ...path].join(" "))]);
    const names =
      out
        .split("Commands:")[1]
        ?.split("Example:")[0]
        .match(/(?<=^ {2})(?!help)\w+/gm) ?? [];
    return [path.join(" "), ...names.flatMap((name) => visit([...path, name]))];
  };
  expect(visit([])).toEqual(expect.arrayContaining(["diff", "git install", "sync push"]));
});

test("a closed standard error does not change the status", async () => {
  const folder = shop();
  const child = spawn(process.execPath, [CLI, "diff", "old.ecore", "missing.ecore"], { cwd: folder.root });
  child.stderr.destroy();
  expect(await once(child, "exit")).toEqual([2, null]);
});

describe.runIf(process.platform === "linux")("on a terminal", () => {
  test("text has colours, unless NO_COLOR is set", () => {
    const folder = shop();
    const shown = (env) =>
      folder.run("script", inTerminal("diff old.ecore new.ecore"), { env: { ...folder.env, TERM: "xterm", ...env } })
        .out;
    expect(shown({})).toContain("\x1b[32m");
    expect(shown({ NO_COLOR: "1" }).replaceAll("\x1b[K", "")).not.toContain("\x1b");
  });

  test("long work shows a line of progress, which is gone before the result", async () => {
    const folder = shop();
    // Reading a named pipe takes until something is written to it.
    folder.run("mkfifo", ["slow.ecore"]);
    const child = spawn("script", inTerminal("diff old.ecore slow.ecore --color never"), {
      cwd: folder.root,
      env: { ...folder.env, TERM: "xterm" },
    });
    let shown = "";
    child.stdout.on("data", (chunk) => (shown += chunk));
    await expect.poll(() => shown, { timeout: 60_000 }).toMatch(/Comparing, \d+ s/);
    folder.write({ "slow.ecore": NEW_SHOP });
    expect(await once(child, "close")).toEqual([1, null]);
    expect(shown.split("\r\x1b[K")[1].replaceAll("\r", "")).toBe(folder.cli("diff", "old.ecore", "new.ecore").out);
  });
});
