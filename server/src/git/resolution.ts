// Puts the outcome of a whole merge into the work tree and the index, around what the user has done since git stopped.
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { lazily, present } from "../base/collections";
import { attempt } from "../base/errors";
import type { Outcome } from "../engine/engine";
import { onFile, readText, writeBytes } from "../files/disk";
import { changesBetween, entriesAt, entryAt, hashOf, type Entry } from "../files/entry";
import { settleSave } from "../files/journal";
import { entriesOf, type ComparedSets } from "../files/models/sets";
import { changesIn, saveFiles } from "../files/transaction";
import { VERSIONS } from "../match/types";
import { parseJson } from "../syntax/json/read";
import { storeBlobs } from "./commit";
import { keyOfStages, markedResolvedIn, stagedIn, writeStages, type Staged } from "./index-file";
import { objectNamed, type Operation } from "./operation";
import { takeOffList } from "./rebase-step";
import { gitPath } from "./run";
import { storedSnapshot } from "./stored";
import { unwatchedIn } from "./work-tree";

/** What one path is to be. Without an entry, it is removed. */
interface Target {
  readonly entry: Entry | undefined;
  readonly stages: readonly Staged[];
}

/** For each path, the contents and the stages that we have given it in one operation. These are not the user's edits. */
const recordSchema = lazily(() =>
  z.object({
    version: z.literal(1),
    operation: z.string(),
    written: z.array(z.tuple([z.string(), z.array(z.string())])),
  }),
);

export class Resolution {
  /** The paths that are not as the outcome has them. */
  readonly differing: readonly string[];
  /** Those of them that the user has edited or resolved. */
  readonly edited: readonly string[];
  private readonly targets: ReadonlyMap<string, Target>;
  private readonly written: Map<string, string[]>;

  constructor(
    private readonly operation: Operation,
    set: ComparedSets,
    outcome: Outcome,
  ) {
    const { top } = operation;
    settleSave(top);
    this.written = this.readRecord();
    this.targets = targetsOf(operation, set, outcome);
    const index = stagedIn(top);
    const differs = ([path, { entry, stages }]: [string, Target]): boolean =>
      keyOfStages(index.get(path)) !== keyOfStages(stages) ||
      ((stages[0]?.stage ?? 0) > 0 && contentOf(entryAt(join(top, path))) !== contentOf(entry));
    this.differing = [...this.targets].filter(differs).map(([path]) => path);
    this.edited = this.differing.length ? this.editedAmong(this.differing, set, index) : [];
  }

  /** Gives the paths that it changed. A kill leaves them such that the next run finishes the work. */
  write(overwritesEdits: boolean): string[] {
    const { top, ours } = this.operation;
    takeOffList(this.operation);
    const spared = new Set(overwritesEdits ? [] : this.edited);
    const targets = [...this.differing].flatMap((path) =>
      spared.has(path) ? [] : [[path, present(this.targets.get(path))] as const],
    );
    if (targets.length === 0) return [];
    for (const [path, { entry, stages }] of targets)
      this.written.set(path, [...(this.written.get(path) ?? []), contentOf(entry), keyOfStages(stages)]);
    this.writeRecord();
    const paths = targets.map(([path]) => path);
    const files = new Map(targets.flatMap(([path, { entry }]) => (entry ? [[path, entry] as const] : [])));
    saveFiles(top, changesIn(top, files, paths));
    writeStages(top, new Map(targets.map(([path, { stages }]) => [path, stages])), ours.length);
    return paths;
  }

  /** Git notes what it left in AUTO_MERGE. Where it is too old for that, only markers and the sides' own files are surely its work. */
  private editedAmong(paths: readonly string[], { snapshots }: ComparedSets, index: Map<string, Staged[]>): string[] {
    const { top } = this.operation;
    const left = objectNamed(top, "AUTO_MERGE") === undefined ? undefined : storedSnapshot(top, "AUTO_MERGE");
    const sources = left ? [left] : [snapshots.ours, snapshots.theirs];
    for (const source of sources) source.prefetch?.(paths);
    const [resolved, unwatched] = [markedResolvedIn(top), unwatchedIn({ top, within: "" })];
    return paths.filter((path) => {
      const [onDisk, stages = []] = [entryAt(join(top, path)), index.get(path)];
      const own = this.written.get(path) ?? [];
      const isUnmerged = (stages[0]?.stage ?? 0) > 0;
      const entries = sources.map(({ entries: all }) => all.get(path));
      const isStagedByUs = own.includes(keyOfStages(stages));
      const isStagedByGit = !resolved.has(path) && entries.some((entry) => entry?.blob === stages[0]?.blob);
      if (!isUnmerged && !isStagedByUs && !isStagedByGit) return true;
      if (
        onDisk
          ? !left && isUnmerged && /^<{7}/m.test(Buffer.from(onDisk.read()).toString("latin1"))
          : unwatched.has(path)
      )
        return false;
      return ![...own, ...entries.map(contentOf)].includes(contentOf(onDisk));
    });
  }

  private get recordFile(): string {
    return gitPath(this.operation.top, "modelmerge/resolved.json");
  }

  private get operationKey(): string {
    return `${this.operation.ours} ${this.operation.theirs}`;
  }

  /** One that cannot be read only makes us take our own files for the user's. */
  private readRecord(): Map<string, string[]> {
    const file = this.recordFile;
    const record = attempt(() => parseJson(file, readText(file), recordSchema()));
    return new Map(record?.operation === this.operationKey ? record.written : []);
  }

  private writeRecord(): void {
    const file = this.recordFile;
    onFile(file, "written", () => mkdirSync(dirname(file), { recursive: true }));
    writeBytes(file, JSON.stringify({ version: 1, operation: this.operationKey, written: [...this.written] }));
  }
}

/** Whatever its line ends, which git's settings may have changed. */
function contentOf(entry: Entry | undefined): string {
  return entry
    ? hashOf(Buffer.from(Buffer.from(entry.read()).toString("latin1").replaceAll("\r\n", "\n"), "latin1"))
    : "absent";
}

function targetsOf({ top, ours }: Operation, set: ComparedSets, outcome: Outcome): Map<string, Target> {
  const entries = entriesOf({ ...set, unchanged: [] }, outcome);
  const targets = new Map<string, Target>(set.compared.map((path) => [path, { entry: undefined, stages: [] }]));
  // Their version of a file that cannot hold markers is in the index, so it need not lie beside ours.
  const files = outcome.files.filter(({ displacedFrom }) => displacedFrom === undefined);
  const unstored = files.flatMap(({ path, isConflicted }) => (isConflicted || entries.get(path)?.blob ? [] : [path]));
  const added = changesBetween(
    new Map(),
    entriesAt(unstored, (path) => entries.get(path)),
  );
  const blobs = added.length ? storeBlobs(top, ours, added) : undefined;
  const stagesOf = (origins: Outcome["files"][number]["origins"]): Staged[] =>
    VERSIONS.flatMap((version, at) => {
      const entry = set.snapshots[version]?.entries.get(origins[version] ?? "");
      return entry?.blob === undefined ? [] : [{ stage: at + 1, mode: entry.mode, blob: entry.blob }];
    });
  for (const { path, origins, isConflicted } of files) {
    const entry = present(entries.get(path));
    const stages = isConflicted
      ? stagesOf(origins)
      : [{ stage: 0, mode: entry.mode, blob: present(entry.blob ?? blobs?.get(path)) }];
    targets.set(path, { entry, stages });
  }
  for (const { displacedFrom: path, origins } of outcome.files) {
    const target = path === undefined ? undefined : targets.get(path);
    if (path === undefined || !target?.entry) continue;
    const own = target.stages.flatMap((one) => (one.stage === 3 ? [] : [{ ...one, stage: one.stage || 2 }]));
    targets.set(path, { ...target, stages: [...own, ...stagesOf(origins).filter(({ stage }) => stage === 3)] });
  }
  return targets;
}
