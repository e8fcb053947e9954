// One run of `check`.
import { basename, dirname, relative, resolve, sep } from "node:path";
import { severityOf, type Severity } from "../checks/fault";
import { isFolder, isInside } from "../files/disk";
import { findRules, gatherMetamodels, type KnowledgeSources } from "../files/models/knowledge";
import { withSmallDrive } from "../files/names";
import { filesUnder, projectRootOf } from "../files/walk";
import type { ProblemReport } from "../present/reports/types";
import { Analyzer, type Problem } from "./analyzer";
import { describeProjects, findProjects } from "./discover";

export interface CheckOptions extends KnowledgeSources {
  readonly exclude?: readonly string[] | undefined;
  readonly cache?: readonly string[] | undefined;
}

/** Checks files and folders once, each with the other files of its project around it. */
export function checkPaths(
  given: readonly string[],
  options: CheckOptions,
): { problems: ProblemReport[]; files: number; passedOver: number; cacheMisses: number } {
  // What the user names must be readable, although the analyzer would pass over it.
  gatherMetamodels([], options.metamodels, findRules(options.rules, []).rules);
  const folders = given.filter(isFolder).map(absolute);
  const named = given.filter((path) => !isFolder(path)).map(absolute);
  const around = [...folders, ...named.map((path) => dirname(path))].map((folder) => projectRootOf(folder) ?? folder);
  const inner = findProjects(folders).filter(({ root }) => !folders.includes(root));
  const projects = describeProjects([...around, ...inner.map(({ root }) => root)]);

  const analyzer = new Analyzer();
  const rules = options.rules && resolve(options.rules);
  analyzer.configure({
    projects,
    metamodels: options.metamodels,
    rules,
    exclude: options.exclude,
    cacheFolders: options.cache,
  });
  for (const { root } of projects) analyzer.start(root, [], false);
  const found: ProblemReport[] = [];
  const done = new Set<string>();
  const missing = new Set<string>();
  for (const { root } of projects.toSorted((a, b) => b.root.length - a.root.length)) {
    const inFolders = analyzer.survey(root).files.filter((path) => folders.some((folder) => isInside(folder, path)));
    const paths = [...new Set([...inFolders, ...named.filter((path) => isInside(root, path))])].filter(
      (path) => !done.has(path),
    );
    const levels = analyzer.severities(root);
    for (const { path, problems } of analyzer.check(root, paths)) {
      done.add(path);
      const file = given.find((one) => absolute(one) === path) ?? shownPath(path, given);
      for (const problem of problems) {
        const severity = levels?.[problem.check] ?? severityOf(problem);
        if (problem.missing !== undefined && missing.size === missing.add(problem.missing).size) continue;
        if (severity !== "off") found.push(reportOf(problem, file, severity));
      }
    }
  }
  return {
    cacheMisses: analyzer.saveCache(),
    problems: found.sort((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file))),
    files: done.size,
    passedOver: new Set(
      folders.flatMap((folder) =>
        [...filesUnder(folder)].filter((path) => !done.has(path) && basename(path) !== ".project"),
      ),
    ).size,
  };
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
