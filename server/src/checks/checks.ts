// The list of all checks. A new one is added here, and gets its id in fault.ts.
import type { Rules } from "../knowledge/rules";
import type { Model } from "../model/types";
import { nonconformities } from "./conformance";
import { brokenRules } from "./constraints";
import { duplicateIds, duplicateKeys } from "./duplicates";
import { ecoreFaults } from "./ecore";
import { undeclaredPrefixes } from "./emf-json";
import { severityOf, type Check, type Fault, type Surroundings } from "./fault";
import { companionsElsewhere, folderFaults, idsInTwoFiles } from "./folders";
import { inheritanceFaults } from "./hierarchy";
import { unknownMembers } from "./member-names";
import { brokenReferences, oneSidedOpposites } from "./references";
import { surroundingsOf } from "./set-surroundings";

export type { Fault };

export const CHECKS: readonly Check[] = [
  brokenReferences,
  duplicateIds,
  duplicateKeys,
  nonconformities,
  inheritanceFaults,
  oneSidedOpposites,
  ecoreFaults,
  undeclaredPrefixes,
  brokenRules,
  unknownMembers,
  folderFaults,
  idsInTwoFiles,
  companionsElsewhere,
];

export function findFaults(model: Model, surroundings: Surroundings = surroundingsOf(model), checks = CHECKS): Fault[] {
  return checks.flatMap((check) => [...check(model, surroundings)]);
}

export function isError(fault: Fault): boolean {
  return severityOf(fault) === "error";
}

/** Whether no merge may cause it: a rule of the format, unless the team has turned that off, or an error by the team's own. */
export function guardsMerges(fault: Fault, rules: Rules | undefined): boolean {
  const level = rules?.checks?.[fault.check];
  if (fault.isTeamRule) return (level ?? severityOf(fault)) === "error";
  return level !== "off" || (fault.severity === undefined && isError(fault));
}
