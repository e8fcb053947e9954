import { existsSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../base/errors";
import { isFolder, readStart } from "../files/disk";
import { HEAD_BYTES } from "../files/models/recognise";
import { readTogether, sourceAt } from "../files/models/sources";
import { filesUnder } from "../files/walk";
import { suggestedRules } from "../present/reports/suggested-rules";
import { inputOptions, withKnowledgeFlags, type CommonFlags } from "./options";
import { emit, jsonText } from "./output";

export function addRules(program: Command): void {
  const example = "modelmerge rules suggest models -o .modelmerge.json";
  const command = program
    .command("rules")
    .description("help to write the rules of a format")
    .addHelpText("after", `\nExample:\n  ${example}`)
    .command("suggest")
    .description("print what is inferred from some models, as rules to edit and to save as .modelmerge.json")
    .argument("<paths...>", "files, or folders to search for XML")
    .option("-o, --output <file>", "a new file to write (default: standard output)");
  withKnowledgeFlags(command, example).action((paths: string[], flags: CommonFlags & { readonly output?: string }) => {
    const { output } = flags;
    if (output !== undefined && existsSync(output))
      throw new InputError(output, "this file exists; write to another, and copy what you need from there");
    const files = paths.flatMap((path) => (isFolder(path) ? xmlFilesUnder(path) : [path]));
    emit(Buffer.from(jsonText(suggestedRules(readTogether(files.map(sourceAt), inputOptions(flags))))), output);
  });
}

function xmlFilesUnder(folder: string): string[] {
  // A byte-order mark, and the zeros of UTF-16, may come first.
  const startsAsXml = (path: string): boolean =>
    /^[\s\0\xEF\xBB\xBF\xFE\xFF]*</.test(readStart(path, HEAD_BYTES).toString("latin1"));
  const files = [...filesUnder(folder)].filter((path) => !path.endsWith(".project") && startsAsXml(path));
  if (files.length === 0) throw new InputError(folder, "this folder has no XML files");
  return files;
}
