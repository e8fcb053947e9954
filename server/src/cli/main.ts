import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { addApply } from "./apply";
import { addCheck } from "./check";
import { addDiff } from "./diff";
import { addEvolve } from "./evolve";
import { addGit } from "./git";
import { addLsp } from "./lsp";
import { addMerge } from "./merge";
import { addMigrate } from "./migrate";
import { ignoreClosedPipe, tell, troubleOf } from "./output";
import { addShow } from "./show";
import { addSync } from "./sync";
import { addTypes } from "./types";

/** Exit 1 means differences or conflicts, so all trouble is 2. */
const TROUBLE = 2;

const program = new Command("modelmerge")
  .description(
    "Compare, merge and check model files: Ecore, UML, Capella, Sirius, Archi, BPMN, 1C:EDT and any other XML.",
  )
  .version(version)
  .addHelpText("after", "\nExample:\n  modelmerge diff old/shop.ecore new/shop.ecore\n  modelmerge help merge")
  .exitOverride();
const COMMANDS = Object.entries({
  diff: addDiff,
  apply: addApply,
  merge: addMerge,
  check: addCheck,
  show: addShow,
  evolve: addEvolve,
  migrate: addMigrate,
  types: addTypes,
  sync: addSync,
  git: addGit,
  lsp: addLsp,
});
// Git starts the driver for each file, so nothing is set up that a run does not need.
const [, , name, subcommand] = process.argv;
const named = COMMANDS.filter(([one]) => one === name);
for (const [, add] of named.length ? named : COMMANDS) add(program);
if (subcommand !== "merge-driver") ignoreClosedPipe();

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : TROUBLE;
    return;
  }
  tell(troubleOf(error));
  if (process.env.MODELMERGE_DEBUG) console.error(error);
  process.exitCode = TROUBLE;
});
