// One run of `check`.
import { basename, dirname, relative, resolve, sep } from "node:path";
import { severityOf, type Severity } from "../checks/fault";
import { isFolder, isInside } from "../files/disk";
import { findRules, gatherMetamodels, type KnowledgeSources } from "../files/models/knowledge";
import { withSmallDrive } from "../files/names";
import { filesUnder, projectRootOf } from "../files/walk";
import type { ProblemReport } from "../present/reports/types";
import { Analyzer, LOOSE, type Problem } from "./analyzer";
import { describeProjects, findProjects } from "./discover";

export interface CheckOptions extends KnowledgeSources {
  readonly exclude?: readonly string[] | undefined;
  readonly cache?: readonly string[] | undefined;
}

/** Checks files and folders once, each with the other files of its project around it. */
export function checkPaths(given: readonly string[], options: CheckOptions): CheckResult {
  return new CheckRun(given, options).finish(new Map());
}

export interface CheckResult {
  readonly problems: ProblemReport[];
  readonly files: number;
  readonly passedOver: number;
  readonly cacheMisses: number;
}

/** Its files can be checked in any order, and by several runs over the same paths. */
export class CheckRun {
  /** Each with its project. */
  readonly files = new Map<string, string>();
  private readonly analyzer = new Analyzer({ isOneRun: true });
  private readonly folders: readonly string[];

  constructor(
    private readonly given: readonly string[],
    options: CheckOptions,
  ) {
    // What the user names must be readable, although the analyzer would pass over it.
    gatherMetamodels([], options.metamodels, findRules(options.rules, []).rules);
    const { analyzer, files } = this;
    const folders = (this.folders = given.filter(isFolder).map(absolute));
    const named = given.filter((path) => !isFolder(path)).map(absolute);
    const around = [...folders, ...named.map((path) => dirname(path))].map((folder) => projectRootOf(folder) ?? folder);
    const inner = findProjects(folders).filter(({ root }) => !folders.includes(root));
    const projects = describeProjects([...around, ...inner.map(({ root }) => root)]);
    const rules = options.rules && resolve(options.rules);
    analyzer.configure({
      projects,
      metamodels: options.metamodels,
      rules,
      exclude: options.exclude,
      cacheFolders: options.cache,
    });
    for (const { root } of projects) analyzer.start(root, [], false);
    for (const { root } of projects.toSorted((a, b) => b.root.length - a.root.length)) {
      const inFolders = analyzer.survey(root).files.filter((path) => folders.some((folder) => isInside(folder, path)));
      for (const path of [...inFolders, ...named.filter((one) => isInside(root, one))])
        if (!files.has(path)) files.set(path, root);
    }
  }

  problemsIn(path: string): readonly Problem[] {
    return this.analyzer.check(this.files.get(path) ?? LOOSE, [path]).flatMap(({ problems }) => problems);
  }

  /** Checks the files whose problems are not known yet. */
  finish(known: ReadonlyMap<string, readonly Problem[]>): CheckResult {
    const { analyzer, given, files } = this;
    const found: ProblemReport[] = [];
    const missing = new Set<string>();
    for (const [path, root] of files) {
      const problems = known.get(path) ?? this.problemsIn(path);
      if (problems.length === 0) continue;
      const levels = analyzer.severities(root);
      const file = given.find((one) => absolute(one) === path) ?? shownPath(path, given);
      for (const problem of problems) {
        const severity = levels?.[problem.check] ?? severityOf(problem);
        if (problem.missing !== undefined && missing.size === missing.add(problem.missing).size) continue;
        if (severity !== "off") found.push(reportOf(problem, file, severity));
      }
    }
    const all = new Set(this.folders.flatMap((folder) => [...filesUnder(folder)]));
    return {
      cacheMisses: analyzer.saveCache(),
      problems: found.sort((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file))),
      files: files.size,
      passedOver: [...all].filter((path) => !files.has(path) && basename(path) !== ".project").length,
    };
  }
}

function absolute(path: string): string {
  return withSmallDrive(resolve(path));
}

/** From the folder as the user wrote it. */
function shownPath(path: string, given: readonly string[]): string {
  const folder = given.find((one) => isInside(resolve(one), path)) ?? ".";
  return [folder.replace(/[\\/]+$/, ""), relative(folder, path)].join(sep).replace(/^\.[\\/]/, "");
}

function reportOf(
  { range: { start, end }, check: id, message }: Problem,
  file: string,
  severity: Severity,
): ProblemReport {
  return {
    file,
    line: start.line + 1,
    column: start.character + 1,
    endLine: end.line + 1,
    endColumn: end.character + 1,
    severity,
    check: id,
    message,
  };
}
