import { dirname, relative, resolve, sep } from "node:path";
import type { Command } from "commander";
import { version } from "../../../package.json";
import { Analyzer, type Problem } from "../analysis/analyzer";
import { describeProjects, findProjects, projectRootOf } from "../analysis/discover";
import { SEVERITIES, type Severity } from "../checks/fault";
import { count } from "../model/naming";
import { printable } from "../report/text";
import { isFolder, isInside } from "../workspace/files";
import { findRules, gatherMetamodels } from "../workspace/knowledge";
import { formatOption, repeated, withKnowledgeFlags } from "./options";
import { colorsFor, printJson, tell } from "./output";

interface Flags {
  readonly metamodel?: string[];
  readonly rules?: string;
  readonly format: "text" | "json" | "sarif";
  readonly exclude?: string[];
  readonly cache?: string[];
}

interface Found extends Problem {
  readonly file: string;
  readonly severity: Severity;
}

export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("list the problems in models; exits 1 if there are errors")
    .argument("<paths...>", "files, or folders to search for models")
    .addOption(formatOption("sarif"))
    .option("--exclude <pattern>", "paths not to check (repeats)", repeated)
    .option("--cache <folder>", "keep resolved references here; further folders are only read (repeats)", repeated);
  withKnowledgeFlags(command, "modelmerge check models --format sarif > models.sarif").action(
    (paths: string[], flags: Flags) => {
      const { found, files } = check(paths, flags);
      if (flags.format === "text") printText(found, files);
      else printJson(flags.format === "sarif" ? sarif(found) : { version: 1, problems: found.map(problemJson) });
      process.exitCode = found.some(({ severity }) => severity === "error") ? 1 : 0;
    },
  );
}

function check(given: readonly string[], flags: Flags): { found: Found[]; files: number } {
  // What the user names must be readable, although the analyzer would pass over it.
  gatherMetamodels([], flags.metamodel, findRules(flags.rules, []).rules);
  const folders = given.filter(isFolder).map((path) => resolve(path));
  const named = given.filter((path) => !isFolder(path)).map((path) => resolve(path));
  const around = [...folders, ...named.map((path) => dirname(path))].map((folder) => projectRootOf(folder) ?? folder);
  const inner = findProjects(folders).filter(({ root }) => !folders.includes(root));
  const projects = describeProjects([...around, ...inner.map(({ root }) => root)]);

  const analyzer = new Analyzer();
  const rules = flags.rules && resolve(flags.rules);
  analyzer.configure({
    projects,
    metamodels: flags.metamodel,
    rules,
    exclude: flags.exclude,
    cacheFolders: flags.cache,
  });
  for (const { root } of projects) analyzer.start(root, [], false);
  const found: Found[] = [];
  const done = new Set<string>();
  for (const { root } of projects.toSorted((a, b) => b.root.length - a.root.length)) {
    const inFolders = analyzer.survey(root).files.filter((path) => folders.some((folder) => isInside(folder, path)));
    const paths = [...new Set([...inFolders, ...named.filter((path) => isInside(root, path))])].filter(
      (path) => !done.has(path),
    );
    const levels = analyzer.severities(root);
    for (const { path, problems } of analyzer.check(root, paths)) {
      done.add(path);
      const file = given.find((one) => resolve(one) === path) ?? shownPath(path, given);
      for (const problem of problems) {
        const severity = levels?.[problem.check] ?? SEVERITIES[problem.check];
        if (severity !== "off") found.push({ ...problem, file, severity });
      }
    }
  }
  if (flags.cache) tell(`the reference cache had ${analyzer.saveCache()} misses`);
  return { found: found.sort((a, b) => (a.file < b.file ? -1 : Number(a.file > b.file))), files: done.size };
}

/** From the folder as the user wrote it. */
function shownPath(path: string, given: readonly string[]): string {
  const folder = given.find((one) => isInside(resolve(one), path)) ?? ".";
  return [folder.replace(/[\\/]+$/, ""), relative(folder, path)].join(sep).replace(/^\.[\\/]/, "");
}

function problemJson({ file, range: { start, end }, severity, check: id, message }: Found): object {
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

function printText(found: readonly Found[], files: number): void {
  const colors = colorsFor(process.stdout);
  const paints = { error: colors.red, warning: colors.yellow, info: colors.cyan };
  const lines = found.map(({ file, range: { start }, severity, check: id, message }) =>
    [
      `${printable(file)}:${start.line + 1}:${start.character + 1}:`,
      paints[severity](`${severity}:`),
      printable(message),
      colors.dim(`[${id}]`),
    ].join(" "),
  );
  const errors = found.filter(({ severity }) => severity === "error").length;
  const summary = found.length
    ? `${count(errors, "error")} and ${count(found.length - errors, "other problem")}`
    : "No problems";
  process.stdout.write([...lines, `${summary} in ${count(files, "file")}.`, ""].join("\n"));
}

function sarif(found: readonly Found[]): object {
  const levelOf = (severity: Severity): string => (severity === "info" ? "note" : severity);
  const rules = Object.entries(SEVERITIES).map(([id, severity]) => ({
    id,
    defaultConfiguration: { level: levelOf(severity) },
  }));
  const results = found.map(({ file, range: { start, end }, severity, check: ruleId, message }) => ({
    ruleId,
    level: levelOf(severity),
    // SARIF reads brackets as a link.
    message: { text: message.replace(/[\\[\]]/g, "\\$&") },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: relative(".", file).split(sep).map(encodeURIComponent).join("/") },
          region: {
            startLine: start.line + 1,
            startColumn: start.character + 1,
            endLine: end.line + 1,
            endColumn: end.character + 1,
          },
        },
      },
    ],
  }));
  const run = { tool: { driver: { name: "modelmerge", version, rules } }, columnKind: "utf16CodeUnits", results };
  return { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
}
