// What a user waits for: a small merge through the git driver, and the server during a large comparison.
import { spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CancellationTokenSource, createMessageConnection } from "vscode-languageserver/node";
import { edited, generate, written } from "./generate.mjs";
import { CLI, median, saved } from "./measure.mjs";

function timeOf(program, ...args) {
  const began = performance.now();
  if (spawnSync(program, args, { stdio: "ignore" }).status !== 0) throw new Error(`${args.join(" ")} failed`);
  return performance.now() - began;
}

const [base, ours, theirs] = ["base", "ours", "theirs"].map(
  (side) => `test/cases/ecore-rename-and-new-reference/${side}.ecore`,
);
const rounds = Array.from({ length: 31 }, () => [
  timeOf("true"),
  timeOf(process.execPath, "-e", "0"),
  timeOf(process.execPath, CLI, "git", "merge-driver", base, saved("ours", readFileSync(ours)), theirs),
]);
const [spawning, bare, merge] = rounds[0].map((_, at) => median(rounds.map((round) => round[at])));
// What it costs this process to start any other would flatter the ratio.
const ratio = (merge - spawning) / (bare - spawning);
console.log(`a small merge through the driver: ${merge.toFixed(0)} ms, ${ratio.toFixed(1)} times a bare start of Node`);

const model = generate(200_000);
const [old, now] = [model, edited(model, 0.05)].map((one, at) => saved(`${at}.ecore`, written(one, false).text));
const server = spawn(process.execPath, [CLI, "lsp", "--stdio"]);
const connection = createMessageConnection(server.stdout, server.stdin);
connection.listen();
await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
await connection.sendNotification("initialized", {});
const [small, large] = [
  { ours: saved("a.ecore", readFileSync(base)), theirs: saved("b.ecore", readFileSync(ours)) },
  { ours: old, theirs: now },
];
const open = (id, files, ...token) =>
  connection.sendRequest("modelmerge/open", { id, subject: { kind: "files", ...files } }, ...token);
const timed = async (action) => {
  const began = performance.now();
  await action();
  return performance.now() - began;
};

await open("small", small);
let isComparing = true;
void open("large", large).then(() => (isComparing = false));
const answers = [];
for (; isComparing; await sleep(50))
  answers.push(await timed(() => connection.sendRequest("modelmerge/rows", { id: "small", start: 0, end: 50 })));
console.log(
  `${answers.length} requests during a comparison of 200,000 elements: median ${median(answers).toFixed(0)} ms, worst ${Math.max(...answers).toFixed(0)} ms`,
);

const cancels = [];
for (const delay of [300, 1000, 2000, 3000, 4000]) {
  const source = new CancellationTokenSource();
  const opening = open("cancelled", large, source.token).then(
    () => false,
    () => true,
  );
  await sleep(delay);
  const time = await timed(() => (source.cancel(), opening));
  if (await opening) cancels.push(time);
}
console.log(
  `${cancels.length} cancels of it: median ${median(cancels).toFixed(0)} ms, worst ${Math.max(...cancels).toFixed(0)} ms`,
);
server.kill();
