// The `modelmerge` bin. Compiling the program takes longer than most merges, so the build leaves V8's compiled code beside it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import type * as V8 from "node:v8";

/** The hash of the programs. V8 itself only checks that a cache is for a source of the same length. */
declare const BUILD: string;
/** The large libraries that few runs need. They are in a bundle of their own. */
declare const RARE: readonly string[];

const [, , command, subcommand] = process.argv;
// Loading takes time too, so the commands that must start fastest are programs of their own.
const entry = command === "diff" ? "diff" : command === "git" && subcommand === "merge-driver" ? "driver" : "all";
const program = `${__dirname}/cli-${entry}-${BUILD}.js`;
const cache = `${program}.cache`;
// Another version of Node rejects the cache, and compiles as usual.
const script = new Script(readFileSync(program, "latin1"), {
  filename: program,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.MODELMERGE_WARM_UP) process.on("exit", () => writeFileSync(cache, script.createCachedData()));

/** Node takes long to load these, and most runs never call them. */
const SLOW = /^(node:)?(child_process|crypto|readline\/promises|worker_threads)$/;
const load = (name: string): Record<string | symbol, unknown> => module.require(name) as Record<string, unknown>;
function loadLate(name: string): unknown {
  if (RARE.includes(name)) return (load("./cli-libraries.js")[name] as () => unknown)();
  return SLOW.test(name) ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name);
}
// A run is too short to repay V8 for inlining or for optimising early. A driver's is too short even for saying so.
const flags = ["--no-turbo-inlining"];
// Only the V8 of Node 20 knows this one.
if (process.versions.v8.startsWith("11.3.")) flags.push("--interrupt-budget=250000");
// The heap of a diff is small enough to be collected in one go.
if (entry === "diff") flags.push("--no-incremental-marking");
if (command !== "git" && command !== "lsp" && !process.env.MODELMERGE_WARM_UP)
  for (const flag of flags) (module.require("node:v8") as typeof V8).setFlagsFromString(flag);
(script.runInThisContext() as (load: typeof loadLate, file: string) => void)(loadLate, __filename);
