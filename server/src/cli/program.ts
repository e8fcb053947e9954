import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { stopWritingWithParent } from "../files/disk";
import { addApply } from "./apply";
import { addCheck } from "./check";
import { serveAsThread } from "./check-threads";
import { addDiff } from "./diff";
import { addEvolve } from "./evolve";
import { addGit } from "./git";
import { addLsp } from "./lsp";
import { addMerge } from "./merge";
import { addMigrate } from "./migrate";
import { giveUp, TROUBLE } from "./output";
import { addRules } from "./rules";
import { addShow } from "./show";
import { endAtOnce, stderr, stdout } from "./streams";
import { addSync } from "./sync";
import { tuneV8 } from "./tuning";
import { addTypes } from "./types";

const COMMANDS = [
  addDiff,
  addApply,
  addMerge,
  addCheck,
  addShow,
  addRules,
  addEvolve,
  addMigrate,
  addTypes,
  addSync,
  addGit,
  addLsp,
];

/** Runs the command that the arguments name. `isChild` says that launch.ts waits for this process. */
export function main(args: readonly string[], isChild: boolean): void {
  if (isChild) {
    stderr.descriptor = 3;
    stopWritingWithParent();
  }
  const isServer = args[0] === "lsp";
  if (!isServer) tuneV8(args[0]);
  const program = new Command("modelmerge")
    .description(
      "Compare, merge and check model files: Ecore, UML, Capella, Sirius, Archi, BPMN, 1C:EDT and any other XML.",
    )
    .version(version)
    .addHelpText("after", "\nExample:\n  modelmerge diff old/shop.ecore new/shop.ecore\n  modelmerge help merge")
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .exitOverride();
  for (const add of COMMANDS) add(program);
  // Left to find the arguments itself, commander would misread them under Electron.
  void program
    .parseAsync(args, { from: "user" })
    .catch((error: unknown) => {
      if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : TROUBLE;
      else giveUp(error);
    })
    .then(() => isServer || endAtOnce());
}

serveAsThread();
