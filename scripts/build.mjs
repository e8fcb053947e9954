import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { build } from "esbuild";
import { TABLE_SOURCES, writeClassTables } from "./class-tables.mjs";
import { lateProfiles } from "./late-profiles.mjs";
import { writeNotices } from "./notices.mjs";

const common = {
  bundle: true,
  outdir: "dist",
  logLevel: "warning",
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  plugins: [lateProfiles],
  sourcemap: Boolean(process.env.SOURCE_MAPS),
};
// jsonc-parser's CommonJS build cannot be bundled, so modules come first.
const forNode = { ...common, platform: "node", target: "node20", mainFields: ["module", "main"] };

writeClassTables();
rmSync("dist", { recursive: true, force: true });
const bundles = await Promise.all([
  build({
    ...forNode,
    entryPoints: {
      index: "server/src/api/index.ts",
      server: "server/src/lsp/server.ts",
      worker: "server/src/lsp/worker.ts",
    },
  }),
  build({ ...forNode, entryPoints: { modelmerge: "server/src/cli/launch.ts" }, banner: { js: "#!/usr/bin/env node" } }),
  // The extension copies this to its storage, which may lie within some package of ES modules.
  build({ ...forNode, entryPoints: { cli: "server/src/cli/program.ts" }, outExtension: { ".js": ".cjs" } }),
  build({ ...forNode, entryPoints: { extension: "client/src/extension.ts" }, external: ["vscode"] }),
  build({
    ...common,
    entryPoints: { webview: "webview/src/main.tsx" },
    // The Diagram tab and bpmn-js are chunks of their own, which load when they are needed.
    format: "esm",
    splitting: true,
    chunkNames: "webview-[name]-[hash]",
    loader: { ".ttf": "file" },
    assetNames: "[name]",
  }),
]);
chmodSync("dist/modelmerge.js", 0o755);
cpSync("examples/order", "dist/sample", { recursive: true });
writeNotices(
  "dist/THIRD-PARTY-NOTICES.txt",
  bundles.map(({ metafile }) => metafile),
  TABLE_SOURCES,
);
await writeRulesSchema();
await writeDeclarations();

async function writeRulesSchema() {
  const contents = `import * as z from "zod/mini";
    import { rulesSchema } from "./server/src/knowledge/rules";
    export const schema = z.toJSONSchema(rulesSchema(), { target: "draft-7" });`;
  await build({ ...forNode, outdir: "dist/tools", stdin: { contents, resolveDir: "." } });
  const { schema } = createRequire(import.meta.url)("../dist/tools/stdin.js");
  writeFileSync("dist/rules.schema.json", JSON.stringify(schema, undefined, 2));
}

/** The API's types depend on no other file, so each is declared alone. */
async function writeDeclarations() {
  const { default: ts } = await import("typescript");
  for (const name of ["api/index", "api/types", "present/reports/types"]) {
    const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(`server/src/${name}.ts`, "utf8"), {
      reportDiagnostics: true,
    });
    if (diagnostics.length)
      throw new Error(`${name}.ts: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, " ")}`);
    mkdirSync(dirname(`dist/types/${name}`), { recursive: true });
    writeFileSync(`dist/types/${name}.d.ts`, outputText);
  }
}
