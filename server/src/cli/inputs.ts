import { resolve } from "node:path";
import type { Command } from "commander";
import type { Outcome } from "../checks/outcome";
import { describe } from "../diff/describe";
import type { Comparison } from "../diff/types";
import { mergeBase, readRevisions, requireCommitted, topOf, type Revision } from "../git/revisions";
import { stateOf, type Decisions, type State } from "../merge/decisions";
import { present } from "../model/collections";
import { openComparison, sourceAt, type OpenOptions } from "../workspace/open";
import { openedFile, openedSet, readSets, sourcesIn, writeSet, type Opened } from "../workspace/sets";
import { InputError } from "../xml/error";
import type { CommonFlags } from "./options";
import { emit, tell } from "./output";
import { withProgress } from "./progress";

export interface Request {
  /** Ours, theirs and perhaps the base; with `--git`, at most a path. */
  readonly paths: readonly string[];
  readonly options: OpenOptions;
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

type Flags = CommonFlags & { readonly output?: string };

export function openInputs(flags: Flags, request: Request): Opened {
  return withProgress("Comparing", () => opened(flags, request));
}

function opened(flags: Flags, { paths, options, base, readOnly }: Request): Opened {
  const follow = flags.follow ? options : undefined;
  if (flags.git !== undefined) {
    const [path = topOf(".")] = paths;
    const revisions = revisionsIn(flags.git, topOf(path), base);
    const { snapshots, file } = readRevisions(path, revisions, follow);
    const place = file === undefined ? snapshots.ours.folder : path;
    if (flags.output !== undefined && resolve(flags.output) === resolve(place) && !revisions.includes(undefined))
      requireCommitted(place);
    return file === undefined
      ? openedSet(snapshots, options)
      : { comparison: openComparison(sourcesIn(snapshots, file), options) };
  }
  const snapshots = readSets(paths, follow, { readOnly });
  return snapshots ? openedSet(snapshots, options) : openedFile(paths.map(sourceAt), options);
}

/** As `git diff` reads a range: `A..B`, `A...B` for what B changed since they parted, and `A` against the work tree. */
function revisionsIn(range: string, top: string, base: Request["base"]): Revision[] {
  const [, first = range, dots, second] = /^(.*?)(\.{2,3})(.*)$/.exec(range) ?? [];
  const [from, to] = [first || "HEAD", second || "HEAD"];
  if (base === true) return dots ? [from, to, mergeBase(top, from, to)] : ["HEAD", from, mergeBase(top, "HEAD", from)];
  if (base !== undefined) return [from, dots && to, base];
  return [dots === "..." ? mergeBase(top, from, to) : from, dots && to];
}

export function writeOutcome({ set }: Opened, outcome: Outcome, output: string | undefined): void {
  if (!set) return emit(present(outcome.files[0]).bytes, output);
  if (output === undefined || output === "-")
    throw new InputError("--output", "the result is a folder, so name one to write it to");
  writeSet(set, outcome, output);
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
