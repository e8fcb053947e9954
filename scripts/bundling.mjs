export const common = { bundle: true, outdir: "dist", logLevel: "warning", minifyWhitespace: true, minifySyntax: true };
// jsonc-parser's CommonJS build cannot be bundled, so modules come first.
export const forNode = { ...common, platform: "node", target: "node20", mainFields: ["module", "main"] };
