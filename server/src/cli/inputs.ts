// Turns the arguments of `diff`, `apply` and `merge` into a comparison, and writes its result.
import type { Command } from "commander";
import { present } from "../base/collections";
import { InputError } from "../base/errors";
import type { Comparison } from "../diff/types";
import { mergeDecisions, outcomeOf, stateOf, type Decisions, type Outcome, type State } from "../engine/engine";
import { isSamePlace, withheldAt } from "../files/disk";
import { metamodelFilesAt } from "../files/models/knowledge";
import {
  comparedFile,
  comparedSets,
  entriesOf,
  pathsIn,
  readSets,
  sourcesIn,
  writeSet,
  type ComparedInputs,
  type Snapshots,
} from "../files/models/sets";
import { compareSources, sourceAt, type InputOptions } from "../files/models/sources";
import { saveFiles } from "../files/transaction";
import { requireMergeBases } from "../git/ancestors";
import { readRevisions, type Revision } from "../git/revisions";
import { changesToCheckout, inRepository, requireCommitted } from "../git/work-tree";
import { describe } from "../present/sentences";
import type { CommonFlags } from "./options";
import { emit, tell } from "./output";
import { withProgress } from "./progress";

export interface Request {
  /** Ours, theirs and perhaps the base; with `--git`, at most a path. */
  readonly paths: readonly string[];
  readonly options: InputOptions;
  /** With `--git`: a revision, or true for the common ancestor. */
  readonly base?: string | true | undefined;
  readonly readOnly?: boolean;
}

/** Models may be given as files or as revisions, so commander cannot require them. */
export function requireArguments(command: Command, { git }: CommonFlags): void {
  const missing = git === undefined ? command.registeredArguments[command.args.length] : undefined;
  if (missing) command.error(`error: missing required argument '${missing.name()}'`);
  if (git !== undefined && command.args.length > 1) command.error("error: with --git, give at most one path");
}

type Flags = CommonFlags & { readonly output?: string; readonly onlyFrom?: string; readonly prefer?: string };

export interface Inputs extends ComparedInputs {
  /** The permissions that the result must not have, as an input is private. */
  readonly withheld?: number;
  /** The result of some revisions goes into their own checkout. */
  readonly isCheckout?: boolean;
  /** Throws if a clean outcome depends on which of several common ancestors is right. */
  readonly requireAgreement?: ((outcome: Outcome) => void) | undefined;
}

export function compareInputs(flags: Flags, request: Request): Inputs {
  return withProgress("Comparing", () =>
    flags.git === undefined ? fromDisk(flags, request) : fromGit(flags.git, flags, request),
  );
}

function fromDisk({ follow }: Flags, { paths, options, readOnly }: Request): Inputs {
  const snapshots = readSets(paths, follow ? options : undefined, { readOnly });
  return snapshots
    ? comparedSets(snapshots, options)
    : { ...comparedFile(paths.map(sourceAt), options), withheld: withheldAt(paths) };
}

function fromGit(range: string, { follow, output, prefer }: Flags, { paths, options, base }: Request): Inputs {
  const [path = inRepository(".").top] = paths;
  const revisions = revisionsIn(range, inRepository(path).top, base);
  const { snapshots, file, disputed } = readRevisions(path, revisions, options, follow);
  const place = file === undefined ? snapshots.ours.folder : path;
  const isCheckout = output !== undefined && isSamePlace(output, place) && !revisions.includes(undefined);
  if (isCheckout) requireCommitted(place);
  const open = (one: Snapshots): ComparedInputs =>
    file === undefined ? comparedSets(one, options) : { comparison: compareSources(sourcesIn(one, file), options) };
  const requireAgreement = ({ conflicts }: Outcome): void => {
    if (!disputed || conflicts.length || prefer) return;
    const [first, second] = disputed.map((one) => {
      const { comparison } = open(one);
      return JSON.stringify(
        outcomeOf(comparison, mergeDecisions(comparison)).files.map((result) => [result.path, result.text]),
      );
    });
    if (first !== second)
      throw new InputError(
        range,
        "these branches have merged each other before, and did not settle a conflict in the same way; use git merge",
      );
  };
  return { ...open(snapshots), isCheckout, requireAgreement };
}

/** As `git diff` reads a range: `A..B`, `A...B` for what B changed since they parted, and `A` against the work tree. */
function revisionsIn(range: string, top: string, base: Request["base"]): Revision[] {
  const [, first = range, dots, second] = /^(.*?)(\.{2,3})(.*)$/.exec(range) ?? [];
  const [from, to] = [first || "HEAD", second || "HEAD"];
  if (base === true)
    return dots ? [from, to, requireMergeBases(top, from, to)] : ["HEAD", from, requireMergeBases(top, "HEAD", from)];
  if (base !== undefined) return [from, dots && to, base];
  return [dots === "..." ? requireMergeBases(top, from, to).at(-1) : from, dots && to];
}

export function writeOutcome({ set, withheld, isCheckout }: Inputs, outcome: Outcome, flags: Flags): void {
  const { output, metamodel = [], rules, onlyFrom } = flags;
  if (!set)
    return emit(present(outcome.files[0]).bytes, output, {
      withheld,
      spared: [...metamodelFilesAt(metamodel), rules, onlyFrom],
    });
  if (output === undefined || output === "-")
    throw new InputError("--output", "the result is a folder, so name one to write it to");
  if (!isCheckout) return writeSet(set, outcome, output);
  saveFiles(output, changesToCheckout(output, entriesOf(set, outcome), pathsIn(set.snapshots)));
}

/** `diff --element` lists nothing outside the element, so what its differences need there must not pass unseen. */
export function neededOutside(comparison: Comparison, decisions: Decisions, taken: State = "accepted"): string[] {
  return comparison.differences
    .filter((one) => one.hidden === "outside" && one.side === "theirs" && stateOf(decisions, one) === taken)
    .map((one) => describe(comparison, one).sentence);
}

export function tellOutside(sentences: readonly string[]): void {
  for (const sentence of sentences) tell(`also needed, outside the element: ${sentence}`);
}
