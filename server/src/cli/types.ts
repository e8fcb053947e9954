import type { Command } from "commander";
import { declarationsOf } from "../evolve/objects/declarations";
import { metamodelFilesAt } from "../files/models/knowledge";
import { virtualVersionsAt } from "../files/models/metamodel-versions";
import { repeated, withKnowledgeFlags } from "./options";
import { emit } from "./output";

interface Flags {
  readonly rules?: string;
  readonly metamodel?: string[];
  readonly mapping?: string[];
  readonly output?: string;
}

export function addTypes(program: Command): void {
  const command = program
    .command("types")
    .description("write TypeScript declarations for one view over several versions of a metamodel")
    .argument("<versions...>", "an .ecore file or a folder for each, the oldest first")
    .option("--mapping <file>", "a mapping from one version to the next (repeats, in order)", repeated)
    .option("-o, --output <file>", "where to write (default: standard output)");
  withKnowledgeFlags(command, "modelmerge types v1.ecore v2.ecore v3.ecore -o library.d.ts").action(
    (paths: string[], flags: Flags) => {
      const versions = virtualVersionsAt(
        paths.map((path) => [path, ...(flags.metamodel ?? [])]),
        flags.mapping ?? [],
        flags.rules,
      );
      const spared = [
        ...metamodelFilesAt([...paths, ...(flags.metamodel ?? [])]),
        ...(flags.mapping ?? []),
        flags.rules,
      ];
      emit(Buffer.from(declarationsOf(versions)), flags.output, { spared });
    },
  );
}
