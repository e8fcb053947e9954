import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

/** A folder of the server imports only from those before it. The two shells come last. */
const LAYERS = [
  "xml",
  "model",
  "match",
  "diff",
  "merge",
  "checks",
  "evolve",
  "report",
  "markers",
  "workspace",
  "analysis",
  "projects",
  "git",
  "sync",
  "view",
  "api",
  "lsp",
  "cli",
];
/** These do no I/O, and know neither LSP nor VS Code. */
const PURE = [...LAYERS.slice(0, LAYERS.indexOf("markers")), "view"];

const restrict = (files, patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });

const layers = LAYERS.map((layer, at) =>
  restrict(
    [`server/src/${layer}/**`],
    [
      {
        regex: `^\\.\\./(${[...LAYERS.slice(at + 1), "\\.\\./\\.\\./(client|webview)"].join("|")})/`,
        message: "Data flows one way: see docs/architecture.md.",
      },
      {
        regex: PURE.includes(layer) ? "^(node:(?!buffer$)|vscode)" : "^vscode$",
        message: "This layer must not know it.",
      },
    ],
  ),
);

export default defineConfig(
  { ignores: ["dist", "test-results"] },
  js.configs.recommended,
  // XML's own rules are about control characters.
  { languageOptions: { globals: globals.node }, rules: { "no-control-regex": "off", eqeqeq: "error" } },
  { files: ["{test,examples}/**/*.ts"], extends: [ts.configs.recommended] },
  {
    files: ["{client,server,webview}/src/**/*.{ts,tsx}"],
    extends: [ts.configs.recommendedTypeChecked, ts.configs.strict],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/bench/view.ts"], languageOptions: { globals: globals.browser } },
  { files: ["test/**/*.cjs"], languageOptions: { sourceType: "commonjs" } },
  { files: ["server/src/**/libraries.ts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  layers,
  restrict(["client/src/**"], [{ regex: "server/src/(?!protocol$)", message: "The client knows only the protocol." }]),
  {
    ...restrict(
      ["webview/src/**"],
      [
        { regex: "server/src/(?!protocol$)", message: "The view knows only the protocol." },
        { regex: "webview-ui-toolkit", message: "The toolkit is archived: use it through toolkit.tsx." },
      ],
    ),
    ignores: ["webview/src/toolkit.tsx"],
  },
);
