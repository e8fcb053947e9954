// The `modelmerge` bin. Compiling the program takes longer than most merges, so the build leaves V8's compiled code beside it.
import { accessSync, constants, readFileSync } from "node:fs";
import { Script } from "node:vm";
import type * as V8 from "node:v8";
import { onFile, writeBytes } from "../workspace/files";
import { attempt } from "../xml/error";

/** The hash of the programs. V8 itself only checks that a cache is for a source of the same length. */
declare const BUILD: string;
/** The large libraries that few runs need. They are in a bundle of their own. */
declare const RARE: readonly string[];

const [, , command, subcommand] = process.argv;
// Loading takes time too, so the commands that must start fastest are programs of their own.
const entry = command === "diff" ? "diff" : command === "git" && subcommand === "merge-driver" ? "driver" : "all";
const program = `${__dirname}/cli-${entry}-${BUILD}.js`;
const cache = `${program}.cache`;
const cachedData = attempt(() => onFile(cache, "read", () => readFileSync(cache)));
// Given an encoding, Node reads in small pieces. Another version of Node rejects the cache, and compiles as usual.
const script = new Script(readFileSync(program).toString(), { filename: program, cachedData });
const saveCache = (): void => writeBytes(cache, script.createCachedData());
const setFlag = (flag: string): void => (module.require("node:v8") as typeof V8).setFlagsFromString(flag);
if (process.env.MODELMERGE_WARM_UP) {
  // The cache would have V8 make machine code at once for each function that got some here, which a driver's run never repays.
  if (entry === "driver") setFlag("--no-sparkplug");
  process.on("exit", () => {
    if (entry === "driver") setFlag("--sparkplug");
    saveCache();
  });
} else if (entry === "driver" && (!cachedData || script.cachedDataRejected)) {
  // The editor's runtime changes with each update, so no build can make this cache. A merge never depends on it.
  const saveIfAllowed = (): void => (accessSync(__dirname, constants.W_OK), saveCache());
  process.on("exit", () => attempt(() => onFile(cache, "written", saveIfAllowed)));
}

/** Node takes long to load these, and most runs never call them. */
const SLOW = /^(node:)?(child_process|crypto|os|readline\/promises|worker_threads)$/;
const load = (name: string): Record<string | symbol, unknown> => module.require(name) as Record<string, unknown>;
function loadLate(name: string): unknown {
  if (RARE.includes(name)) return (load(`./cli-libraries-${BUILD}.js`)[name] as () => unknown)();
  return SLOW.test(name) ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name);
}
// A run is too short to repay V8 for inlining or for optimising early. A driver's is too short even for saying so.
const flags = ["--no-turbo-inlining"];
// Later V8s may not know these. Most of what a run makes stays, so the young heap gets its full size at once.
if (process.versions.v8.startsWith("11.3.")) flags.push("--interrupt-budget=250000", "--semi-space-growth-factor=16");
// The heap of a diff is small enough to be collected in one go.
if (entry === "diff") flags.push("--no-incremental-marking");
if (command !== "git" && command !== "lsp" && !process.env.MODELMERGE_WARM_UP) flags.forEach(setFlag);
(script.runInThisContext() as (load: typeof loadLate, file: string) => void)(loadLate, __filename);
