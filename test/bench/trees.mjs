// Real projects: `merge` into a new folder, and the hook. TREES lists folders that have base/, ours/ and theirs/.
import { cpSync, mkdtempSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { measureHook, modelsIn } from "./hook.mjs";
import { CLI, PARSE, run, spread, top } from "./measure.mjs";

const trees = process.env.TREES?.split(delimiter) ?? [];
if (trees.length === 0) console.log("TREES names no project.");
for (const tree of trees) {
  const sides = ["base", "ours", "theirs"].map((version) => join(tree, version));
  const runs = Array.from({ length: 5 }, () => {
    const output = join(mkdtempSync(join(top, "merged-")), "merged");
    const own = run([CLI, "merge", ...sides, "--prefer", "theirs", "-o", output]);
    return { ...own, ratio: own.seconds / run(["-e", PARSE], 0, sides.flatMap(modelsIn)).seconds };
  });
  const megabytes = Math.max(...runs.map((one) => one.megabytes)).toFixed(0);
  console.log(
    `merge, ${basename(tree)}: ${spread(runs.map(({ ratio }) => ratio))} times a bare parse, ${megabytes} MB`,
  );
  measureHook(basename(tree), (version, folder) => cpSync(join(tree, version), folder, { recursive: true }));
}
