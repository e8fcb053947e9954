import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { giveUp, TROUBLE } from "./output";
import { stderr, stdout } from "./streams";

/** Runs the command that the process's arguments name. */
export function runProgram(commands: Readonly<Record<string, (program: Command) => void>>): Promise<void> {
  const program = new Command("modelmerge")
    .description(
      "Compare, merge and check model files: Ecore, UML, Capella, Sirius, Archi, BPMN, 1C:EDT and any other XML.",
    )
    .version(version)
    .addHelpText("after", "\nExample:\n  modelmerge diff old/shop.ecore new/shop.ecore\n  modelmerge help merge")
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .exitOverride();
  const all = Object.entries(commands);
  const named = all.filter(([name]) => name === process.argv[2]);
  for (const [, add] of named.length ? named : all) add(program);
  return program.parseAsync().then(
    () => undefined,
    (error: unknown) => {
      if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : TROUBLE;
      else giveUp(error);
    },
  );
}
