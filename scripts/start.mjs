// Opens the example in VS Code, or prints its comparison where there is no VS Code.
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { resolve } from "node:path";

// On Windows `code` is a script, which only a shell runs.
const shell = process.platform === "win32";
const code = (args, stdio) => spawnSync("code", shell ? args.map((arg) => `"${arg}"`) : args, { shell, stdio });

if (code(["--version"], "ignore").status === 0) {
  // A copy, so that saving leaves the checkout as it is. The extension opens its comparison.
  const example = resolve("dist/example");
  cpSync("examples/shop", example, { recursive: true });
  const args = [`--extensionDevelopmentPath=${resolve(".")}`, example, resolve(example, "old.ecore")];
  process.exitCode = code(args, "inherit").status ?? 1;
} else {
  const args = ["dist/modelmerge.js", "diff", "examples/shop/old.ecore", "examples/shop/new.ecore"];
  console.log(`$ node ${args.join(" ")}\n`);
  process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status === 1 ? 0 : 1;
  console.log(`
There is no \`code\` on the PATH. To review these differences in VS Code:
  1. Run \`npm run package\`, which writes modelmerge.vsix.
  2. In VS Code, run "Extensions: Install from VSIX…" and pick that file.
  3. Open examples/shop, select old.ecore and then new.ecore, right-click, and choose "Compare Selected Models".`);
}
