// The `modelmerge` bin. Compiling cli.js takes longer than most merges, so the build leaves V8's compiled code beside it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import type * as V8 from "node:v8";

/** The hash of cli.js. V8 itself only checks that a cache is for a source of the same length. */
declare const BUILD: string;

const [program, cache] = [`${__dirname}/cli.js`, `${__dirname}/cli-${BUILD}.cache`];
// Joined as bytes, the source stays outside V8's heap.
const source = Buffer.concat([
  Buffer.from("(function (require, __filename) {"),
  readFileSync(program),
  Buffer.from("\n})"),
]);
// Another version of Node rejects the cache, and compiles as usual.
const script = new Script(source.toString("latin1"), {
  filename: program,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.MODELMERGE_WARM_UP) process.on("exit", () => writeFileSync(cache, script.createCachedData()));

/** Node takes long to load these, and most runs never call them. */
const SLOW = /^(node:)?(child_process|crypto|readline\/promises|worker_threads)$/;
const load = (name: string): Record<string | symbol, unknown> => module.require(name) as Record<string, unknown>;
const loadLate = (name: string): unknown =>
  SLOW.test(name) ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name);
// A run is too short to repay V8 for inlining, or for growing its young heap in small steps. A driver's is too short even for this.
if (!["git", "lsp"].includes(process.argv[2] ?? "") && !process.env.MODELMERGE_WARM_UP) {
  const { setFlagsFromString } = module.require("node:v8") as typeof V8;
  for (const flag of ["--no-turbo-inlining", "--semi-space-growth-factor=16"]) setFlagsFromString(flag);
  // By default the old heap may grow fourfold before it is collected.
  setFlagsFromString("--heap-growing-percent=50");
}
(script.runInThisContext() as (load: typeof loadLate, file: string) => void)(loadLate, __filename);
