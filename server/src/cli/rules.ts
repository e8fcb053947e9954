import type { Command } from "commander";
import { readTogether, sourceAt } from "../files/models/sources";
import { suggestedRules } from "../present/reports/suggested-rules";
import { inputOptions, withKnowledgeFlags, type CommonFlags } from "./options";
import { printJson } from "./output";

export function addRules(program: Command): void {
  const example = "modelmerge rules suggest mill.plant dairy.plant > suggested.json";
  const command = program
    .command("rules")
    .description("help to write the rules of a format")
    .addHelpText("after", `\nExample:\n  ${example}`)
    .command("suggest")
    .description("print what is inferred from some models, as rules to edit and to save as .modelmerge.json")
    .argument("<files...>");
  withKnowledgeFlags(command, example).action((files: string[], flags: CommonFlags) =>
    printJson(suggestedRules(readTogether(files.map(sourceAt), inputOptions(flags)))),
  );
}
