import { createInterface } from "node:readline/promises";
import { Option, type Command } from "commander";
import { printable } from "../present/reports/text";
import type { Backup, ConnectionStatus, PendingObject, SyncRequest } from "../protocol";
import { BACKUP_DAYS } from "../sync/backups";
import { perform } from "../sync/operations";
import { statusesIn } from "../sync/status";
import { STRATEGIES } from "../sync/strategies";
import { formatOption, repeated } from "./options";
import { printJson, tell } from "./output";
import { withProgress } from "./progress";
import { stderr, stdout } from "./streams";

interface Flags {
  readonly format: "text" | "json";
  readonly yes?: boolean;
  readonly prefer?: "ours" | "theirs";
  readonly strategy?: string;
  readonly exclude?: string[];
  readonly gitignore?: boolean;
  readonly output?: string;
}

const MAX_LISTED = 50;

export function addSync(program: Command): void {
  const sync = program
    .command("sync")
    .description("keep the project in this folder in step with other folders or branches")
    .addHelpText("after", "\nExample:\n  modelmerge sync connect share ../share\n  modelmerge sync push share");
  const add = (usage: string, description: string, example: string): Command =>
    sync
      .command(usage)
      .description(description)
      .addOption(formatOption())
      .addHelpText("after", `\nExample:\n  modelmerge sync ${example}`);
  const project = (): string => process.cwd();
  const strategies = STRATEGIES.map(({ id }) => id).join(" or ");

  add(
    "connect <name> <target>",
    "connect to a folder, or to git:REPOSITORY#BRANCH; copies nothing",
    "connect vendor git:../vendor#models",
  )
    .option("--strategy <id>", `when changes go out: ${strategies} (default: manual)`)
    .option("--exclude <pattern>", "paths not to synchronise (repeats)", repeated)
    .option("--no-gitignore", "also synchronise what .gitignore names")
    .action((name: string, target: string, flags: Flags) =>
      carryOut(
        {
          kind: "connect",
          project: project(),
          name,
          target,
          strategy: flags.strategy,
          exclude: flags.exclude,
          gitignore: flags.gitignore,
        },
        flags,
      ),
    );
  add("status [name]", "show the state of one connection, or of all", "status share --format json").action(
    (name: string | undefined, { format }: Flags) => {
      const connections = withProgress("Comparing", () => statusesIn(project(), true, name));
      if (format === "json") printJson({ version: 1, ...(name === undefined ? { connections } : connections[0]) });
      else
        stdout.write(
          (connections.length ? connections.flatMap(statusLines) : ["This folder has no connections."])
            .map((line) => `${printable(line)}\n`)
            .join(""),
        );
    },
  );
  const transfers = {
    push: "send the project's changes, after merging the target's",
    reload: "replace the target's models with the project's",
  };
  for (const kind of ["push", "reload"] as const) {
    add(`${kind} <name>`, transfers[kind], `${kind} share --yes`)
      .option("-y, --yes", kind === "push" ? "also delete from the target" : "do not ask")
      .action((name: string, flags: Flags) =>
        carryOut({ kind, project: project(), name, confirmed: flags.yes }, flags),
      );
  }
  add("pull <name>", "merge the target's changes into the project", "pull share")
    .option("-y, --yes", "go on even if that deletes most of the project")
    .addOption(
      new Option("--prefer <side>", "settle every conflict for the project (ours) or the target (theirs)").choices([
        "ours",
        "theirs",
      ]),
    )
    .action((name: string, flags: Flags) =>
      carryOut({ kind: "pull", project: project(), name, prefer: flags.prefer, confirmed: flags.yes }, flags),
    );
  add("restore <name> [id]", "put back the files of a backup, by default the newest", "restore share")
    .option("-o, --output <folder>", "write them into this folder instead")
    .action((name: string, backup: string | undefined, flags: Flags) =>
      carryOut({ kind: "restore", project: project(), name, backup, output: flags.output }, flags),
    );
  const others = {
    backups: `list what was deleted or overwritten in the last ${BACKUP_DAYS} days`,
    pause: "stop all pushes and pulls",
    resume: "let a paused connection go on",
    allow: "agree to a connection that came with the project",
    disconnect: "forget a connection; deletes nothing at either end",
  };
  for (const kind of Object.keys(others) as (keyof typeof others)[])
    add(`${kind} <name>`, others[kind], `${kind} share`).action((name: string, flags: Flags) =>
      carryOut({ kind, project: project(), name }, flags),
    );
  add("strategy <name> <id>", `choose when changes go out: ${strategies}`, "strategy share on-save").action(
    (name: string, strategy: string, flags: Flags) =>
      carryOut({ kind: "strategy", project: project(), name, strategy }, flags),
  );
}

async function carryOut(request: SyncRequest, flags: Flags): Promise<void> {
  const result = withProgress("Synchronising", () => perform(request));
  process.exitCode = result.status === "done" ? 0 : 1;
  if (flags.format === "json") return printJson({ version: 1, ...result });
  if (result.status === "done") {
    const lines = [result.message, ...(result.backups ?? []).flatMap(backupLines)];
    return stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));
  }
  tell(result.message);
  for (const line of "items" in result ? shortened(result.items) : []) stderr.write(`  ${printable(line)}\n`);
  if (result.status === "conflicts") tell("nothing was written; pull in the editor to settle them, or with --prefer");
  if (result.status !== "confirm" || (request.kind !== "push" && request.kind !== "pull" && request.kind !== "reload"))
    return;
  if (!process.stdin.isTTY || !stderr.isTTY) return tell("nothing was written; give --yes to go on");
  const terminal = createInterface({ input: process.stdin, output: stderr.terminal });
  const answer = await terminal.question("Go on? [y/N] ").catch(() => "");
  terminal.close();
  if (/^y/i.test(answer)) await carryOut({ ...request, confirmed: result.items }, flags);
}

function statusLines({
  name,
  target,
  strategy,
  state,
  equality,
  message,
  pending,
  incoming,
}: ConnectionStatus): string[] {
  const listed = (title: string, objects: readonly PendingObject[]): readonly string[] =>
    shortened(
      objects.map(
        ({ change, type, file, path }) => `${title}: ${type} ${[file, path].filter(Boolean).join(": ")} ${change}`,
      ),
    );
  const details = [
    ...(message === undefined ? [] : [message]),
    ...listed("to push", pending),
    ...listed("to pull", incoming),
  ];
  return [
    `${name} (${target}, ${strategy}): ${`${state}, ${equality}`.replaceAll("-", " ")}`,
    ...details.map((line) => `  ${line}`),
  ];
}

function backupLines({ id, time, end, files }: Backup): string[] {
  return [`${id}: from the ${end}, ${new Date(time).toLocaleString()}`, ...shortened(files).map((file) => `  ${file}`)];
}

function shortened(lines: readonly string[]): readonly string[] {
  return lines.length > MAX_LISTED ? [...lines.slice(0, MAX_LISTED), `and ${lines.length - MAX_LISTED} more`] : lines;
}
