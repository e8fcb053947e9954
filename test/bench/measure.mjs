import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";

export const CLI = resolve("dist/modelmerge.js");
export const top = mkdtempSync(join(tmpdir(), "modelmerge-bench-"));
process.on("exit", () => rmSync(top, { recursive: true, force: true }));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median and the range. */
export const spread = (values) =>
  `${median(values).toFixed(1)} (${Math.min(...values).toFixed(1)} to ${Math.max(...values).toFixed(1)})`;

export function saved(name, text) {
  writeFileSync(join(top, name), text);
  return join(top, name);
}

/** Gives what some lines of TypeScript export from the source. */
export function fromSource(contents) {
  const outfile = join(mkdtempSync(join(top, "source-")), "source.cjs");
  buildSync({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    platform: "node",
    mainFields: ["module", "main"],
    outfile,
  });
  return createRequire(import.meta.url)(outfile);
}

const peak = join(top, "peak");
const reporter = saved(
  "peak.cjs",
  `process.on("exit", () => require("fs").appendFileSync(${JSON.stringify(peak)}, " " + process.resourceUsage().maxRSS))`,
);

/** A whole Node process, which must end with a given status. The memory is that of it or its child, whichever has more. */
export function run(args, status = 0, listed = []) {
  writeFileSync(peak, "");
  const began = performance.now();
  const done = spawnSync(process.execPath, ["-r", reporter, ...args], {
    maxBuffer: Infinity,
    input: listed.join("\n"),
  });
  const seconds = (performance.now() - began) / 1000;
  if (done.status !== status)
    throw new Error(`${args.join(" ")} ended with ${done.status}: ${done.stderr.subarray(0, 500)}`);
  return { seconds, megabytes: Math.max(...readFileSync(peak, "utf8").split(" ").map(Number)) / 1024 };
}

/** It takes its files as arguments, or a line each on standard input. */
export const PARSE = `const { SaxesParser } = require("saxes");
  for (const file of [...process.argv.slice(1), ...fs.readFileSync(0, "utf8").split("\\n").filter(Boolean)])
    new SaxesParser({ xmlns: true }).write(fs.readFileSync(file, "utf8")).close();`;

/** Prints a command's time beside that of a process that only parses the same files: the medians of some runs, in turns. */
export function measure(title, args, files, status, runs = 1) {
  const pairs = Array.from({ length: runs }, () => [run([CLI, ...args], status), run(["-e", PARSE, ...files])]);
  const [ours, bare] = [0, 1].map((at) => ({
    seconds: median(pairs.map((pair) => pair[at].seconds)),
    megabytes: median(pairs.map((pair) => pair[at].megabytes)),
  }));
  console.log(
    `${title}: ${ours.seconds.toFixed(2)} s, ${(ours.seconds / bare.seconds).toFixed(1)} times a bare parse, ${ours.megabytes.toFixed(0)} MB`,
  );
  return ours;
}
