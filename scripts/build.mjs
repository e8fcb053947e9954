import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { build } from "esbuild";

const common = { bundle: true, outdir: "dist", logLevel: "warning", minifyWhitespace: true, minifySyntax: true };
// jsonc-parser's CommonJS build cannot be bundled, so modules come first.
const forNode = { ...common, platform: "node", target: "node20", mainFields: ["module", "main"] };

for (const name of existsSync("dist") ? readdirSync("dist") : [])
  if (/^(webview|cli)-/.test(name)) rmSync(`dist/${name}`);
await Promise.all([
  build({ ...forNode, entryPoints: { cli: "server/src/cli/main.ts" } }),
  build({
    ...forNode,
    entryPoints: {
      index: "server/src/api/index.ts",
      server: "server/src/lsp/server.ts",
      worker: "server/src/lsp/worker.ts",
    },
  }),
  build({ ...forNode, entryPoints: { extension: "client/src/extension.ts" }, external: ["vscode"] }),
  build({
    ...common,
    entryPoints: { webview: "webview/src/main.tsx" },
    // The diagram is a chunk of its own, which loads when its tab is opened.
    format: "esm",
    splitting: true,
    chunkNames: "webview-[name]-[hash]",
    loader: { ".ttf": "file" },
    assetNames: "[name]",
  }),
  writeRulesSchema(),
  writeDeclarations(),
]);
await writeLauncher();

async function writeLauncher() {
  const hash = createHash("sha1").update(readFileSync("dist/cli.js")).digest("hex").slice(0, 12);
  await build({
    ...forNode,
    entryPoints: { modelmerge: "server/src/cli/launch.ts" },
    banner: { js: "#!/usr/bin/env node" },
    define: { BUILD: JSON.stringify(hash) },
  });
  chmodSync("dist/modelmerge.js", 0o755);
  // Each run adds the functions that it used to the cache.
  const [old, now] = ["examples/shop/old.ecore", "examples/shop/new.ecore"];
  const runs = [
    ["diff", "examples/shop", "examples/library", "--format", "json"],
    ["diff", old, now],
    ["check", now],
    ...["ecore-rename-and-new-reference", "bpmn-both-add-tasks", "uml-containment-cycle"].map((name) => [
      "merge",
      ...["base", "ours", "theirs"].map((side) => `test/cases/${name}/${side}.${name.split("-")[0]}`),
      ...["-o", "dist/tools/merged"],
    ]),
  ];
  const env = { ...process.env, MODELMERGE_WARM_UP: "1", NODE_EXTRA_CA_CERTS: undefined };
  for (const run of runs) spawnSync(process.execPath, ["dist/modelmerge.js", ...run], { env });
}

async function writeRulesSchema() {
  const contents = `import * as z from "zod/mini";
    import { rulesSchema } from "./server/src/model/rules";
    export const schema = z.toJSONSchema(rulesSchema(), { target: "draft-7" });`;
  await build({ ...forNode, outdir: "dist/tools", stdin: { contents, resolveDir: "." } });
  const { schema } = createRequire(import.meta.url)("../dist/tools/stdin.js");
  writeFileSync("dist/rules.schema.json", JSON.stringify(schema, undefined, 2));
}

/** The API's types depend on no other file, so each is declared alone. */
async function writeDeclarations() {
  const { default: ts } = await import("typescript");
  for (const name of ["api/index", "api/types", "report/types"]) {
    const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(`server/src/${name}.ts`, "utf8"), {
      reportDiagnostics: true,
    });
    if (diagnostics.length)
      throw new Error(`${name}.ts: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, " ")}`);
    mkdirSync(dirname(`dist/types/${name}`), { recursive: true });
    writeFileSync(`dist/types/${name}.d.ts`, outputText);
  }
}
