// Merges all the models of a git operation as one, with the files that they own.
import { dirname, join } from "node:path";
import { lazily } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { baseName, foldersAround } from "../base/paths";
import { mergeDecisions, outcomeOf, type Outcome } from "../engine/engine";
import { changesBetween } from "../files/entry";
import { findRules, findUpwards, RULES_FILE } from "../files/models/knowledge";
import { isModelFile } from "../files/models/recognise";
import { compareSets, type ComparedSets } from "../files/models/sets";
import type { InputOptions } from "../files/models/sources";
import type { Snapshot } from "../files/snapshot";
import { PROFILES } from "../knowledge/profiles";
import type { Rules } from "../knowledge/rules";
import type { Side } from "../match/types";
import { ancestorOf, type Ancestor } from "./ancestors";
import { layoutSetting } from "./layout";
import type { Operation } from "./operation";
import { Contents, storedSnapshot } from "./stored";

export class WholeMerge {
  readonly sides: Readonly<Record<Side, Snapshot>>;
  private readonly contents = new Contents();
  private readonly base = lazily(() =>
    ancestorOf({ top: this.operation.top, within: "" }, this.operation.bases(), {}, this.contents),
  );

  constructor(readonly operation: Operation) {
    this.sides = { ours: this.stored(operation.ours), theirs: this.stored(operation.theirs) };
  }

  get snapshots(): { readonly base: Ancestor; readonly ours: Snapshot; readonly theirs: Snapshot } {
    return { base: this.base(), ...this.sides };
  }

  stored(revision: string): Snapshot {
    return storedSnapshot(this.operation.top, revision, "", this.contents);
  }

  compare(given: InputOptions = {}, base: Snapshot = this.snapshots.base): ComparedSets {
    const { top } = this.operation;
    const options = {
      ...given,
      rules: given.rules ?? this.rulesFile(),
      defaultLayout: layoutSetting(top) ?? given.defaultLayout,
    };
    const snapshots = { ...this.snapshots, base };
    return compareSets(snapshots, options, ownedAmong(Object.values(snapshots), findRules(options.rules, [top]).rules));
  }

  /** Where the merge has several bases that conflict, a clean outcome must not depend on which of them is right. */
  requireAgreement({ conflicts }: Outcome, options: InputOptions): void {
    const texts = (conflicts.length ? [] : (this.snapshots.base.disputed ?? [])).map((base) => {
      const { comparison } = this.compare(options, base);
      return JSON.stringify(
        outcomeOf(comparison, mergeDecisions(comparison)).files.map(({ path, text }) => [path, text]),
      );
    });
    if (texts[0] !== texts[1])
      throw new InputError(
        this.operation.top,
        "these branches have merged each other before, and did not settle a conflict in the same way; settle it in each file, or give --prefer",
      );
  }

  /** The one that is nearest to the first model that differs. */
  rulesFile(): string | undefined {
    const { top } = this.operation;
    const paths = changesBetween(this.sides.ours.entries, this.sides.theirs.entries).map(({ path }) => join(top, path));
    const model = paths.find((path) => attempt(() => isModelFile(path, undefined, "")));
    return findUpwards(model === undefined ? top : dirname(model), RULES_FILE);
  }
}

/** Tells the files that lie in a folder which a model owns whole, as a 1C object does. */
function ownedAmong(snapshots: readonly Snapshot[], rules: Rules | undefined): (path: string) => boolean {
  const owners = [...(rules?.formats ?? []), ...PROFILES].flatMap(({ folder }) =>
    folder && !folder.holds ? [folder.owner] : [],
  );
  return (path) =>
    foldersAround(path).some((folder) =>
      owners.some((owner) => {
        const file = folder + owner.replaceAll("*", baseName(folder.slice(0, -1)));
        return snapshots.some(({ entries }) => entries.has(file));
      }),
    );
}
