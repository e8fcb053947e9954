import { Option, type Command } from "commander";
import { soundOutcome, type Outcome } from "../checks/outcome";
import { differencesNamed } from "../diff/compare";
import { describeConflict, subjectOf } from "../diff/describe";
import type { Comparison } from "../diff/types";
import type { Side } from "../match/types";
import { accept, acceptUncontested, prefer, reject, withTwins, type Decisions } from "../merge/decisions";
import { DEFAULT_MARKERS } from "../merge/markers";
import { proposed, type Criterion } from "../merge/mergers";
import { present } from "../model/collections";
import { conflictJson } from "../report/json";
import { readBytes } from "../workspace/files";
import { openComparison, type OpenOptions, type Source } from "../workspace/open";
import { openInputs, requireArguments, tellOutside, writeOutcome } from "./inputs";
import { openOptions, positiveInteger, withCommonFlags, type CommonFlags } from "./options";
import { printJson, tell } from "./output";
import { withProgress } from "./progress";

export interface MergeFlags extends CommonFlags {
  readonly output?: string;
  readonly prefer?: Side;
  readonly additive?: boolean;
  readonly accept?: string;
  readonly reject?: string;
  readonly path?: string;
  readonly markerSize?: number;
}

export function addMerge(program: Command): void {
  const command = program
    .command("merge")
    .description("merge two versions of a model; exits 1 if conflicts are left, marked in the output")
    .argument("[base]", "a file or a folder")
    .argument("[ours]")
    .argument("[theirs]")
    .option("-o, --output <path>", "the file or folder to write (default: standard output)")
    .addOption(new Option("--prefer <side>", "settle every conflict for one side").choices(["ours", "theirs"]))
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
    const options = { ...openOptions(flags), criterion: criterionOf(flags) };
    const opened =
      flags.path === undefined || flags.git !== undefined
        ? openInputs(flags, {
            paths: flags.git === undefined ? [ours, theirs, base] : command.args,
            base: true,
            options,
          })
        : { comparison: openNamed([base, ours, theirs], flags.path, options) };
    const { comparison } = opened;
    const decisions = settle(comparison, flags);
    const outcome = withProgress("Merging", () => soundOutcome(comparison, decisions, flags.path ?? ours, markers));
    writeOutcome(opened, outcome, flags.output);
    if (flags.format === "json") {
      const conflicts = outcome.conflicts.map((conflict) => conflictJson(comparison, conflict));
      const isStdoutTaken = flags.output === undefined || flags.output === "-";
      printJson(
        { version: 1, conflicts, ...(comparison.guesses.length > 0 && { warnings: comparison.guesses }) },
        isStdoutTaken ? process.stderr : process.stdout,
      );
    } else {
      tellOutside(comparison, decisions);
      tellConflicts(flags.path ?? ours, comparison, outcome);
    }
    process.exitCode = outcome.conflicts.length ? 1 : 0;
  });
}

/** Base, ours and theirs as git hands them over: in temporary files, with the real path beside them. */
export function openNamed(
  [base, ours, theirs]: readonly [string, string, string],
  path: string,
  options?: OpenOptions,
): Comparison {
  const source = (file: string, version: string): Source => ({
    name: `${path} (${version})`,
    path,
    bytes: readBytes(file),
  });
  return openComparison(
    { base: source(base, "base"), ours: source(ours, "ours"), theirs: source(theirs, "theirs") },
    options,
  );
}

function criterionOf({ additive }: MergeFlags): Criterion | undefined {
  return additive ? "additive" : undefined;
}

function settle(comparison: Comparison, flags: MergeFlags): Decisions {
  let decisions = proposed(comparison, criterionOf(flags));
  decisions = accept(decisions, differencesNamed(comparison, flags.accept ?? "", "--accept"));
  decisions = reject(decisions, withTwins(differencesNamed(comparison, flags.reject ?? "", "--reject")));
  decisions = acceptUncontested(comparison, decisions);
  return flags.prefer ? prefer(comparison, decisions, flags.prefer) : decisions;
}

export function tellConflicts(name: string, comparison: Comparison, { conflicts }: Pick<Outcome, "conflicts">): void {
  for (const guess of comparison.guesses) tell(`${name}: warning: ${guess}`);
  for (const conflict of conflicts) {
    const { file } = subjectOf(present(conflict.ours[0]));
    tell(`${file?.inSet ? file.path : name}: conflict: ${describeConflict(comparison, conflict)}`);
  }
}
