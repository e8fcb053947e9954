// Writes a result, reads it back, and finds the faults that no input has.
import { obtain } from "../base/collections";
import { InputError } from "../base/errors";
import { CHECKS, findFaults, guardsMerges, type Fault } from "../checks/checks";
import { affectedIn } from "../checks/partial/affected";
import type { Comparison } from "../diff/types";
import { SIDES, VERSIONS, type Match, type Side, type Version } from "../match/types";
import { sameDecisions, type Decisions } from "../merge/decisions";
import { isInResult } from "../merge/mergers";
import { write, type ResultFile } from "../merge/write";
import { WrittenNodes } from "../merge/written-nodes";
import { skipsAnything } from "../model/skipping";
import { documentOf, type ModelNode } from "../model/types";
import { parseJava } from "../syntax/java/document";
import { parseDecoded } from "../syntax/parse";
import type { XmlDocument } from "../syntax/xml/tree";
import { faultKey, inputFaultsOf } from "./input-faults";

export interface Trial {
  readonly files: readonly ResultFile[];
  /** Those that no input has, by a key that is the same for any decisions. */
  readonly faults: ReadonlyMap<string, Fault>;
  /** For a node of a fault: what it is in the inputs. */
  readonly matchOf: (node: ModelNode) => Match | undefined;
}

interface Judged extends Trial {
  /** The faults that an input has too, as far as the result was checked. */
  readonly inherited: readonly Fault[];
}

/** A merge is first tried, once for each side that may win its conflicts, and then written. So the last two are kept. */
const recent = new WeakMap<Comparison, readonly (Trial & { readonly decisions: Decisions; readonly target: Side })[]>();

function recentTrial(comparison: Comparison, decisions: Decisions, target: Side): Trial | undefined {
  return recent.get(comparison)?.find((one) => one.target === target && sameDecisions(one.decisions, decisions));
}

/** Writes a result and reads it back. */
export function trialOf(comparison: Comparison, decisions: Decisions, target: Side = "ours"): Trial {
  const known = recentTrial(comparison, decisions, target);
  if (known) return known;
  // Only faults hold on to the model that was read back, and two such models may not fit into memory.
  const kept = (recent.get(comparison) ?? []).filter(({ faults }) => faults.size === 0).slice(-1);
  recent.set(comparison, kept);
  // What a migration left for want of a place is a fault of the result, though an input has it.
  const isPartial = comparison.isLarge && comparison.migrated.length === 0;
  const near = isPartial ? nearestSide(comparison, decisions, target) : undefined;
  const { files, faults, matchOf } = judged(comparison, write(comparison, decisions, target), near);
  const trial = { files, faults, matchOf: faults.size ? matchOf : noMatch, decisions, target };
  recent.set(comparison, [...kept, trial]);
  return trial;
}

const noMatch = (): undefined => undefined;

/** The files of a result that need not be checked. */
export function filesOf(comparison: Comparison, decisions: Decisions, target: Side = "ours"): readonly ResultFile[] {
  return recentTrial(comparison, decisions, target)?.files ?? write(comparison, decisions, target);
}

/** Checks every node of the result, however large it is. */
export function wholeTrialOf(comparison: Comparison, decisions: Decisions): Judged {
  return judged(comparison, write(comparison, decisions), undefined);
}

/** The side from which a result differs least. */
function nearestSide({ differences }: Comparison, decisions: Decisions, target: Side): Side {
  const [fromOurs = 0, fromTheirs = 0] = SIDES.map(
    (side) => differences.filter((one) => isInResult(decisions, one, target) !== (one.side === side)).length,
  );
  return fromOurs <= fromTheirs ? "ours" : "theirs";
}

/** With `near`, only what differs from that side is checked, and what reads it. Throws if the result is not well-formed. */
function judged(comparison: Comparison, files: readonly ResultFile[], near: Side | undefined): Judged {
  const like = near && comparison.sides[near];
  const models = files.filter(({ plain }) => !plain);
  const sources = models.map((file) => ({ path: file.path, document: reparse(file, near ?? file.tree.version) }));
  const whole = comparison.readAlike(sources, like !== undefined);
  const partFor = like ? affectedIn(whole, like).partFor : () => whole;
  const written = new WrittenNodes(whole.root, models);
  const matchOf: Trial["matchOf"] = (node) =>
    node.xml?.kind === "element" ? written.mergedOf(node)?.match : undefined;
  const inputs = inputFaultsOf(comparison);
  const faults = new Map<string, Fault>();
  const inherited: Fault[] = [];
  for (const check of CHECKS) {
    const run = (): { all: Fault[]; fresh: Fault[] } => {
      const all = findFaults(partFor(check), undefined, [check]).filter((one) =>
        guardsMerges(one, comparison.options.rules),
      );
      return { all, fresh: inputs.without(check, all, matchOf, like !== undefined) };
    };
    const first = run();
    // Checking the inputs read their skipped subtrees, which may have shown that a feature holds many values.
    const mayPass = skipsAnything(comparison.sides.base) && first.fresh.some((one) => one.check === "multiplicity");
    const { all, fresh } = mayPass ? run() : first;
    for (const fault of fresh) obtain(faults, faultKey(fault, matchOf), () => fault);
    for (const fault of all) if (!faults.has(faultKey(fault, matchOf))) inherited.push(fault);
  }
  return { files, faults, inherited, matchOf };
}

/** A file that is an input's, unchanged, has been parsed already. */
function reparse(file: ResultFile, near: Version): XmlDocument {
  const { match, template } = file.tree;
  const same = VERSIONS.flatMap((version) => match[version] ?? []).find((one) => documentOf(one).text === file.text);
  try {
    if (same) return documentOf(same);
    const like = documentOf(match[near] ?? template);
    return like.syntax === "java" ? parseJava(file.name, file) : parseDecoded(file.name, file, like);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(file.name, `the result would not be well-formed (${error.reason}), so it was not written`);
  }
}
