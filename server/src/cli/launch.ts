// The `modelmerge` bin. V8 aborts a process whose heap is full, even from a thread, so the work runs in a child process.
import { spawn } from "node:child_process";
import { writeSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { getHeapStatistics } from "node:v8";
import { saysOutOfMemory } from "../base/memory";

/** Set for the child. Its own messages go to descriptor 3, which leaves descriptor 2 to V8. */
const CHILD = "MODELMERGE_CHILD";

const args = process.argv.slice(2);
// The server guards its own work, a debugger wants one process, and a child would not have this one's other descriptors.
const staysHere =
  args[0] === "lsp" ||
  Boolean(process.env.MODELMERGE_DEBUG) ||
  args.some((arg) => /\/(dev|proc\/self)\/(fd\/|stderr)/.test(arg));

if (process.env[CHILD] || staysHere) runProgram();
else runChild();

function runProgram(): void {
  const isChild = Boolean(process.env[CHILD]);
  Reflect.deleteProperty(process.env, CHILD);
  // Node has this from version 22 on.
  (Module as { enableCompileCache?: () => unknown }).enableCompileCache?.();
  const { main } = createRequire(__filename)("./cli.cjs") as typeof import("./program");
  main(args, isChild);
}

function runChild(): void {
  const child = spawn(process.execPath, [...process.execArgv, __filename, ...args], {
    // We never use the network, and loading certificates would double the start.
    env: { ...process.env, [CHILD]: "1", NODE_EXTRA_CA_CERTS: undefined },
    stdio: ["inherit", "inherit", "pipe", 2],
  });
  const passedOn = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of passedOn) process.on(signal, () => child.kill(signal));
  let report = "";
  child.stderr?.on("data", (chunk: Buffer) => (report += chunk.toString()));
  child.on("error", ({ message }) => giveUp(`Node could not be started: ${message}`));
  child.on("close", (status, signal) => {
    if (status !== 0 && saysOutOfMemory(report)) giveUp(outOfMemory());
    if (report) writeSync(2, report);
    if (!signal) process.exit(status);
    for (const one of passedOn) process.removeAllListeners(one);
    process.kill(process.pid, signal);
  });
}

function outOfMemory(): string {
  const wanted = Math.max(4, 2 * Math.round(getHeapStatistics().heap_size_limit / 2 ** 30)) * 1024;
  return `the models need more memory than Node may use; set NODE_OPTIONS=--max-old-space-size=${wanted} and try again`;
}

function giveUp(reason: string): never {
  writeSync(2, `modelmerge: ${reason}\n`);
  process.exit(2);
}
