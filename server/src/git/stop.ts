// What the user and the editor are told about a repository in which git may have stopped.
import { join } from "node:path";
import { attempt } from "../base/errors";
import { count } from "../base/words";
import { mayBeModel } from "../files/models/documents";
import { findRules } from "../files/models/knowledge";
import { isModelFile } from "../files/models/recognise";
import type { RepositoryState } from "../protocol";
import { unmergedIn } from "./index-file";
import { isInstalled } from "./install";
import { nextCommand, operationIn, type Operation } from "./operation";
import { gitItems } from "./run";
import { inRepository } from "./work-tree";

export function whatIsLeft(operation: Operation, unmerged: readonly string[]): string {
  if (unmerged.length === 0) return `Nothing is left to settle: run \`${nextCommand(operation)}\`.`;
  const names = unmerged.slice(0, 5).join(", ") + (unmerged.length > 5 ? ", …" : "");
  return `${count(unmerged.length, "file")} still ${unmerged.length === 1 ? "has" : "have"} conflicts: ${names}.`;
}

export function repositoryState(path: string): RepositoryState {
  const { top } = inRepository(path);
  const rules = attempt(() => findRules(undefined, [top]).rules);
  const isModel = (file: string): boolean => mayBeModel(file, rules) && isModelFile(join(top, file), rules);
  return {
    top,
    stoppedIn: attempt(() => operationIn(top))?.command,
    conflictedModels: unmergedIn(top)
      .filter(isModel)
      .map((file) => join(top, file)),
    lacksDrivers: !isInstalled(top) && gitItems(top, ["ls-files", "-z"]).some(isModel),
  };
}
