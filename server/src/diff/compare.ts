// Runs the stages in order: read, match, detect, relate, find conflicts.
import { lazily, present } from "../base/collections";
import { InputError } from "../base/errors";
import { matchModels, type Focus, type Sides } from "../match/match";
import { SIDES, type MatchOptions, type Version } from "../match/types";
import { elementNamed } from "../model/query";
import { finderFor, readModels } from "../model/read/read";
import type { Knowledge } from "../model/read/schema";
import type { Model, ModelNode, SourceFile } from "../model/types";
import { findContestedPlaces } from "./conflicts/contested-places";
import { findCycles } from "./conflicts/cycles";
import { findFormConflicts } from "./conflicts/forms";
import { findGuessConflicts } from "./conflicts/guesses";
import { guardInheritedNames } from "./conflicts/inherited";
import { findOrderConflicts } from "./conflicts/order";
import { findConflicts } from "./conflicts/overlaps";
import { askOnce } from "./conflicts/questions";
import { detect } from "./detect/detect";
import { tieFiles } from "./detect/fragments";
import { Findings } from "./findings";
import { findEquivalents } from "./relate/equivalents";
import { tieFolders } from "./relate/folders";
import { tieJavaFiles } from "./relate/java-files";
import { tieJavaImports } from "./relate/java-imports";
import { linkEffects } from "./relate/links";
import { findParallelConflicts, tieParallelLists } from "./relate/parallel";
import { findRequirements } from "./relate/requires";
import { tieReshaped } from "./relate/reshaped";
import { tieTables } from "./relate/tables";
import { tieWholes } from "./relate/wholes";
import type { Comparison, Difference, LayoutOptions, Matched } from "./types";

/** Without a base, `ours` is the old version and `theirs` the new one. */
export interface Inputs {
  readonly base?: readonly SourceFile[] | undefined;
  readonly ours: readonly SourceFile[];
  readonly theirs: readonly SourceFile[];
}

export interface CompareOptions extends Omit<MatchOptions, "rules">, Knowledge, LayoutOptions {
  /** The paths of the only elements to compare: one for all versions, or else ours, theirs and the base's. */
  readonly elements?: readonly string[] | undefined;
  readonly migrated?: readonly Version[];
  /** Sentences for what the user should know: the doubtful renames by which they were, and the files that go by line. */
  readonly guesses?: readonly string[];
  /** How many unchanged nodes under each tag are read all the same. With it, subtrees are skipped even in a small model. */
  readonly sample?: number;
}

/** Differences, by id, that were found to break the result together. */
export interface Clash {
  readonly differences: readonly string[];
  readonly detail: string;
}

export function matchInputs(inputs: Inputs, options: CompareOptions = {}): Matched {
  const { base, ours, theirs } = inputs;
  const finder = finderFor(ours, base ? "merge" : "comparison", options.sample);
  const {
    sides: models,
    namespaces,
    size,
    readAlike,
  } = readModels(base ? [base, ours, theirs] : [ours, theirs], {
    ...options,
    unchanged: isSteered(options) ? undefined : finder,
  });
  const sides = { base: present(models[0]), ours: present(models.at(-2)), theirs: present(models.at(-1)) };
  const focus = options.elements?.length ? focusOn(sides, options.elements) : undefined;
  return {
    sides,
    focus,
    migrated: options.migrated ?? [],
    guesses: options.guesses ?? [],
    threeWay: base !== undefined,
    matching: matchModels(sides, size, options, focus),
    namespaces,
    readAlike,
    isLarge: finder !== undefined,
    options,
  };
}

/** Skipping takes equal text to mean the same element, which the user's own rules might deny. */
function isSteered(options: CompareOptions): boolean {
  const { rules, known, elements, ignoreXmiIds, ignoreIdAttributes } = options;
  const hasCriteria = rules?.formats?.some(({ classes }) =>
    Object.values(classes).some(({ equals, relax }) => equals ?? relax),
  );
  return [
    hasCriteria,
    rules?.strict,
    rules?.map?.length,
    rules?.distinct?.length,
    known,
    elements?.length,
    ignoreXmiIds,
    ignoreIdAttributes,
  ].some(Boolean);
}

function focusOn(sides: Sides, [ours = "", theirs = ours, base = ours]: readonly string[]): Focus {
  const find = (model: Model, path: string): ModelNode => {
    const file = model.root.children[0]?.file;
    const name = file?.document.name ?? "";
    return elementNamed(model, path, (file?.inSet ? name.slice(0, -file.path.length) : name) || ".");
  };
  return { ours: find(sides.ours, ours), theirs: find(sides.theirs, theirs), base: find(sides.base, base) };
}

/** Differences get the same ids on every run, with or without `clashes`. Unless it `settles`, every conflict is left open. */
export function findDifferences(matched: Matched, clashes: readonly Clash[] = [], settles = true): Comparison {
  const { options } = matched;
  const findings = new Findings(matched);
  const { differences, followers, withShiftedPaths } = detect(findings);
  const effects = new Map(differences.map((difference) => [difference, linkEffects(matched, difference)]));
  findRequirements(findings, effects);
  findEquivalents(findings, effects);
  tieTables(findings);
  tieFiles(findings);
  tieJavaFiles(findings);
  tieJavaImports(findings, effects);
  tieFolders(findings);
  tieParallelLists(findings);
  tieReshaped(findings);
  if (matched.threeWay) {
    findConflicts(findings, effects);
    findFormConflicts(findings);
    findOrderConflicts(findings);
    findGuessConflicts(findings, effects);
    findParallelConflicts(findings);
  }
  tieWholes(findings);
  findContestedPlaces(findings);
  const inheritance = findCycles(findings, effects);
  for (const side of SIDES) guardInheritedNames(findings, side, inheritance);
  for (const clash of clashes) {
    const ids = new Set(clash.differences);
    findings.conflict(
      "fault",
      differences.filter(({ id }) => ids.has(id)),
      clash.detail,
    );
  }

  askOnce(findings, settles ? (options.layout ?? options.rules?.layout ?? options.defaultLayout ?? "ask") : undefined);

  const first = ({ ours, theirs }: Comparison["conflicts"][number]): number =>
    Math.min(present(ours[0]).index, present(theirs[0]).index);
  const conflicts = [...findings.conflicts].sort((a, b) => first(a) - first(b));
  conflicts.forEach((conflict, index) => (conflict.id = `c${index + 1}`));
  return { ...matched, differences, conflicts, followers, withShiftedPaths, agreedOrders: findings.agreedOrders };
}

export function differencesNamed({ differences }: Comparison, list: string, origin: string): Difference[] {
  const byId = lazily(() => new Map(differences.map((difference) => [difference.id, difference])));
  return (list.match(/[^\s,]+/g) ?? []).map((id) => {
    const difference = byId().get(id);
    if (!difference) throw new InputError(origin, `no difference has the id ${id}; \`modelmerge diff\` lists them`);
    return difference;
  });
}
