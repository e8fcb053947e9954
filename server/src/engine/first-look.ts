// Tells quickly, without matching, that a result which git or a person made has no fault beyond those of its sides.
import { lazily, present } from "../base/collections";
import { CHECKS, findFaults, guardsMerges, type Fault } from "../checks/checks";
import type { Check } from "../checks/fault";
import { affectedIn } from "../checks/partial/affected";
import { Counterparts } from "../checks/partial/counterparts";
import { PARTS_LIKE } from "../checks/partial/part";
import { surroundingsOf } from "../checks/set-surroundings";
import { readModels, type ReadOptions } from "../model/read/read";
import { finderFor } from "../model/skipping";
import type { Model, ModelNode, SourceFile } from "../model/types";

export interface FileSet {
  readonly files: readonly SourceFile[];
  /** Of all its files, models or not. */
  readonly paths: readonly string[];
}

export interface ForeignResult {
  readonly result: FileSet;
  /** The side from which it differs less. */
  readonly near: FileSet;
  /** The other, which is only read for a fault that the near side lacks. */
  readonly far: () => FileSet;
  /** The near side's files, but the far side's where the result differs. Inference learns from these, never from the result. */
  readonly changedInFar: readonly SourceFile[];
  readonly knowledge: ReadOptions;
}

/** True is no proof: an old fault seems new where its element has moved. */
export function mayHaveNewFaults({ result, near, far, changedInFar, knowledge }: ForeignResult): boolean {
  const unchanged = finderFor(near.files, "comparison");
  const { sides, readAlike } = readModels([near.files, changedInFar], { ...knowledge, unchanged });
  // Where no file was changed by both sides, the result has just been read.
  const isRead = isSameList(result.files, changedInFar);
  const [before, after] = [present(sides[0]), isRead ? present(sides[1]) : readAlike(result.files, true)];
  const { partFor, mayMissLinks } = affectedIn(after, before);
  if (mayMissLinks()) return true;
  const inputs = [
    lazily(() => new Input(before, near.paths, after)),
    lazily(() => {
      const { files, paths } = far();
      return new Input(readAlike(files, true), paths, after);
    }),
  ];
  return CHECKS.some((check) => {
    const part = partFor(check);
    const faults = findFaults(part, surroundingsOf(part, result.paths), [check]);
    let left = faults.filter((fault) => guardsMerges(fault, knowledge.rules));
    for (const partLike of PARTS_LIKE)
      for (const input of inputs) if (left.length) left = input().without(check, left, partLike);
    return left.length > 0;
  });
}

function isSameList(files: readonly SourceFile[], others: readonly SourceFile[]): boolean {
  return (
    files.length === others.length &&
    files.every(({ path, document }, at) => path === others[at]?.path && document === others[at].document)
  );
}

class Input {
  private readonly counterparts: Counterparts;

  constructor(
    private readonly model: Model,
    private readonly paths: readonly string[],
    result: Model,
  ) {
    this.counterparts = new Counterparts(model.root, result.root);
  }

  /** Those of a result's faults that it lacks. */
  without(check: Check, faults: readonly Fault[], partLike: (typeof PARTS_LIKE)[number]): Fault[] {
    const counterpartOf = (node: ModelNode): ModelNode | undefined => this.counterparts.of(node);
    const part = partLike(this.model, faults, counterpartOf);
    const keyOf = ({ check: id, subject }: Fault, about: ModelNode | undefined): string =>
      `${id} ${about?.index ?? ""} ${subject}`;
    const own = findFaults(part, surroundingsOf(part, this.paths), [check]);
    const keys = new Set(own.map((fault) => keyOf(fault, fault.about)));
    return faults.filter(
      (fault) => !keys.has(keyOf(fault, fault.about && (counterpartOf(fault.about) ?? fault.about))),
    );
  }
}
