import { realpathSync } from "node:fs";
import { Option, type Command } from "commander";
import { present } from "../base/collections";
import { findRules } from "../files/models/knowledge";
import { install, isInstalledGlobally, uninstall } from "../git/install";
import { patternsByContent } from "../git/told-by-content";
import { PROFILES } from "../knowledge/profiles";
import { printable } from "../present/reports/text";
import { diffDriver, mergeDriver } from "./drivers";
import { repeated } from "./options";
import { addResolve } from "./resolve";
import { stdout } from "./streams";

interface InstallFlags {
  readonly global?: boolean;
  readonly shared?: boolean;
  readonly pattern?: string[];
  readonly hook?: boolean;
}

export function addGit(program: Command): void {
  const git = program
    .command("git")
    .description("set up git to merge and diff model files with modelmerge")
    .addHelpText("after", "\nExample:\n  modelmerge git install");
  const say = (line: string): void => stdout.write(`${printable(line)}\n`);

  git
    .command("install")
    .description("register the merge driver, the diff driver and the hook for model files")
    .option("--global", "for all your repositories")
    .addOption(
      new Option("--shared", "put the attributes into .gitattributes, to commit for your team").conflicts("global"),
    )
    .option("--pattern <pattern>", "more files to handle, as in .gitattributes (repeats)", repeated)
    .option("--no-hook", "do not add the hook that stops a damaged merge")
    .addHelpText("after", "\nExample:\n  modelmerge git install --pattern 'model/**/*.xml'")
    .action((flags: InstallFlags) => {
      const rules = flags.global ? undefined : findRules(undefined, ["."]).rules;
      const formats = [...PROFILES, ...(rules?.formats ?? [])];
      const named = [...new Set([...formats.flatMap(({ files }) => files ?? []), ...(flags.pattern ?? [])])];
      const patterns = [...named, ...(flags.global ? [] : patternsByContent(".", rules, named))];
      const launcher = { runtime: process.execPath, script: realpathSync(present(process.argv[1])) };
      const { attributesFile, skipped, hookFile } = install(
        process.cwd(),
        flags.global ? "global" : flags.shared ? "shared" : "local",
        launcher,
        patterns,
        flags.hook,
      );
      say(`Git now merges and diffs model files with modelmerge. The patterns are in ${attributesFile}.`);
      if (hookFile) say(`A hook in ${hookFile} stops a merge that would damage a model.`);
      else if (flags.hook)
        say("To stop merges that damage a model across files, also run this in each repository, without --global.");
      if (skipped.length)
        say(`Your own attributes for ${skipped.join(", ")} are kept; --shared covers the files that they do not name.`);
    });

  git
    .command("uninstall")
    .description("remove the drivers, their attributes and the hook")
    .option("--global", "remove what `install --global` set up")
    .addHelpText("after", "\nExample:\n  modelmerge git uninstall")
    .action(({ global = false }: InstallFlags) => {
      const shared = uninstall(process.cwd(), global);
      say(`The drivers are removed from ${global ? "your global git configuration" : "this repository"}.`);
      if (shared) say(`Their lines are also gone from ${shared}. If your team still uses them, restore it with git.`);
      if (!global && isInstalledGlobally(".")) say("They are still installed globally; --global removes that.");
    });

  addResolve(git);
  git.command("merge-driver", { hidden: true }).argument("<arguments...>").action(mergeDriver);
  git.command("diff-driver", { hidden: true }).argument("<arguments...>").action(diffDriver);
}
