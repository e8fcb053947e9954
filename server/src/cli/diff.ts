import { Option, type Command } from "commander";
import { openComparison } from "../workspace/open";
import { compareFolders, isFolder } from "./folders";
import { openOptions, sourceAt, withCommonFlags, type CommonFlags } from "./options";
import { colorsFor, printable, printJson } from "./output";
import { comparisonJson, comparisonText } from "./report";

interface Flags extends CommonFlags {
  readonly base?: string;
  readonly color: string;
}

export function addDiff(program: Command): void {
  const command = program
    .command("diff")
    .description("list the differences between two models; exits 1 if there are any")
    .argument("<old>", "the old model, a file or a folder; with --base, ours")
    .argument("<new>", "the new model; with --base, theirs")
    .option("--base <file>", "their common ancestor")
    .addOption(new Option("--color <when>", "colour the text").choices(["auto", "always", "never"]).default("auto"));
  withCommonFlags(command, "modelmerge diff old/shop.ecore new/shop.ecore").action(
    (old: string, now: string, flags: Flags) => {
      const { base } = flags;
      const { comparison, otherFiles } = [old, now].some(isFolder)
        ? compareFolders(base, old, now, openOptions(flags))
        : {
            comparison: openComparison(
              { base: base === undefined ? undefined : sourceAt(base), ours: sourceAt(old), theirs: sourceAt(now) },
              openOptions(flags),
            ),
            otherFiles: [],
          };
      if (flags.format === "json")
        printJson({ ...comparisonJson(comparison), ...(otherFiles.length > 0 && { otherFiles }) });
      else {
        for (const path of otherFiles) process.stdout.write(`${printable(path)} differs, and is no model.\n`);
        process.stdout.write(comparisonText(comparison, colorsFor(process.stdout, flags.color)));
      }
      process.exitCode = comparison.differences.length + otherFiles.length ? 1 : 0;
    },
  );
}
