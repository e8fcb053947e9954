import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { noCircles } from "./scripts/no-circles.mjs";

/** A folder of the server imports only from those before it. The three shells come last. */
const LAYERS = [
  "base",
  "syntax",
  "knowledge",
  "model",
  "match",
  "diff",
  "merge",
  "checks",
  "evolve",
  "engine",
  "present",
  "markers",
  "files",
  "analysis",
  "projects",
  "git",
  "sync",
  "api",
  "lsp",
  "cli",
];
const isAfter = (layer, other) => LAYERS.indexOf(layer) > LAYERS.indexOf(other);
const from = (...paths) => `^(\\.\\./)+(${paths.join("|")})`;

const restrict = (files, patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });

const layers = LAYERS.map((layer) =>
  restrict(
    [`server/src/${layer}/**`],
    [
      {
        regex: from(
          ...[...LAYERS.filter((other) => isAfter(other, layer)), "client", "webview"].map((one) => `${one}/`),
        ),
        message: "Data flows one way: see docs/architecture.md.",
      },
      {
        regex: isAfter(layer, "present") ? "^vscode$" : "^(node:(?!buffer$)|vscode)",
        message: "Only the layers from markers/ on do I/O, and only the client knows VS Code.",
      },
      isAfter(layer, "model") && {
        regex: from("model/read/(nodes|reader|unchanged-subtrees)"),
        message: "Use model/skipping.ts or model/types.ts.",
      },
      isAfter(layer, "present") && {
        regex: from("merge/", "diff/(?!types|subject)", "engine/(?!engine)"),
        message: "Use engine/engine.ts.",
      },
    ].filter(Boolean),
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
    plugins: { own: { rules: { "no-circles": noCircles } } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "own/no-circles": "error",
    },
  },
  {
    files: ["server/src/**"],
    ignores: ["server/src/model/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["skippedChildren", "ancestors"].map((property) => ({ property, message: "Use model/skipping.ts." })),
      ],
    },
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
