import { matchModels } from "../match/match";
import { SIDES, type MatchOptions } from "../match/types";
import { present } from "../model/collections";
import { readModels, type SourceFile } from "../model/read";
import type { Knowledge } from "../model/schema";
import { findClaims } from "./claims";
import { findConflicts } from "./conflicts";
import { findCycles } from "./cycles";
import { detect } from "./detect";
import { findDoubts } from "./doubts";
import { findEquivalents } from "./equivalents";
import { Findings } from "./findings";
import { guardInheritedNames } from "./inherited";
import { linkEffects } from "./links";
import { findOrderConflicts } from "./order";
import { findRequirements } from "./requires";
import type { Comparison, Difference, Matched } from "./types";

/** Without a base, `ours` is the old version and `theirs` the new one. */
export interface Inputs {
  readonly base?: readonly SourceFile[] | undefined;
  readonly ours: readonly SourceFile[];
  readonly theirs: readonly SourceFile[];
}

export interface CompareOptions extends MatchOptions, Knowledge {}

/** Differences, by id, that were found to break the result together. */
export interface Clash {
  readonly differences: readonly string[];
  readonly detail: string;
}

export function matchInputs(inputs: Inputs, options: CompareOptions = {}): Matched {
  const { base, ours, theirs } = inputs;
  const {
    sides: models,
    namespaces,
    size,
    readAlike,
  } = readModels(base ? [base, ours, theirs] : [ours, theirs], options);
  const sides = { base: present(models[0]), ours: present(models.at(-2)), theirs: present(models.at(-1)) };
  return {
    sides,
    threeWay: base !== undefined,
    matching: matchModels(sides, size, options),
    namespaces,
    readAlike,
    options,
  };
}

/** Differences get the same ids on every run, with or without `clashes`. */
export function findDifferences(matched: Matched, clashes: readonly Clash[] = []): Comparison {
  const findings = new Findings(matched);
  const differences: readonly Difference[] = detect(findings);
  const effects = new Map(differences.map((difference) => [difference, linkEffects(matched, difference)]));
  findRequirements(findings, effects);
  findEquivalents(findings, effects);
  if (matched.threeWay) {
    findConflicts(findings, effects);
    findOrderConflicts(findings);
    findDoubts(findings, effects);
  }
  findClaims(findings);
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

  const first = ({ ours, theirs }: Comparison["conflicts"][number]): number =>
    Math.min(present(ours[0]).index, present(theirs[0]).index);
  const conflicts = [...findings.conflicts].sort((a, b) => first(a) - first(b));
  conflicts.forEach((conflict, index) => (conflict.id = `c${index + 1}`));
  return { ...matched, differences, conflicts, agreedOrders: findings.agreedOrders };
}
