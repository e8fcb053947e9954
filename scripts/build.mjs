import { chmodSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const common = { bundle: true, outdir: "dist", logLevel: "warning", minifyWhitespace: true, minifySyntax: true };
// jsonc-parser's CommonJS build cannot be bundled, so modules come first.
const forNode = { ...common, platform: "node", target: "node20", mainFields: ["module", "main"] };

await Promise.all([
  build({ ...forNode, entryPoints: { modelmerge: "server/src/cli/main.ts" }, banner: { js: "#!/usr/bin/env node" } }),
  build({ ...forNode, entryPoints: { server: "server/src/lsp/server.ts", worker: "server/src/lsp/worker.ts" } }),
  build({ ...forNode, entryPoints: { extension: "client/src/extension.ts" }, external: ["vscode"] }),
  build({
    ...common,
    entryPoints: { webview: "webview/src/main.tsx" },
    loader: { ".ttf": "file" },
    assetNames: "[name]",
  }),
  writeRulesSchema(),
]);
chmodSync("dist/modelmerge.js", 0o755);

async function writeRulesSchema() {
  const contents = `import * as z from "zod/mini";
    import { rulesSchema } from "./server/src/model/rules";
    export const schema = z.toJSONSchema(rulesSchema, { target: "draft-7" });`;
  await build({ ...forNode, outdir: "dist/tools", stdin: { contents, resolveDir: "." } });
  const { schema } = createRequire(import.meta.url)("../dist/tools/stdin.js");
  writeFileSync("dist/rules.schema.json", JSON.stringify(schema, undefined, 2));
}
