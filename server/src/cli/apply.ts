import { Option, type Command } from "commander";
import type { Comparison, Difference } from "../diff/types";
import {
  accept,
  completed,
  consequences,
  outcomeOf,
  reject,
  stateOf,
  undecided,
  type Direction,
} from "../engine/engine";
import { readBytes } from "../files/disk";
import { chosenIn } from "../present/changes/changes";
import { differenceLine } from "../present/reports/text";
import { describe } from "../present/sentences";
import { decode } from "../syntax/encoding";
import { compareInputs, neededOutside, requireArguments, tellOutside, writeOutcome } from "./inputs";
import { inputOptions, withCommonFlags, type CommonFlags } from "./options";
import { colorsFor, printJson, tell } from "./output";
import { withProgress } from "./progress";
import { stdout } from "./streams";

interface Flags extends CommonFlags {
  readonly all?: boolean;
  readonly only?: string;
  readonly onlyFrom?: string;
  readonly revert?: boolean;
  readonly dryRun?: boolean;
  readonly output?: string;
}

export function addApply(program: Command): void {
  const command = program
    .command("apply")
    .description("write OLD with the chosen differences, and what they require")
    .argument("[old]", "a file or a folder")
    .argument("[new]")
    .addOption(new Option("--all", "every difference").conflicts(["only", "onlyFrom"]))
    .addOption(new Option("--only <ids>", "ids from `diff`, with commas between").conflicts("onlyFrom"))
    .option("--only-from <file>", "a file with an id on each line")
    .option("--revert", "write NEW without the chosen differences, and without what requires them")
    .option("--dry-run", "write nothing, and list what else the choice would take along")
    .option("-o, --output <path>", "the file or folder to write (default: standard output)");
  withCommonFlags(command, "modelmerge apply old.ecore new.ecore --only d1,d4 -o old.ecore").action(() => {
    const flags = command.opts<Flags>();
    requireArguments(command, flags);
    if (!flags.all && flags.only === undefined && flags.onlyFrom === undefined) {
      command.error("error: choose the differences with --all, --only or --only-from");
    }
    const opened = compareInputs(flags, { paths: command.args, options: inputOptions(flags) });
    const { comparison } = opened;
    const chosen = chosenBy(flags, comparison);
    if (flags.dryRun) return preview(comparison, chosen, flags.revert ? "revert" : "copy", flags);
    const [start, target] = [undecided(comparison), flags.revert ? "theirs" : "ours"] as const;
    const asked = (flags.revert ? reject : accept)(start, chosen);
    const decisions = withProgress("Checking", () => completed(comparison, start, asked, target));
    const outcome = withProgress("Applying", () => outcomeOf(comparison, decisions, { target }));
    for (const one of comparison.differences.filter((other) => stateOf(decisions, other) !== stateOf(asked, other)))
      tell(
        `also ${flags.revert ? "reverted" : "applied"}, to keep the format's rules: ${describe(comparison, one).sentence}`,
      );
    writeOutcome(opened, outcome, flags);
    tellOutside(neededOutside(comparison, decisions, flags.revert ? "rejected" : "accepted"));
    for (const { problem } of outcome.faults) tell(`warning: with only these differences, ${problem}`);
  });
}

function chosenBy({ all, only, onlyFrom }: Flags, comparison: Comparison): readonly Difference[] {
  if (all) return comparison.differences.filter(({ hidden }) => hidden !== "outside");
  if (onlyFrom === undefined) return chosenIn(comparison, only ?? "", "--only");
  return chosenIn(comparison, decode(onlyFrom, readBytes(onlyFrom)).text, onlyFrom);
}

function preview(comparison: Comparison, chosen: readonly Difference[], direction: Direction, { format }: Flags): void {
  const { first, together } = consequences(comparison, undecided(comparison), chosen, direction);
  const groups = Object.entries({ first, chosen, together });
  if (format === "json") {
    return printJson({
      version: 1,
      ...Object.fromEntries(groups.map(([name, group]) => [name, group.map(({ id }) => id)])),
    });
  }
  for (const [name, group] of groups) {
    for (const one of group) stdout.write(`${name.padEnd(9)}${differenceLine(comparison, one, colorsFor(stdout))}\n`);
  }
}
