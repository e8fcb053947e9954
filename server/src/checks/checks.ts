// The list of all checks. A new one is added here, and gets its id in fault.ts.
import type { Model } from "../model/types";
import { nonconformities } from "./conformance";
import { duplicateIds, duplicateKeys } from "./duplicates";
import { ecoreFaults } from "./ecore";
import { ALONE, SEVERITIES, type Check, type Fault, type Surroundings } from "./fault";
import { inheritanceFaults } from "./hierarchy";
import { brokenReferences, oneSidedOpposites } from "./references";

export type { Fault };

const CHECKS: readonly Check[] = [
  brokenReferences,
  duplicateIds,
  duplicateKeys,
  nonconformities,
  inheritanceFaults,
  oneSidedOpposites,
  ecoreFaults,
];

export function findFaults(model: Model, surroundings: Surroundings = ALONE): Fault[] {
  return CHECKS.flatMap((check) => [...check(model, surroundings)]);
}

export function isError({ check }: Fault): boolean {
  return SEVERITIES[check] === "error";
}
