// `git resolve`, and the hook that stops a damaged merge.
import { Option, type Command } from "commander";
import { InputError } from "../base/errors";
import { count } from "../base/words";
import { mergeDecisions, soundOutcome } from "../engine/engine";
import { changesBetween, sameEntry } from "../files/entry";
import { damageIn } from "../git/guard";
import { unmergedIn } from "../git/index-file";
import { CONFLICT_STATUS } from "../git/install";
import { nextCommand, operationIn } from "../git/operation";
import { isListedAgain, noteStopped, takeOffList } from "../git/rebase-step";
import { Resolution } from "../git/resolution";
import { whatIsLeft } from "../git/stop";
import { INDEX, storedSnapshot } from "../git/stored";
import { WholeMerge } from "../git/whole-merge";
import { inRepository } from "../git/work-tree";
import { printable } from "../present/reports/text";
import { tellConflicts } from "./drivers";
import { scopeOptions, takenBy, winnerBy, type MergeFlags } from "./merge";
import { layoutOption, withKnowledgeFlags } from "./options";
import { tell, troubleOf } from "./output";
import { withProgress } from "./progress";
import { stdout } from "./streams";

export function addResolve(git: Command): void {
  const command = git
    .command("resolve")
    .description(
      "where git has stopped: merge all models as one, and stage what is settled; exits 1 if conflicts are left",
    )
    .addOption(new Option("--prefer <side>", "settle every conflict for one side").choices(["ours", "theirs"]));
  scopeOptions(command)
    .addOption(layoutOption())
    .option("--force", "also overwrite what you have edited or resolved since git stopped");
  withKnowledgeFlags(command, "git merge feature || modelmerge git resolve").action(resolve);
  git.command("hook", { hidden: true }).action(hook);
}

function resolve(flags: MergeFlags & { readonly force?: boolean }): void {
  const { top } = inRepository(".");
  const operation = operationIn(top);
  if (!operation) throw new InputError(top, "git has not stopped in a merge, a rebase, a cherry-pick or a revert");
  const merge = new WholeMerge(operation);
  const options = { rules: flags.rules, metamodels: flags.metamodel, layout: flags.layout, winner: winnerBy(flags) };
  const set = withProgress("Comparing", () => merge.compare(options));
  const { comparison } = set;
  const decisions = mergeDecisions(comparison, { prefer: flags.prefer, taken: takenBy(comparison, flags) });
  const outcome = withProgress("Merging", () => soundOutcome(comparison, decisions, top));
  if (!flags.prefer) merge.requireAgreement(outcome, options);
  const resolution = new Resolution(operation, set, outcome);
  const written = resolution.write(flags.force === true);
  const unmerged = unmergedIn(top);

  for (const { message } of set.unreadable) tell(`${message}; it stays as git left it`);
  for (const path of flags.force ? [] : resolution.edited)
    tell(`${path}: you have edited or resolved this, so it stays; --force overwrites it`);
  const isOpen = outcome.files.some(({ path, isConflicted }) => isConflicted && unmerged.includes(path));
  tellConflicts("models", comparison, { ...outcome, files: [], conflicts: isOpen ? outcome.conflicts : [] });
  stdout.write(`${printable(`${count(written.length, "file")} written. ${whatIsLeft(operation, unmerged)}`)}\n`);
  process.exitCode = unmerged.length ? 1 : 0;
}

function hook(): void {
  const operation = operationIn(inRepository(".").top);
  if (!operation) return;
  const merge = new WholeMerge(operation);
  const damage = damageIn(merge);
  if (!damage) return stopSecondPick(merge);
  const { problems, set, outcome } = damage;
  const more = problems.length > 1 ? ` (and ${count(problems.length - 1, "more problem")})` : "";
  tell(`stopped, since this would commit a problem that neither side has: ${problems[0]}${more}`);
  // The damage is sure, so from here on nothing may let the commit pass.
  process.exitCode = CONFLICT_STATUS;
  try {
    noteStopped(operation);
    const resolution = new Resolution(operation, set, outcome);
    // `git commit -a` has an index of its own, which it drops when we stop it.
    const mayRepair = !process.env.GIT_INDEX_FILE?.endsWith(".lock") && resolution.edited.length === 0;
    if (!mayRepair || outcome.faults.length > 0 || resolution.write(false).length === 0)
      return tell(
        "mend that, or run `modelmerge git resolve --force`; to commit it anyway, set MODELMERGE_SKIP_HOOK=1",
      );
    const next = nextCommand(operation);
    const first =
      operation.command === "rebase" ? "run `modelmerge git resolve`" : "look at it with `git diff --cached`";
    tell(
      outcome.conflicts.length
        ? `that is a conflict, now marked; settle it with Resolve Models in VS Code or \`modelmerge git resolve\`, then run \`${next}\``
        : `the repair is staged; ${first}, then run \`${next}\``,
    );
  } catch (error) {
    tell(`it could not be repaired (${troubleOf(error)}); run \`modelmerge git resolve\``);
  }
}

/** A `--continue` without `git resolve` has read its list already. Unless a second pick would change nothing, it must read it again. */
function stopSecondPick(merge: WholeMerge): void {
  const { operation } = merge;
  if (operation.command !== "rebase" || !isListedAgain(operation)) return;
  const { base, theirs } = merge.snapshots;
  const { entries } = storedSnapshot(operation.top, INDEX);
  if (changesBetween(base.entries, theirs.entries).every(({ path, after }) => sameEntry(after, entries.get(path))))
    return;
  takeOffList(operation);
  tell("git would have picked this commit twice, and now will not; run `git rebase --continue` once more");
  process.exitCode = CONFLICT_STATUS;
}
