import { existsSync } from "node:fs";
import { Option, type Command } from "commander";
import { InputError } from "../base/errors";
import type { Comparison, Conflict, LayoutChoice } from "../diff/types";
import {
  DEFAULT_MARKERS,
  mergeDecisions,
  soundOutcome,
  withSameOnOtherSide,
  type Criterion,
  type Decisions,
} from "../engine/engine";
import { readBytes } from "../files/disk";
import { compareVersions } from "../files/models/sources";
import type { Side } from "../match/types";
import { chosenIn } from "../present/changes/changes";
import { conflictJson, settledJson } from "../present/reports/json";
import { conflictsNamed } from "../present/scopes";
import { tellConflicts } from "./drivers";
import { compareInputs, neededOutside, requireArguments, tellOutside, writeOutcome, type Inputs } from "./inputs";
import { inputOptions, layoutOption, positiveInteger, repeated, withCommonFlags, type CommonFlags } from "./options";
import { printJson, tell } from "./output";
import { withProgress } from "./progress";
import { stderr, stdout } from "./streams";

export interface MergeFlags extends CommonFlags {
  readonly output?: string;
  readonly prefer?: Side;
  readonly layout?: LayoutChoice;
  readonly additive?: boolean;
  readonly ours?: string[];
  readonly theirs?: string[];
  readonly accept?: string;
  readonly reject?: string;
  readonly path?: string;
  readonly markerSize?: number;
}

const SCOPE = "in the conflicts of an element, a diagram or a file, by its name or path, or in c1,c4 (repeats)";

export function scopeOptions(command: Command): Command {
  return command
    .option("--ours <scope>", `take our side ${SCOPE}`, repeated)
    .option("--theirs <scope>", `take their side ${SCOPE}`, repeated);
}

export function addMerge(program: Command): void {
  const command = program
    .command("merge")
    .description("merge two versions of a model; exits 1 if conflicts are left, marked in the output")
    .argument("[base]", "a file or a folder")
    .argument("[ours]")
    .argument("[theirs]")
    .option("-o, --output <path>", "the file or folder to write (default: standard output)")
    .addOption(new Option("--prefer <side>", "settle every conflict for one side").choices(["ours", "theirs"]));
  scopeOptions(command)
    .addOption(layoutOption())
    .option("--additive", "keep everything that either side has")
    .option("--accept <ids>", "settle the conflicts of these differences in their favour; ids from `diff --base`")
    .option("--reject <ids>", "leave these differences out, on whichever side")
    .option("--path <name>", "the file's real name, for messages and for finding its rules")
    .option("--marker-size <number>", "the length of conflict markers (default: 7)", positiveInteger);
  withCommonFlags(command, "modelmerge merge base.uml ours.uml theirs.uml -o merged.uml").action(() => {
    const flags = command.opts<MergeFlags>();
    requireArguments(command, flags);
    const markers = { ...DEFAULT_MARKERS, size: flags.markerSize ?? DEFAULT_MARKERS.size };
    const [base = "", ours = flags.git ?? "", theirs = ""] = command.args;
    const options = {
      ...inputOptions(flags),
      criterion: criterionOf(flags),
      layout: flags.layout,
      winner: winnerBy(flags),
    };
    const opened: Inputs =
      flags.path === undefined || flags.git !== undefined
        ? compareInputs(flags, {
            paths: flags.git === undefined ? [ours, theirs, base] : command.args,
            base: true,
            readOnly: flags.output !== undefined && !existsSync(flags.output),
            options,
          })
        : {
            comparison: compareVersions(
              flags.path,
              { base: readBytes(base), ours: readBytes(ours), theirs: readBytes(theirs) },
              options,
            ),
          };
    const { comparison } = opened;
    const decisions = settle(comparison, flags);
    const outcome = withProgress("Merging", () => soundOutcome(comparison, decisions, flags.path ?? ours, markers));
    opened.requireAgreement?.(outcome);
    writeOutcome(opened, outcome, flags);
    const outside = neededOutside(comparison, decisions);
    if (flags.format === "json") {
      const conflicts = outcome.conflicts.map((conflict) => conflictJson(comparison, conflict));
      const isStdoutTaken = flags.output === undefined || flags.output === "-";
      printJson(
        {
          version: 1,
          conflicts,
          ...settledJson(comparison, outcome.settled),
          ...(comparison.guesses.length > 0 && { warnings: comparison.guesses }),
          ...(outside.length > 0 && { outside }),
        },
        isStdoutTaken ? stderr : stdout,
      );
    } else {
      tellOutside(outside);
      tellConflicts(flags.path ?? ours, comparison, outcome);
    }
    process.exitCode = outcome.conflicts.length ? 1 : 0;
  });
}

function criterionOf({ additive }: MergeFlags): Criterion | undefined {
  return additive ? "additive" : undefined;
}

/** Ids and names of conflicts are those of `diff --base`, which tries both sides. */
export function winnerBy({ prefer, ours, theirs, accept, reject }: MergeFlags): Side | undefined {
  return (ours ?? theirs ?? accept ?? reject) === undefined ? prefer : undefined;
}

function settle(comparison: Comparison, flags: MergeFlags): Decisions {
  const accepted = chosenIn(comparison, flags.accept ?? "", "--accept");
  const rejected = withSameOnOtherSide(chosenIn(comparison, flags.reject ?? "", "--reject"));
  const both = accepted.filter((one) => rejected.includes(one)).map(({ id }) => id);
  if (both.length && flags.format !== "json") tell(`warning: --reject wins over --accept for ${both.join(", ")}`);
  const taken = takenBy(comparison, flags);
  return mergeDecisions(comparison, { criterion: criterionOf(flags), accepted, rejected, taken, prefer: flags.prefer });
}

export function takenBy(comparison: Comparison, flags: MergeFlags): Record<Side, Conflict[]> {
  const scoped = (side: Side): Conflict[] =>
    (flags[side] ?? []).flatMap((scope) => {
      const conflicts = conflictsNamed(comparison, scope);
      if (conflicts.length === 0 && flags.format !== "json") tell(`warning: --${side} ${scope}: no conflict is there`);
      return conflicts;
    });
  const taken = { ours: scoped("ours"), theirs: scoped("theirs") };
  const twice = taken.ours.find((one) => taken.theirs.includes(one));
  if (twice) throw new InputError("--theirs", `--ours names the conflict ${twice.id} too; give it to one side`);
  return taken;
}
