// What it costs to stop damage: a merge with many new problems, and the hook on a large tree.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { generate, written } from "./generate.mjs";
import { CLI, PARSE, run, saved, top } from "./measure.mjs";

/** Each side puts another widget into the same cell of every grid. */
function problems(count) {
  const form = (extra) =>
    `<ui version="4.0"><widget name="w">\n${Array.from({ length: count }, (_, at) => `<widget name="w${at}"><layout name="l${at}">${extra(at)}</layout></widget>\n`).join("")}</widget></ui>\n`;
  const cell = (side) => (at) => `<item row="0" column="0"><widget name="${side}${at}"/></item>`;
  const files = [() => "", cell("ours"), cell("theirs")].map((extra, at) => saved(`${at}.ui`, form(extra)));
  return run([CLI, "merge", ...files, "-o", saved("out.ui", "")], 1).seconds;
}
const [few, many] = [300, 3000].map(problems);
console.log(`3,000 new problems: ${many.toFixed(1)} s, ${(many / few).toFixed(1)} times as long as 300`);

const repository = join(top, "repository");
mkdirSync(repository);
const git = (...args) =>
  execFileSync("git", ["-c", "user.name=B", "-c", "user.email=b@example.org", ...args], {
    cwd: repository,
    stdio: "ignore",
  });
const { text } = written(generate(500), false);
const files = Array.from({ length: 1000 }, (_, at) =>
  saved(`repository/${at}.ecore`, text.replace(/nsURI="/, `$&${at}`)),
);
const commit = (at) => {
  saved(`repository/${at}.ecore`, text.replace(/nsURI="/, `$&new${at}`));
  git("commit", "-am", "Edit");
};
git("init", "-b", "main");
git("add", ".");
commit(0);
git("checkout", "-b", "theirs");
commit(1);
git("checkout", "main");
commit(2);
execFileSync(process.execPath, [CLI, "git", "install"], { cwd: repository });
const began = performance.now();
git("merge", "--no-edit", "theirs");
const seconds = (performance.now() - began) / 1000;
const bare = run(["-e", PARSE, ...files]).seconds;
console.log(
  `git merge with the hook, 1,000 files: ${seconds.toFixed(1)} s, ${(seconds / bare).toFixed(1)} times a bare parse of the tree`,
);
