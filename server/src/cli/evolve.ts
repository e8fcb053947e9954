import { dirname } from "node:path";
import type { Command } from "commander";
import { isDefined } from "../base/collections";
import { count } from "../base/words";
import { evolutionOf, type Evolution } from "../evolve/changes";
import type { Derived } from "../evolve/derive";
import { isFolder, writeBytes } from "../files/disk";
import { findRules, metamodelFilesAt } from "../files/models/knowledge";
import { deriveAt, type MetamodelPaths } from "../files/models/metamodel-versions";
import type { MetaElement } from "../knowledge/metamodel";
import { printable, type Colors } from "../present/reports/text";
import { formatOption, repeated, withKnowledgeFlags } from "./options";
import { colorsFor, printJson, requireSpared } from "./output";
import { withProgress } from "./progress";
import { stdout } from "./streams";

interface Flags {
  readonly from?: string[];
  readonly to?: string[];
  readonly rules?: string;
  readonly metamodel?: string[];
  readonly mapping?: string;
  readonly format: "text" | "json";
  readonly output?: string;
}

export function addEvolve(program: Command): void {
  const command = program
    .command("evolve")
    .description("compare two versions of a metamodel; exits 1 while something of the old one is unmapped")
    .argument("[old]", "an .ecore file, or a folder of them")
    .argument("[new]")
    .option("--from <path>", "a further file of the old version (repeats)", repeated)
    .option("--to <path>", "a further file of the new version (repeats)", repeated)
    .option("--mapping <file>", "a mapping to start from")
    .option("-o, --output <file>", "where to save the mapping")
    .addOption(formatOption());
  withKnowledgeFlags(command, "modelmerge evolve v1/shop.ecore v2/shop.ecore -o mapping.json").action(
    (old: string | undefined, now: string | undefined, flags: Flags) => {
      const [from = [], to = []] = [
        [old, ...(flags.from ?? [])],
        [now, ...(flags.to ?? [])],
      ].map((paths) => paths.filter(isDefined));
      if (from.length === 0 || to.length === 0) command.error("error: give the old and the new metamodel");
      const derived = derivedBy(
        { ...flags, from, to },
        [...to, ...from].map((path) => (isFolder(path) ? path : dirname(path))),
      );
      const { mapping } = derived.translation;
      const changes = evolutionOf(derived);
      const unmapped = [...derived.unmapped].map(([{ id }, candidates]) => ({
        element: id,
        candidates: candidates.map((one) => one.id),
      }));
      if (flags.output !== undefined) {
        requireSpared([flags.output], [...metamodelFilesAt([...from, ...to, ...(flags.metamodel ?? [])]), flags.rules]);
        writeBytes(flags.output, `${JSON.stringify(mapping, undefined, 2)}\n`);
      }
      if (flags.format === "json") printJson({ version: 1, changes, unmapped, mapping });
      else stdout.write(evolutionText(changes, derived, colorsFor(stdout)));
      process.exitCode = unmapped.length ? 1 : 0;
    },
  );
}

/** `--metamodel` names what both versions need. */
export function derivedBy(
  flags: MetamodelPaths & Pick<Flags, "rules" | "metamodel">,
  folders: readonly string[],
): Derived {
  const shared = flags.metamodel ?? [];
  const paths = { from: [...flags.from, ...shared], to: [...flags.to, ...shared], mapping: flags.mapping };
  return withProgress("Comparing the metamodels", () =>
    deriveAt(paths, findRules(flags.rules, [...folders, "."]).rules),
  );
}

export function questionOf({ id }: MetaElement, candidates: readonly MetaElement[]): string {
  const [first] = candidates;
  const rule = first && JSON.stringify({ old: id.replaceAll(".", "/"), new: first.id.replaceAll(".", "/") });
  return first
    ? `${id} could be ${candidates.map(({ name }) => name).join(" or ")}; if so, add a map rule such as ${rule}`
    : id;
}

function evolutionText(changes: readonly Evolution[], { unmapped }: Derived, colors: Colors): string {
  const breaking = changes.filter((change) => change.breaking).length;
  return [
    ...changes.map(
      ({ breaking: breaks, message, doubtful }) =>
        `${breaks ? colors.red("breaks") : colors.dim("safe  ")} ${printable(message)}${doubtful ? colors.dim(" (a guess)") : ""}`,
    ),
    ...(unmapped.size
      ? ["", colors.bold("Unmapped:"), ...[...unmapped].map((entry) => `  ${printable(questionOf(...entry))}`)]
      : []),
    ...(changes.length ? [""] : []),
    `${count(changes.length, "change")}, ${breaking} breaking, ${unmapped.size || "nothing"} unmapped`,
    "",
  ].join("\n");
}
