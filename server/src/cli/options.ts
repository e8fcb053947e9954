import { resolve } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { JavaTypeCache } from "../analysis/java-type-cache";
import type { InputOptions } from "../files/models/sources";
import { DEFAULT_CACHE_SIZE, DEFAULT_THRESHOLD } from "../match/similarity";
import { SIMILARITY_KINDS, type MatchOptions } from "../match/types";
import { tuneV8ForLongRun } from "./tuning";

export interface CommonFlags {
  readonly metamodel?: string[];
  readonly rules?: string;
  readonly format: "text" | "json";
  readonly ignoreXmiIds?: boolean;
  readonly ignoreIdAttributes?: boolean;
  readonly threshold?: number;
  readonly cacheSize?: MatchOptions["cacheSizes"];
  readonly git?: string;
  readonly follow?: boolean;
  readonly java?: boolean;
  readonly cache?: string[];
  readonly element?: string[];
  readonly uri?: Record<string, string>;
  readonly migrate?: boolean;
}

export function repeated(value: string, known: string[] = []): string[] {
  return [...known, value];
}

export function withKnowledgeFlags(command: Command, example: string): Command {
  return command
    .option("--metamodel <path>", "an .ecore or .xsd file, or a folder of them (repeats)", repeated)
    .option("--rules <file>", "a rules file (default: the nearest .modelmerge.json)")
    .addHelpText("after", `\nExample:\n  ${example}`);
}

export function formatOption(...more: string[]): Option {
  return new Option("--format <format>", "the form of the report").choices(["text", "json", ...more]).default("text");
}

export function layoutOption(): Option {
  const help = "who wins where both sides changed the same layout (default: as the rules say, else ask)";
  return new Option("--layout <side>", help).choices(["ours", "theirs", "ask"]);
}

export function withCommonFlags(command: Command, example: string, ...formats: string[]): Command {
  return withKnowledgeFlags(command, example)
    .addOption(formatOption(...formats))
    .option("--git <range>", "take the models from revisions, such as main..feature; the only argument is then a path")
    .option("--follow", "take in the files that the given ones refer to")
    .option("--java", "in folders and revisions, compare .java files by their elements, not by line")
    .option(
      "--cache <folder>",
      "keep the resolved types of Java here; further folders are only read (repeats)",
      repeated,
    )
    .option("--element <path>", "only this element; repeat for another in the second model, and in the base", repeated)
    .option("--uri <prefix=path>", "where URIs such as pathmap://LIB/ lead (repeats)", uri)
    .option("--no-migrate", "do not bring versions of a metamodel to the newest first")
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

export function inputOptions(flags: CommonFlags): InputOptions {
  const { metamodel, rules, ignoreXmiIds, ignoreIdAttributes, threshold, cacheSize } = flags;
  return {
    metamodels: metamodel,
    rules,
    ignoreXmiIds,
    ignoreIdAttributes,
    threshold,
    cacheSizes: cacheSize,
    elements: flags.element,
    uris: flags.uri,
    migrate: flags.migrate,
    java: flags.java,
    beforeLongRun: tuneV8ForLongRun,
    typeCache: flags.cache && new JavaTypeCache(flags.cache),
  };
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

function uri(text: string, known: CommonFlags["uri"]): CommonFlags["uri"] {
  const cut = text.indexOf("=");
  if (cut < 1) throw new InvalidArgumentError("Give the start of a URI, an equals sign and a path.");
  return { ...known, [text.slice(0, cut)]: resolve(text.slice(cut + 1)) };
}
