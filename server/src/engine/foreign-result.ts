// Checks a result that git or a person made of the same two sides.
import { findFaults, guardsMerges, type Fault } from "../checks/checks";
import { surroundingsOf } from "../checks/set-surroundings";
import type { Comparison } from "../diff/types";
import { SIDES, type Side } from "../match/types";
import { prefer } from "../merge/decisions";
import { proposed } from "../merge/mergers";
import { pathOf } from "../model/names";
import { identityOf, type Model, type SourceFile } from "../model/types";
import { wholeTrialOf } from "./trial";

/** The faults that no merge may cause, and that neither side has. `paths` are all files of each, models or not. */
export function faultsBeyondInputs(
  comparison: Comparison,
  files: readonly SourceFile[],
  paths: Readonly<Record<Side | "own", readonly string[]>>,
): Fault[] {
  const keyOf = ({ check, about, subject }: Fault): string =>
    `${check} ${about ? (identityOf(about) ?? pathOf(about)) : ""} ${subject}`;
  const faultsIn = (model: Model, all: readonly string[]): Fault[] => findFaults(model, surroundingsOf(model, all));
  const without = (faults: Fault[], known: () => readonly Fault[]): Fault[] => {
    const keys = new Set(faults.length ? known().map(keyOf) : []);
    return faults.filter((fault) => !keys.has(keyOf(fault)));
  };
  const found = faultsIn(comparison.readAlike(files), paths.own).filter((fault) =>
    guardsMerges(fault, comparison.options.rules),
  );
  const unknown = SIDES.reduce(
    (left, side) => without(left, () => faultsIn(comparison.sides[side], paths[side])),
    found,
  );
  // One side's old fault may stand under a name that the other side gave, as it does in our own result.
  return without(unknown, () => wholeTrialOf(comparison, prefer(comparison, proposed(comparison), "ours")).inherited);
}
