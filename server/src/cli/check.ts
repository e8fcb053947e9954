import { relative, resolve, sep } from "node:path";
import type { Command } from "commander";
import { version } from "../../../package.json";
import { KnownProblems } from "../analysis/known-problems";
import { groupBy } from "../base/collections";
import { count } from "../base/words";
import { SEVERITIES, type Severity } from "../checks/fault";
import { problemsAt } from "../git/problems-at";
import { printable } from "../present/reports/text";
import type { ProblemReport } from "../present/reports/types";
import { checkOnAllCores } from "./check-threads";
import { formatOption, repeated, withKnowledgeFlags } from "./options";
import { colorsFor, printJson, tell } from "./output";
import { withProgress } from "./progress";
import { stdout } from "./streams";

interface Flags {
  readonly metamodel?: string[];
  readonly rules?: string;
  readonly format: "text" | "json" | "sarif";
  readonly exclude?: string[];
  readonly cache?: string[];
  readonly since?: string;
}

export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("list the problems in models; exits 1 if there are errors")
    .argument("<paths...>", "files, or folders to search for models")
    .addOption(formatOption("sarif"))
    .option("--since <revision>", "only the problems that this branch, tag or commit lacks")
    .option("--exclude <pattern>", "paths not to check (repeats)", repeated)
    .option("--cache <folder>", "keep resolved references here; further folders are only read (repeats)", repeated);
  withKnowledgeFlags(command, "modelmerge check models --format sarif > models.sarif").action(
    async (paths: string[], flags: Flags) => {
      const options = { ...flags, metamodels: flags.metamodel };
      const { since } = flags;
      const known = new KnownProblems(
        since === undefined ? [] : withProgress(`Checking ${since}`, () => problemsAt(since, paths, options)),
      );
      const { problems: all, files, passedOver, cacheMisses } = await checkOnAllCores(paths, options);
      const found = [...groupBy(all, ({ file }) => file)].flatMap(([file, own]) => known.newIn(resolve(file), own));
      if (found.length < all.length && flags.format === "text")
        tell(`${since ?? ""} already has ${count(all.length - found.length, "problem")}, not listed here`);
      if (flags.cache) tell(`the reference cache had ${cacheMisses} misses`);
      if (flags.format === "text") printText(found, files, passedOver);
      else printJson(flags.format === "sarif" ? sarif(found) : { version: 1, problems: found, files, passedOver });
      process.exitCode = found.some(({ severity }) => severity === "error") ? 1 : 0;
    },
  );
}

function printText(found: readonly ProblemReport[], files: number, passedOver: number): void {
  const colors = colorsFor(stdout);
  const paints = { error: colors.red, warning: colors.yellow, info: colors.cyan };
  const lines = found.map(({ file, line, column, severity, check: id, message }) =>
    [
      `${printable(file)}:${line}:${column}:`,
      paints[severity](`${severity}:`),
      printable(message),
      colors.dim(`[${id}]`),
    ].join(" "),
  );
  const errors = found.filter(({ severity }) => severity === "error").length;
  const summary = found.length
    ? `${count(errors, "error")} and ${count(found.length - errors, "other problem")}`
    : "No problems";
  const others = passedOver ? ` Passed over ${count(passedOver, "other file")}, excluded or of no known format.` : "";
  stdout.write([...lines, `${summary} in ${count(files, "file")}.${others}`, ""].join("\n"));
}

function sarif(found: readonly ProblemReport[]): object {
  const levelOf = (severity: Severity): string => (severity === "info" ? "note" : severity);
  const rules = Object.entries({
    ...Object.fromEntries(found.map(({ check, severity }) => [check, severity])),
    ...SEVERITIES,
  }).map(([id, severity]) => ({
    id,
    defaultConfiguration: { level: levelOf(severity) },
  }));
  const results = found.map(({ file, line, column, endLine, endColumn, severity, check: ruleId, message }) => ({
    ruleId,
    level: levelOf(severity),
    // SARIF reads brackets as a link.
    message: { text: message.replace(/[\\[\]]/g, "\\$&") },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: relative(".", file).split(sep).map(encodeURIComponent).join("/") },
          region: { startLine: line, startColumn: column, endLine, endColumn },
        },
      },
    ],
  }));
  const run = { tool: { driver: { name: "modelmerge", version, rules } }, columnKind: "utf16CodeUnits", results };
  return { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
}
