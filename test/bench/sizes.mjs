// diff, merge and check as the model grows. Each side changes 1% of the elements in its half.
import { rmSync } from "node:fs";
import { edited, generate, written } from "./generate.mjs";
import { measure, saved } from "./measure.mjs";

const SIZES = (process.env.SIZES ?? "10000,100000,1000000").split(",").map(Number);

for (const withIds of [true, false]) {
  const before = {};
  for (const size of SIZES) {
    const model = generate(size);
    const files = [model, edited(model, 0.01, { half: 0 }), edited(model, 0.01, { half: 1 })].map((version, at) =>
      saved(`${at}.ecore`, written(version, withIds).text),
    );
    const commands = [
      ["diff", files.slice(0, 2), ["--format", "json"], 1],
      ["merge", files, ["-o", saved("merged.ecore", "")], 0],
      ["check", files.slice(0, 1), [], 0],
    ];
    for (const [name, inputs, flags, status] of commands) {
      const now = measure(
        `${name}, ${size} elements ${withIds ? "with" : "without"} ids`,
        [name, ...inputs, ...flags],
        inputs,
        status,
        // One short run may fall wholly into a slow or a fast spell of the machine.
        size < 1_000_000 ? 5 : 1,
      );
      const growth = (key) => (now[key] / before[name][key]).toFixed(1);
      if (before[name]) console.log(`  grew ${growth("seconds")} times in time, and ${growth("megabytes")} in memory`);
      before[name] = now;
    }
    // Later parts would search them for metamodels.
    for (const file of [...files, saved("merged.ecore", "")]) rmSync(file);
  }
}
