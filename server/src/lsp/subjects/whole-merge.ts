// All the models of a merge that git has stopped in, as one comparison.
import { join } from "node:path";
import { present } from "../../base/collections";
import { attempt, InputError } from "../../base/errors";
import type { Outcome } from "../../engine/engine";
import { writeSet, type ComparedSets } from "../../files/models/sets";
import { unmergedIn } from "../../git/index-file";
import { operationIn } from "../../git/operation";
import { Resolution } from "../../git/resolution";
import { gitPath } from "../../git/run";
import { labelsOf } from "../../git/stages";
import { whatIsLeft } from "../../git/stop";
import { WholeMerge } from "../../git/whole-merge";
import { inRepository } from "../../git/work-tree";
import type { LoadContext, Loaded } from "./loaded";

export function loadWholeMerge(path: string, { trusted }: LoadContext): Loaded {
  if (!trusted)
    throw new InputError(path, "git is not asked in Restricted Mode; trust the workspace to resolve a merge");
  const { top } = inRepository(path);
  const operation = operationIn(top);
  if (!operation) throw new InputError(top, "git has not stopped in a merge, a rebase, a cherry-pick or a revert");
  const merge = new WholeMerge(operation);
  let set: ComparedSets | undefined;
  const resolutionOf = (outcome: Outcome): Resolution => new Resolution(operation, present(set), outcome);
  return {
    labels: labelsOf(top),
    mode: "apply",
    resolves: true,
    target: top,
    isSet: true,
    watch: [gitPath(top, "index")],
    contents: () => [JSON.stringify(operation)],
    compare: (options) => (set = merge.compare(options)).comparison,
    changed: () => (JSON.stringify(attempt(() => operationIn(top))) === JSON.stringify(operation) ? undefined : top),
    replaces: (place) => place === top,
    questions(place, unsaved, outcome) {
      const { differing = [], edited = [] } = place === top ? resolutionOf(outcome) : {};
      return differing
        .filter((file) => edited.includes(file) || Object.hasOwn(unsaved, join(top, file)))
        .map((file) => `${file} was edited or resolved by hand, and that will be lost.`);
    },
    write(outcome, place) {
      if (place === top)
        return resolutionOf(outcome)
          .write(true)
          .map((file) => join(top, file));
      writeSet(present(set), outcome, place);
      return [place];
    },
    whatIsLeft: () => whatIsLeft(operation, unmergedIn(top)),
  };
}
