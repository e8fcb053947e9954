// Times the hook alone, in a merge that git has made and not yet committed.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { CLI, PARSE, run, spread, top } from "./measure.mjs";

export const modelsIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.(ecore|uml|notation|di|xml|mdo|form|rights|aird|capella)$/.test(path))
    .map((path) => join(folder, path));

/** `write` puts the base, ours or theirs into an emptied folder. */
export function measureHook(title, write) {
  const cwd = mkdtempSync(join(top, "repository-"));
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=B", "-c", "user.email=b@example.org", ...args], { cwd, stdio: "ignore" });
  const commit = (version) => {
    git("rm", "-rq", "--ignore-unmatch", ".");
    write(version, cwd);
    git("add", "-Af");
    git("commit", "-m", version);
  };
  git("init", "-b", "main");
  commit("base");
  git("checkout", "-b", "theirs");
  commit("theirs");
  git("checkout", "main");
  commit("ours");
  execFileSync(process.execPath, [CLI, "git", "install"], { cwd });
  git("merge", "--no-commit", "theirs");
  const models = modelsIn(cwd);
  const ratios = Array.from({ length: 7 }, () => {
    const began = performance.now();
    execFileSync("sh", [".git/hooks/prepare-commit-msg"], { cwd });
    return (performance.now() - began) / 1000 / run(["-e", PARSE], 0, models).seconds;
  });
  console.log(`the hook, ${title}: ${spread(ratios)} times a bare parse of the models`);
}
