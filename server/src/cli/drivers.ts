import { soundOutcome, type Outcome } from "../checks/outcome";
import { describeConflict, subjectOf } from "../diff/describe";
import type { Comparison } from "../diff/types";
import { CONFLICT_STATUS } from "../git/install";
import { mergeLines, wholeFileConflict, type LineMerge } from "../git/line-merge";
import { tryGit } from "../git/run";
import { DEFAULT_MARKERS, type MarkerStyle } from "../merge/markers";
import { proposed } from "../merge/mergers";
import { present } from "../model/collections";
import { listingOf } from "../report/listing";
import { comparisonText, printable } from "../report/text";
import { readBytes, writeBytes } from "../workspace/files";
import { openComparison, type OpenOptions, type Source } from "../workspace/open";
import { InputError } from "../xml/error";
import { parseXml } from "../xml/parse";
import { colorsFor, tell, troubleOf } from "./output";
import { stdout } from "./streams";

/** Git's `%O %A %B %L %P %S %X %Y`. The result goes into the second file. */
export function mergeDriver([
  base = "",
  ours = "",
  theirs = "",
  size,
  path = ours,
  ,
  oursLabel,
  theirsLabel,
]: string[]): void {
  // Before 2.44, git passes the labels' placeholders on as they are.
  const label = (given: string | undefined, fallback: string): string =>
    !given || /^%[XY]$/.test(given) ? fallback : printable(given);
  const markers = {
    size: Number(size) || DEFAULT_MARKERS.size,
    ours: label(oursLabel, "ours"),
    theirs: label(theirsLabel, "theirs"),
  };
  let merged: LineMerge;
  try {
    const comparison = openNamed([base, ours, theirs], path);
    const outcome = soundOutcome(comparison, proposed(comparison), path, markers);
    tellConflicts(path, comparison, outcome);
    merged = { bytes: present(outcome.files[0]).bytes, isClean: outcome.conflicts.length === 0 };
  } catch (error) {
    tell(`${error instanceof InputError ? "" : `${path}: `}${troubleOf(error)}; merging line by line instead`);
    merged = byLines(base, ours, theirs, markers);
  }
  // Git reads the file back and removes it, so it need not reach the disk.
  writeBytes(ours, merged.bytes, { flush: false });
  process.exitCode = merged.isClean ? 0 : CONFLICT_STATUS;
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

export function tellConflicts(name: string, comparison: Comparison, { conflicts, files }: Outcome): void {
  for (const guess of comparison.guesses) tell(`${name}: warning: ${guess}`);
  for (const conflict of conflicts) {
    const { file } = subjectOf(present(conflict.ours[0]));
    tell(`${file?.inSet ? file.path : name}: conflict: ${describeConflict(comparison, conflict)}`);
  }
  for (const { path, displacedFrom } of files) if (displacedFrom) tell(`${displacedFrom}: their version is in ${path}`);
}

function byLines(base: string, ours: string, theirs: string, markers: MarkerStyle): LineMerge {
  const versions = { base: readBytes(base), ours: readBytes(ours), theirs: readBytes(theirs) };
  const merged = mergeLines(versions, markers);
  const breaksXml =
    merged.isClean && isWellFormed(versions.ours) && isWellFormed(versions.theirs) && !isWellFormed(merged.bytes);
  return breaksXml ? wholeFileConflict(versions, markers) : merged;
}

function isWellFormed(bytes: Uint8Array): boolean {
  try {
    parseXml("", bytes);
    return true;
  } catch {
    return false;
  }
}

/** Git passes a path alone for an unmerged file, else seven arguments, and the new path too after a rename. */
export function diffDriver([path = "", old, , oldMode, now, , newMode, newPath = path]: string[]): void {
  const colors = colorsFor(stdout, process.env.GIT_PAGER_IN_USE && !process.env.NO_COLOR ? "always" : "auto");
  const say = (text: string): void => stdout.write(text);
  if (old === undefined || now === undefined) return say(`* Unmerged path ${printable(path)}\n`);
  say(`${colors.bold(printable(`modelmerge diff a/${path} b/${newPath}`))}\n`);
  if (oldMode !== newMode && oldMode !== "." && newMode !== ".") say(`mode ${oldMode ?? ""} → ${newMode ?? ""}\n`);
  try {
    if (old !== "/dev/null" && now !== "/dev/null") {
      const source = (file: string, name: string): Source => ({ name, path: newPath, bytes: readBytes(file, name) });
      const comparison = openComparison({ ours: source(old, `a/${path}`), theirs: source(now, `b/${newPath}`) });
      const listing = listingOf(comparison);
      return say(comparison.differences.length ? comparisonText(listing, colors) : "No differences in the model.\n");
    }
    say(old === "/dev/null" ? "The file is new.\n" : "The file is deleted.\n");
  } catch (error) {
    say(`${printable(troubleOf(error))}; comparing line by line instead\n`);
  }
  const { output } = tryGit(".", [
    "diff",
    "--no-index",
    "--no-ext-diff",
    `--color=${colors.isColorSupported ? "always" : "never"}`,
    "--",
    old,
    now,
  ]);
  const hunks = output.toString("latin1").search(/^(\x1B\[\d*m)?(@@|Binary files)/m);
  stdout.write(output.subarray(hunks < 0 ? output.length : hunks));
}
