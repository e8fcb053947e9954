// Builds the `modelmerge` bin: server/src/cli/launch.ts, the programs that it starts, and V8's code cache for each.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { edited, generate, written } from "../test/bench/generate.mjs";
import { forNode } from "./bundling.mjs";

const RARE = ["iconv-lite", "fflate", "picomatch"];

export async function writeLauncher() {
  const libraries = RARE.map((name) => `exports["${name}"] = () => require("${name}");`).join("");
  const builds = await Promise.all([
    build({
      ...forNode,
      entryPoints: ["all", "diff", "driver"].map((name) => `server/src/cli/entries/${name}.ts`),
      minifyIdentifiers: !process.env.NAMES,
      external: RARE,
      banner: { js: "(function (require, __filename) {" },
      footer: { js: "})" },
      write: false,
    }),
    build({
      ...forNode,
      outdir: undefined,
      outfile: "libraries.js",
      stdin: { contents: libraries, resolveDir: "." },
      write: false,
    }),
  ]);
  const programs = builds.flatMap(({ outputFiles }) => outputFiles);
  const hash = createHash("sha1")
    .update(programs.map(({ text }) => text).join())
    .digest("hex")
    .slice(0, 12);
  for (const { path, contents } of programs) writeFileSync(`dist/cli-${basename(path, ".js")}-${hash}.js`, contents);
  await build({
    ...forNode,
    entryPoints: { modelmerge: "server/src/cli/launch.ts" },
    banner: { js: "#!/usr/bin/env node" },
    define: { BUILD: JSON.stringify(hash), RARE: JSON.stringify(RARE) },
  });
  chmodSync("dist/modelmerge.js", 0o755);
  // At each start Node parses the nearest package.json, and ours is long.
  writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
  const env = { ...process.env, MODELMERGE_WARM_UP: "1", NODE_EXTRA_CA_CERTS: undefined };
  for (const run of warmUps()) spawnSync(process.execPath, ["dist/modelmerge.js", ...run], { env });
}

/** Each run adds the functions that it used to its program's cache. */
function warmUps() {
  const saved = (name, text) => (writeFileSync(`dist/tools/${name}`, text), `dist/tools/${name}`);
  mkdirSync("dist/tools", { recursive: true });
  // Only a large model has twins.
  const model = generate(6000);
  const large = [true, false].map((ids) =>
    [model, edited(model, 0.02)].map((one, at) => saved(`large-${ids}-${at}.ecore`, written(one, ids).text)),
  );
  const triples = ["ecore-rename-and-new-reference", "bpmn-both-add-tasks", "uml-containment-cycle"].map((name) =>
    ["base", "ours", "theirs"].map((side) => `test/cases/${name}/${side}.${name.split("-")[0]}`),
  );
  return [
    ["diff", "examples/shop", "examples/library", "--format", "json"],
    ...[...large, ...triples].map((files) => ["diff", ...files.slice(0, 2)]),
    ["check", "examples/shop/new.ecore"],
    ...triples.flatMap(([base, ours, theirs], at) => [
      ["merge", base, ours, theirs, "-o", "dist/tools/merged"],
      ["git", "merge-driver", base, saved(`ours-${at}`, readFileSync(ours)), theirs, "7", ours],
    ]),
  ];
}
