import { basename, dirname, join } from "node:path";
import type { Command } from "commander";
import { present } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { baseName } from "../base/paths";
import { findFaults, isError } from "../checks/checks";
import type { Fault } from "../checks/fault";
import { guessesIn, type Derived } from "../evolve/derive";
import { MetamodelVersion } from "../evolve/metamodel-version";
import { migrate, usesAny, type Migration } from "../evolve/migrate";
import { isFolder, readBytes, withheldAt } from "../files/disk";
import { entryOf, type Entry } from "../files/entry";
import { findRules, metamodelFilesAt } from "../files/models/knowledge";
import { locatorFrom, type MetamodelPaths } from "../files/models/metamodel-versions";
import { isModelFile, mayMatter } from "../files/models/recognise";
import { snapshotOf, type Snapshot } from "../files/snapshot";
import { changesIn, saveInto } from "../files/transaction";
import type { Rules } from "../knowledge/rules";
import { readModels } from "../model/read/read";
import { documentOf, type SourceFile } from "../model/types";
import { decode, encode } from "../syntax/encoding";
import { parseXml } from "../syntax/xml/parse";
import type { XmlDocument } from "../syntax/xml/tree";
import { derivedBy, questionOf } from "./evolve";
import { formatOption, repeated, withKnowledgeFlags } from "./options";
import { emit, printJson, requireSpared, tell } from "./output";
import { withProgress } from "./progress";
import { stderr, stdout } from "./streams";

interface Flags extends MetamodelPaths {
  readonly rules?: string;
  readonly metamodel?: string[];
  readonly allowLoss?: boolean;
  readonly format: "text" | "json";
  readonly output?: string;
}

export function addMigrate(program: Command): void {
  const command = program
    .command("migrate")
    .description("rewrite instances for another metamodel; exits 1, with nothing written, if values would be lost")
    .argument("<model>", "a file or a folder")
    .requiredOption("--from <path>", "an .ecore file of the old version, or a folder of them (repeats)", repeated)
    .requiredOption("--to <path>", "the same for the new version (repeats)", repeated)
    .option("--mapping <file>", "a mapping that `evolve` saved, or that you wrote")
    .option("--allow-loss", "write the result even so")
    .option("-o, --output <path>", "the file or folder to write (default: standard output)")
    .addOption(formatOption());
  withKnowledgeFlags(
    command,
    "modelmerge migrate orders.xmi --from v1/shop.ecore --to v2/shop.ecore -o orders.xmi",
  ).action((path: string, flags: Flags) => {
    const snapshot = isFolder(path) ? snapshotOf(path) : undefined;
    const { output } = flags;
    if (snapshot && (output === undefined || output === "-"))
      throw new InputError("--output", "the result is a folder, so name one to write it to");
    const folder = snapshot ? path : dirname(path);
    const derived = derivedBy(flags, [folder, ...flags.to.map((one) => dirname(one))]);
    const { translation } = derived;
    const { rules } = findRules(flags.rules, [folder]);
    const files = snapshot
      ? modelsIn(snapshot, translation.from, rules)
      : [{ path: basename(path), document: parseXml(path, readBytes(path)) }];
    if (!files.some(({ document }) => usesAny(document, translation.from) || usesAny(document, translation.to)))
      throw new InputError(path, `no model here uses the metamodel ${translation.from.packages[0]?.nsUri ?? ""}`);
    const target = output === undefined || output === "-" ? folder : snapshot ? output : dirname(output);
    const migration = withProgress("Migrating", () =>
      migrate(files, translation, { rules, locate: locatorFrom(target) }),
    );
    const isWritten = migration.losses.length === 0 || flags.allowLoss === true;
    const bytesOf = ({ document }: SourceFile): Uint8Array => encode(document.text, document.encoding);
    const spared = [
      ...metamodelFilesAt([...flags.from, ...flags.to, ...(flags.metamodel ?? [])]),
      flags.mapping,
      flags.rules,
    ];
    if (isWritten && snapshot) {
      const entries = migration.files.map((file): [string, Entry] => {
        const { mode, withheld } = present(snapshot.entries.get(file.path));
        return [file.path, entryOf(bytesOf(file), mode, withheld)];
      });
      const changes = changesIn(target, new Map([...snapshot.entries, ...entries]));
      requireSpared(
        changes.map((change) => join(target, change.path)),
        spared,
      );
      saveInto(target, changes);
    } else if (isWritten) emit(bytesOf(present(migration.files[0])), output, { spared, withheld: withheldAt([path]) });
    report(derived, migration, isWritten ? warningsOf(derived, files, migration) : [], isWritten, flags);
    process.exitCode = isWritten ? 0 : 1;
  });
}

/** The instances, and the other models, whose references into them may have to follow. */
function modelsIn(snapshot: Snapshot, metamodel: MetamodelVersion, rules: Rules | undefined): SourceFile[] {
  return [...snapshot.entries].flatMap(([path, entry]) => {
    if (entry.mode === "link" || !mayMatter(baseName(path)) || /\.ecore$/i.test(path)) return [];
    const bytes = entry.read();
    const text = attempt(() => decode(path, bytes).text) ?? Buffer.from(bytes).toString("latin1");
    const read = (): XmlDocument => parseXml(snapshot.nameOf(path), bytes);
    const isInstance = metamodel.packages.some(({ nsUri }) => text.includes(nsUri) && /xmlns[^=\s]*\s*=/.test(text));
    const document = isInstance ? read() : isModelFile(snapshot.nameOf(path), rules) ? attempt(read) : undefined;
    return document ? [{ path, document }] : [];
  });
}

/** The guesses that were used, and the errors that the result has and the input had not. */
function warningsOf(derived: Derived, files: readonly SourceFile[], migration: Migration): string[] {
  const { translation } = derived;
  const faultsIn = (some: readonly SourceFile[], { metamodels }: MetamodelVersion): Fault[] =>
    findFaults(present(readModels([some], { metamodels, uris: {} }).sides[0])).filter(isError);
  const known = new Set(faultsIn(files, translation.from).map(({ check, subject }) => `${check} ${subject}`));
  const faults = faultsIn(migration.files, translation.to).filter(
    ({ check, subject }) => !known.has(`${check} ${subject}`),
  );
  return [
    ...guessesIn(derived, files),
    ...faults.slice(0, 20).map(({ node, problem }) => `${documentOf(node).name}: in the result, ${problem}`),
  ];
}

function report(
  { unmapped }: Derived,
  { losses }: Migration,
  warnings: readonly string[],
  isWritten: boolean,
  { format, output }: Flags,
): void {
  if (format === "json") {
    const lost = losses.map(({ file, position, reason }) => ({ file, ...position, message: reason }));
    return printJson(
      { version: 1, written: isWritten, losses: lost, warnings },
      isWritten && (output ?? "-") === "-" ? stderr : stdout,
    );
  }
  for (const { message } of losses) tell(message);
  for (const warning of warnings) tell(`warning: ${warning}`);
  if (isWritten) return;
  for (const [old, candidates] of unmapped) if (candidates.length) tell(questionOf(old, candidates));
  tell(`nothing was written; map these with rules or --mapping, or give --allow-loss`);
}
