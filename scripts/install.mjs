// Installs the packages where they are missing or older than the lock file, so that every command works on a fresh clone.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes its own copy a moment before the lock file.
if (changed("node_modules/.package-lock.json") + 5000 < changed("package-lock.json")) {
  // `npm install --global` of a git URL passes its flag on to us, and installs nothing that the build needs.
  execSync("npm ci --global=false --ignore-scripts --include=dev --no-audit --no-fund", { stdio: "inherit" });
}
