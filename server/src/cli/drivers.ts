// What git runs to merge or to diff one file.
import { present } from "../base/collections";
import { InputError } from "../base/errors";
import type { Comparison } from "../diff/types";
import {
  DEFAULT_MARKERS,
  mergeDecisions,
  outcomeOf,
  soundOutcome,
  withMarkers,
  type MarkerStyle,
  type Outcome,
} from "../engine/engine";
import { readBytes, writeBytes } from "../files/disk";
import { compareSources, compareVersions, type Source } from "../files/models/sources";
import type { Surroundings } from "../files/models/surroundings";
import { basesDespiteShortcut, basesIn, formsOf } from "../git/driver-files";
import { CONFLICT_STATUS, removeBaseShortcut } from "../git/install";
import { layoutSetting } from "../git/layout";
import { mergeLines, wholeFileConflict, type LineMerge } from "../git/line-merge";
import { gitLine, tryGit } from "../git/run";
import { aroundBlob } from "../git/surroundings";
import { SIDES, type Side, type Version } from "../match/types";
import { inSentence } from "../model/wording";
import { describeConflict, describeSettled, elementOfConflict } from "../present/questions";
import { listingOf } from "../present/reports/listing";
import { comparisonText, printable } from "../present/reports/text";
import { decode, encode } from "../syntax/encoding";
import { parseDocument } from "../syntax/parse";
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
    const forms = formsOf(path);
    const read = (file: string): Uint8Array => forms.checkedOut(readBytes(file));
    const sides = { ours: read(ours), theirs: read(theirs) };
    const bases = basesDespiteShortcut(path) ?? basesIn(path, read(base));
    const { bytes, isClean } =
      bases.length > 1
        ? againstBoth(path, bases, sides, markers)
        : byModel(path, { ...sides, base: present(bases[0]) }, markers, { base, ours, theirs });
    merged = { bytes: forms.stored(bytes), isClean };
  } catch (error) {
    tell(`${error instanceof InputError ? "" : `${path}: `}${troubleOf(error)}; merging line by line instead`);
    merged = byLines(base, ours, theirs, markers);
  }
  // Git reads the file back and removes it, so it need not reach the disk.
  writeBytes(ours, merged.bytes, { flush: false });
  process.exitCode = merged.isClean ? 0 : CONFLICT_STATUS;
}

type Versions = Readonly<Record<Version, Uint8Array>>;

function byModel(
  path: string,
  versions: Versions,
  markers: MarkerStyle,
  files: Readonly<Record<Version, string>>,
): LineMerge {
  const around = (version: Version): Surroundings =>
    aroundBlob(path, () => gitLine(".", ["hash-object", "--no-filters", "--", files[version]]));
  const comparison = compareVersions(path, versions, { defaultLayout: layoutSetting(".") }, around);
  const outcome = soundOutcome(comparison, mergeDecisions(comparison), path, markers);
  if (!markers.ours.startsWith("Temporary merge branch")) {
    tellConflicts(path, comparison, outcome);
    if (outcome.conflicts.length)
      tell("run `modelmerge git resolve`, or Resolve Models in VS Code, to merge all models as one");
  }
  return { bytes: present(outcome.files[0]).bytes, isClean: outcome.conflicts.length === 0 };
}

/** With two possible bases, what both merges agree on is clean. The rest is marked. */
function againstBoth(
  path: string,
  bases: readonly Uint8Array[],
  sides: Omit<Versions, "base">,
  markers: MarkerStyle,
): LineMerge {
  const settled = (comparison: Comparison, side: Side): Uint8Array =>
    present(outcomeOf(comparison, mergeDecisions(comparison, { prefer: side })).files[0]).bytes;
  const merges = bases.map((base) => compareVersions(path, { ...sides, base }));
  // A side's half has all in which either merge, settled for that side, departs from the other side.
  const half = (side: Side, other: Side): Uint8Array => {
    const [ours, theirs] = merges.map((comparison) => settled(comparison, side));
    return settled(compareVersions(path, { base: sides[other], ours: present(ours), theirs: present(theirs) }), "ours");
  };
  const source = (bytes: Uint8Array): Source => ({ name: path, path, bytes });
  const results = merges.flatMap((comparison) => SIDES.map((side) => settled(comparison, side)));
  const first = present(results[0]);
  if (results.every((one) => compareSources({ ours: source(first), theirs: source(one) }).differences.length === 0))
    return { bytes: first, isClean: true };
  tell(
    `${path}: conflict: the two branches have merged each other before, and did not settle a conflict in the same way`,
  );
  const [ours, theirs] = [decode(path, half("ours", "theirs")), decode(path, half("theirs", "ours"))];
  return { bytes: encode(withMarkers(ours.text, theirs.text, markers), ours.encoding), isClean: false };
}

export function tellConflicts(name: string, comparison: Comparison, { conflicts, settled, files }: Outcome): void {
  if (settled.length) tell(`${name}: ${inSentence(describeSettled(settled))}`);
  for (const guess of comparison.guesses) tell(`${name}: warning: ${guess}`);
  for (const conflict of conflicts) {
    const { file } = elementOfConflict(conflict);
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
    parseDocument("", bytes);
    return true;
  } catch {
    return false;
  }
}

/** Git passes a path alone for an unmerged file, else seven arguments, and the new path too after a rename. */
export function diffDriver([
  path = "",
  old,
  oldBlob = "",
  oldMode,
  now,
  newBlob = "",
  newMode,
  newPath = path,
]: string[]): void {
  removeBaseShortcut(".");
  const colors = colorsFor(stdout, process.env.GIT_PAGER_IN_USE && !process.env.NO_COLOR ? "always" : "auto");
  const say = (text: string): void => stdout.write(text);
  if (old === undefined || now === undefined) return say(`* Unmerged path ${printable(path)}\n`);
  say(`${colors.bold(printable(`modelmerge diff a/${path} b/${newPath}`))}\n`);
  if (oldMode !== newMode && oldMode !== "." && newMode !== ".") say(`mode ${oldMode ?? ""} → ${newMode ?? ""}\n`);
  try {
    // A missing side has no mode. Its name is /dev/null, or nul on Windows.
    if (oldMode !== "." && newMode !== ".") {
      const source = (file: string, name: string, blob: string): Source => ({
        name,
        path: newPath,
        bytes: readBytes(file, name),
        around: aroundBlob(name.slice(2), () => blob),
      });
      const comparison = compareSources(
        {
          ours: source(old, `a/${path}`, oldBlob),
          theirs: source(now, `b/${newPath}`, newBlob),
        },
        { java: false },
      );
      const listing = listingOf(comparison);
      return say(comparison.differences.length ? comparisonText(listing, colors) : "No differences in the model.\n");
    }
    say(oldMode === "." ? "The file is new.\n" : "The file is deleted.\n");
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
