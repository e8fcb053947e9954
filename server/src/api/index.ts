// All that the package exports. docs/api.md describes it.
import { checkPaths } from "../analysis/batch";
import { JavaTypeCache } from "../analysis/java-type-cache";
import { obtain, present } from "../base/collections";
import { accept, completed, mergeDecisions, outcomeOf, soundOutcome, undecided, type Outcome } from "../engine/engine";
import { writeBytes } from "../files/disk";
import { virtualVersionsAt } from "../files/models/metamodel-versions";
import { comparedFile, comparedSets, entriesOf, readSets, writeSet, type ComparedInputs } from "../files/models/sets";
import { readModel, sourceAt, type Source } from "../files/models/sources";
import { follow } from "../model/feature-paths";
import { labelOf, pathOf } from "../model/names";
import { elementsNamed } from "../model/query";
import { rootsOf } from "../model/references/resolver";
import { identityOf, isRoot, TEXT, type ModelNode } from "../model/types";
import { chosenIn } from "../present/changes/changes";
import { propertiesOf } from "../present/properties";
import { comparisonJson, conflictJson, settledJson } from "../present/reports/json";
import { listingOf } from "../present/reports/listing";
import type { ProblemReport } from "../present/reports/types";
import { encodeAsDeclared } from "../syntax/encoding";
import { requireInputs, requireList, requireOptions } from "./arguments";
import type {
  AnyView,
  Compared,
  CompareOptions,
  Element,
  Input,
  MergeOptions,
  Options,
  ReadModel,
  Result,
  VersionOptions,
  Versions,
} from "./types";
import { viewOver } from "./versions";

export type {
  ComparisonReport,
  ConflictReport,
  DifferenceReport,
  ProblemReport,
  SettledReport,
} from "../present/reports/types";
export type {
  Compared,
  CompareOptions,
  Element,
  Input,
  Instance,
  MergeOptions,
  Options,
  ReadModel,
  Result,
  VersionedObject,
  VersionOptions,
  Versions,
} from "./types";

/** Lists the differences between two models, as `diff` does. */
export function compare(old: Input, now: Input, options: CompareOptions = {}): Compared {
  requireInputs({ old, new: now });
  const opened = open([old, now], options);
  const { comparison } = opened;
  return {
    ...comparisonJson(listingOf(comparison)),
    apply(ids) {
      if (ids) requireList("ids", ids);
      const chosen = ids
        ? chosenIn(comparison, ids.join(), "apply")
        : comparison.differences.filter(({ hidden }) => hidden !== "outside");
      const start = undecided(comparison);
      return resultOf(opened, outcomeOf(comparison, completed(comparison, start, accept(start, chosen))));
    },
  };
}

/** Merges two versions of a model, as `merge` does. */
export function merge(base: Input, ours: Input, theirs: Input, options: MergeOptions = {}): Result {
  requireInputs({ base, ours, theirs });
  const opened = open([ours, theirs, base], options);
  const { comparison } = opened;
  const decisions = mergeDecisions(comparison, { prefer: options.prefer });
  return resultOf(opened, soundOutcome(comparison, decisions, typeof ours === "string" ? ours : ours.name));
}

/** Lists the problems in files and folders, as `check` does. */
export function check(paths: readonly string[], options: Options = {}): ProblemReport[] {
  requireList("paths", paths);
  requireOptions(options);
  return checkPaths(paths, options).problems;
}

/** Reads one file, to look at its elements. */
export function load(input: Input, options: Options = {}): ReadModel {
  requireInputs({ input });
  requireOptions(options);
  const model = readModel(sourceOf(input), options);
  const elements = new Map<ModelNode, Element>();
  const elementFor = (node: ModelNode): Element =>
    obtain(elements, node, () => ({
      type: node.type.name,
      label: labelOf(node),
      path: pathOf(node),
      id: identityOf(node),
      get parent() {
        return isRoot(node) ? undefined : elementFor(present(node.parent));
      },
      get children() {
        return node.children.filter(({ kind }) => kind === "element").map(elementFor);
      },
      get features() {
        const features = [...propertiesOf(node), ...node.children].map(({ feature }) => feature.local);
        return [...new Set(features)].filter((name) => name === TEXT || !name.startsWith("#"));
      },
      get: (path) => follow(node, path).map((found) => (typeof found === "string" ? found : elementFor(found))),
    }));
  return {
    roots: rootsOf(present(model.root.children[0]), (node) => node).map(elementFor),
    find: (path) => elementsNamed(model, path).map(elementFor),
  };
}

/** One view over versions of a metamodel, the oldest first. `modelmerge types` generates `View`. */
export function openVersions<View = AnyView>(
  metamodels: readonly (string | readonly string[])[],
  options: VersionOptions = {},
): Versions<View> {
  const versions = virtualVersionsAt(
    metamodels.map((paths) => [paths].flat()),
    options.mappings ?? [],
    options.rules,
  );
  return viewOver(versions) as unknown as Versions<View>;
}

function sourceOf(input: Input): Source {
  if (typeof input === "string") return sourceAt(input);
  const { name, content } = input;
  return { name, path: name, bytes: typeof content === "string" ? encodeAsDeclared(name, content) : content };
}

function open(inputs: readonly Input[], given: MergeOptions): ComparedInputs {
  requireOptions(given);
  const { follow: follows, metamodels, rules, elements, layout, java, cache } = given;
  const options = { metamodels, rules, elements, layout, java, typeCache: cache && new JavaTypeCache(cache) };
  const paths = inputs.filter((input) => typeof input === "string");
  const snapshots = paths.length === inputs.length ? readSets(paths, follows ? options : undefined) : undefined;
  return snapshots ? comparedSets(snapshots, options) : comparedFile(inputs.map(sourceOf), options);
}

function resultOf({ comparison, set }: ComparedInputs, outcome: Outcome): Result {
  return {
    get files() {
      return set
        ? [...entriesOf(set, outcome)].map(([path, entry]) => ({ path, bytes: entry.read() }))
        : outcome.files.map(({ path, bytes }) => ({ path, bytes }));
    },
    conflicts: outcome.conflicts.map((conflict) => conflictJson(comparison, conflict)),
    ...settledJson(comparison, outcome.settled),
    warnings: [...comparison.guesses, ...outcome.faults.map(({ problem }) => problem)],
    save: (path) => (set ? writeSet(set, outcome, path) : writeBytes(path, present(outcome.files[0]).bytes)),
  };
}
