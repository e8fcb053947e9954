import { Option, type Command } from "commander";
import { outcomeOf, type Outcome } from "../checks/outcome";
import { describeConflict } from "../diff/describe";
import type { Comparison } from "../diff/types";
import type { Side } from "../match/types";
import { accept, acceptUncontested, prefer, reject, withTwins } from "../merge/decisions";
import { DEFAULT_MARKERS, type MarkerStyle } from "../merge/markers";
import { proposed } from "../merge/mergers";
import { present } from "../model/collections";
import { readBytes } from "../workspace/files";
import { openComparison, type Source } from "../workspace/open";
import { InputError } from "../xml/error";
import { differencesNamed } from "./apply";
import { openOptions, positiveInteger, withCommonFlags, type CommonFlags } from "./options";
import { emit, printJson, tell } from "./output";
import { conflictJson } from "./report";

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
    .argument("<base>")
    .argument("<ours>")
    .argument("<theirs>")
    .option("-o, --output <file>", "where to write (default: standard output)")
    .addOption(new Option("--prefer <side>", "settle every conflict for one side").choices(["ours", "theirs"]))
    .option("--additive", "keep everything that either side has")
    .option("--accept <ids>", "settle the conflicts of these differences in their favour; ids from `diff --base`")
    .option("--reject <ids>", "leave these differences out, on whichever side")
    .option("--path <name>", "the file's real name, for messages and for finding its rules")
    .option("--marker-size <number>", "the length of conflict markers (default: 7)", positiveInteger);
  withCommonFlags(command, "modelmerge merge base.uml ours.uml theirs.uml -o merged.uml").action(
    (base: string, ours: string, theirs: string, flags: MergeFlags) => {
      const markers = { ...DEFAULT_MARKERS, size: flags.markerSize ?? DEFAULT_MARKERS.size };
      const { comparison, outcome } = mergeFiles([base, ours, theirs], flags, markers);
      emit(present(outcome.files[0]).bytes, flags.output);
      if (flags.format === "json") {
        const conflicts = outcome.conflicts.map((conflict) => conflictJson(comparison, conflict));
        const isStdoutTaken = flags.output === undefined || flags.output === "-";
        printJson({ version: 1, conflicts }, isStdoutTaken ? process.stderr : process.stdout);
      } else tellConflicts(flags.path ?? ours, comparison, outcome);
      process.exitCode = outcome.conflicts.length ? 1 : 0;
    },
  );
}

export function mergeFiles(
  [base, ours, theirs]: readonly [string, string, string],
  flags: MergeFlags,
  markers: MarkerStyle,
): { comparison: Comparison; outcome: Outcome } {
  const source = (file: string, version: string): Source => {
    const name = flags.path === undefined ? file : `${flags.path} (${version})`;
    return { name, path: flags.path ?? file, bytes: readBytes(file) };
  };
  const sources = { base: source(base, "base"), ours: source(ours, "ours"), theirs: source(theirs, "theirs") };
  const criterion = flags.additive ? "additive" : undefined;
  const comparison = openComparison(sources, { ...openOptions(flags), criterion });
  let decisions = proposed(comparison, criterion);
  decisions = accept(decisions, differencesNamed(comparison, flags.accept ?? "", "--accept"));
  decisions = reject(decisions, withTwins(differencesNamed(comparison, flags.reject ?? "", "--reject")));
  decisions = acceptUncontested(comparison, decisions);
  if (flags.prefer) decisions = prefer(comparison, decisions, flags.prefer);
  const outcome = outcomeOf(comparison, decisions, { markers });
  const [fault] = outcome.conflicts.length ? [] : outcome.faults;
  if (fault)
    throw new InputError(
      flags.path ?? ours,
      `the merge would break the model (${fault.problem}), so it was not written`,
    );
  return { comparison, outcome };
}

export function tellConflicts(file: string, comparison: Comparison, { conflicts }: Outcome): void {
  for (const conflict of conflicts) tell(`${file}: conflict: ${describeConflict(comparison, conflict)}`);
}
