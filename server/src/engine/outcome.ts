// The files that some decisions lead to, with markers for open conflicts.
import { present } from "../base/collections";
import { InputError } from "../base/errors";
import { foldersAround } from "../base/paths";
import type { Fault } from "../checks/checks";
import { subjectOf } from "../diff/subject";
import type { Comparison, Conflict } from "../diff/types";
import { VERSIONS, type Side, type Version } from "../match/types";
import { isAsSettled, openConflicts, prefer, type Decisions } from "../merge/decisions";
import { DEFAULT_MARKERS, withMarkers, type MarkerStyle } from "../merge/text/conflict-markers";
import type { ResultFile } from "../merge/write";
import { encode } from "../syntax/encoding";
import type { XmlDocument } from "../syntax/xml/tree";
import { filesOf, trialOf } from "./trial";

/** Two orders of a long list differ in hundreds of places, and are still one question. */
const BLOCKS_PER_CONFLICT = 6;

export interface OutcomeFile {
  readonly path: string;
  /** They are made each time they are asked for, so that those of a large set are never all held. */
  readonly bytes: Uint8Array;
  readonly text: string;
  /** Its path in each version. */
  readonly origins: Readonly<Record<Version, string | undefined>>;
  /** For a file that is taken whole: the version that it is. */
  readonly whole?: XmlDocument | undefined;
  /** For a file of theirs that had to make way for ours: the path that it should have. */
  readonly displacedFrom?: string | undefined;
  /** Whether it depends on how the open conflicts are settled. */
  readonly isConflicted?: boolean;
}

export interface Outcome {
  readonly files: readonly OutcomeFile[];
  /** Still open, and marked in the files. */
  readonly conflicts: readonly Conflict[];
  /** Those that needed no modelling decision, and stand as they were settled. */
  readonly settled: readonly Conflict[];
  /** What the result has wrong with it, and no input has. */
  readonly faults: readonly Fault[];
}

export interface OutcomeOptions {
  /** The side whose text is edited; ours by default. */
  readonly target?: Side;
  readonly markers?: MarkerStyle;
}

/** The bytes that the decisions lead to, read back and checked. */
export function outcomeOf(comparison: Comparison, decisions: Decisions, options: OutcomeOptions = {}): Outcome {
  const conflicts = openConflicts(comparison, decisions);
  const settled = comparison.conflicts.filter((one) => isAsSettled(decisions, one));
  const wonBy = (side: Side): Decisions => (conflicts.length ? prefer(comparison, decisions, side) : decisions);
  const { files: ours, faults: found } = trialOf(comparison, wonBy("ours"), options.target);
  const faults = [...found.values()];
  if (conflicts.length === 0) return { files: ours.map((file) => finished(file)), conflicts, settled, faults };
  const theirs = filesOf(comparison, wonBy("theirs"), options.target);
  return { files: withConflicts(ours, theirs, conflicts, options.markers), conflicts, settled, faults };
}

/** The outcome of a merge that nobody reviews. Throws if it has no conflicts to show, and yet would break the model. */
export function soundOutcome(
  comparison: Comparison,
  decisions: Decisions,
  name: string,
  markers?: MarkerStyle,
): Outcome {
  const outcome = outcomeOf(comparison, decisions, { markers });
  const [fault] = outcome.conflicts.length ? [] : outcome.faults;
  if (fault) throw new InputError(name, `the merge would break the model (${fault.problem}), so it was not written`);
  return outcome;
}

/** Keeps all that either way of settling has. A file that only one of them has stands against an empty half. */
function withConflicts(
  ours: readonly ResultFile[],
  theirs: readonly ResultFile[],
  conflicts: readonly Conflict[],
  style = DEFAULT_MARKERS,
): OutcomeFile[] {
  const [own, others] = [ours, theirs].map((files) => new Map(files.map((file) => [file.tree.match, file])));
  const pairs = [
    ...ours.map((file) => [file, others?.get(file.tree.match)] as const),
    ...theirs.flatMap((file) => (own?.has(file.tree.match) ? [] : [[undefined, file] as const])),
  ];
  const differs = ([a, b]: (typeof pairs)[number]): boolean => a?.text !== b?.text || a?.path !== b?.path;
  const concerned = conflicts[0]?.ours[0] && subjectOf(conflicts[0].ours[0]).file?.path;
  const fallback = pairs.some(differs) ? undefined : (pairs.find(([file]) => file?.path === concerned) ?? pairs[0]);
  const taken = new Set(ours.map(({ path }) => path));
  const folders = new Set([...taken].flatMap(foldersAround));
  const beside = (file: OutcomeFile): OutcomeFile => {
    const blocked = foldersAround(file.path).find((folder) => taken.has(folder.slice(0, -1)));
    let path = blocked ? `${blocked.slice(0, -1)}.theirs/${file.path.slice(blocked.length)}` : file.path;
    while (taken.has(path) || folders.has(`${path}/`)) path += ".theirs";
    taken.add(path);
    return { ...file, path, displacedFrom: path === file.path ? undefined : file.path };
  };
  const open = (file: OutcomeFile): OutcomeFile => ({ ...file, isConflicted: true });
  return pairs.flatMap((pair) => {
    const [a, b] = pair;
    const file = present(a ?? b);
    if (pair !== fallback && !differs(pair)) return [finished(file)];
    // Markers would destroy a binary file, so their version goes beside ours.
    if (pair.some((one) => one?.plain?.plain?.isText === false))
      return [...(a ? [open(finished(a))] : []), ...(b ? [beside(open(finished(b)))] : [])];
    // As in git, the markers name the paths where those differ.
    const labels = a &&
      b &&
      a.path !== b.path && { ours: `${style.ours}:${a.path}`, theirs: `${style.theirs}:${b.path}` };
    const marked = finished(
      file,
      withMarkers(a?.text ?? "", b?.text ?? "", { ...style, ...labels }, BLOCKS_PER_CONFLICT * conflicts.length),
    );
    return [a ? open(marked) : beside(open(marked))];
  });
}

function finished({ path, tree: { match }, plain, encoding, text: own }: ResultFile, text = own): OutcomeFile {
  const origins = { base: match.base?.file?.path, ours: match.ours?.file?.path, theirs: match.theirs?.file?.path };
  const whole = plain?.text === text ? plain : undefined;
  const archives = VERSIONS.flatMap((version) => match[version]?.file?.document.encoding.archive ?? []);
  return {
    path,
    text,
    origins,
    whole,
    get bytes() {
      return whole?.plain?.bytes ?? encode(text, encoding, archives);
    },
  };
}
