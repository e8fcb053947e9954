import { InvalidArgumentError, Option, type Command } from "commander";
import { DEFAULT_CACHE_SIZE, DEFAULT_THRESHOLD } from "../match/similarity";
import { SIMILARITY_KINDS, type MatchOptions } from "../match/types";
import { readBytes } from "../workspace/files";
import type { OpenOptions, Source } from "../workspace/open";

export interface CommonFlags {
  readonly metamodel?: string[];
  readonly rules?: string;
  readonly format: "text" | "json";
  readonly ignoreXmiIds?: boolean;
  readonly ignoreIdAttributes?: boolean;
  readonly threshold?: number;
  readonly cacheSize?: MatchOptions["cacheSizes"];
}

export function repeated(value: string, known: string[] = []): string[] {
  return [...known, value];
}

export function withKnowledgeFlags(command: Command, example: string): Command {
  return command
    .option("--metamodel <path>", "an .ecore file, or a folder of them (repeats)", repeated)
    .option("--rules <file>", "a rules file (default: the nearest .modelmerge.json)")
    .addHelpText("after", `\nExample:\n  ${example}`);
}

export function withCommonFlags(command: Command, example: string): Command {
  return withKnowledgeFlags(command, example)
    .addOption(new Option("--format <format>", "the form of the report").choices(["text", "json"]).default("text"))
    .option("--ignore-xmi-ids", "do not match or compare by xmi:id")
    .option("--ignore-id-attributes", "do not match by id attributes")
    .option(
      "--threshold <number>",
      `the least similarity for a match, 0 to 1 (default: ${DEFAULT_THRESHOLD})`,
      threshold,
    )
    .option(
      "--cache-size <[kind=]entries>",
      `the size of the ${SIMILARITY_KINDS.join(", ")} similarity caches (repeats; default: ${DEFAULT_CACHE_SIZE})`,
      cacheSize,
    );
}

export function openOptions(flags: CommonFlags): OpenOptions {
  const { metamodel, rules, ignoreXmiIds, ignoreIdAttributes, threshold, cacheSize } = flags;
  return { metamodels: metamodel, rules, ignoreXmiIds, ignoreIdAttributes, threshold, cacheSizes: cacheSize };
}

export function sourceAt(path: string): Source {
  return { name: path, path, bytes: readBytes(path) };
}

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

function threshold(text: string): number {
  const number = Number(text);
  if (!text.trim() || !(number >= 0 && number <= 1)) throw new InvalidArgumentError("Give a number from 0 to 1.");
  return number;
}

function cacheSize(text: string, known: CommonFlags["cacheSize"]): CommonFlags["cacheSize"] {
  const [size = "", name] = text.split("=").reverse();
  const kinds = SIMILARITY_KINDS.filter((kind) => name === undefined || kind === name);
  if (kinds.length === 0) throw new InvalidArgumentError(`The kinds are ${SIMILARITY_KINDS.join(", ")}.`);
  return { ...known, ...Object.fromEntries(kinds.map((kind) => [kind, positiveInteger(size)])) };
}
