import { InvalidArgumentError, Option, type Command } from "commander";
import { documentOfListing } from "../present/reports/document";
import { htmlOf } from "../present/reports/html";
import { comparisonJsonText } from "../present/reports/json";
import { listingOf, parseSortKeys, type SortKey } from "../present/reports/listing";
import { markdownOf } from "../present/reports/markdown";
import { pictureBlocks, tableBlocks } from "../present/reports/pictures";
import { comparisonText } from "../present/reports/text";
import { compareInputs, requireArguments } from "./inputs";
import { inputOptions, withCommonFlags, type CommonFlags } from "./options";
import { colorsFor } from "./output";
import { stdout } from "./streams";

interface Flags extends Omit<CommonFlags, "format"> {
  readonly format: "text" | "json" | "markdown" | "html";
  readonly base?: string;
  readonly color: string;
  readonly sort?: SortKey[];
  readonly showIgnored?: boolean;
  readonly differences?: boolean;
}

export function addDiff(program: Command): void {
  const command = program
    .command("diff")
    .description("list the changes between two models; exits 1 if there are any")
    .argument("[old]", "the old model, a file or a folder; with --base, ours")
    .argument("[new]", "the new model; with --base, theirs")
    .option("--base <model>", "their common ancestor; with --git, a revision")
    .option("--sort <keys>", "any of class, class=A/B, feature=PATH, name and label, with commas between", sortKeys)
    .option("--differences", "open each change to its differences")
    .option("--show-ignored", "also list what the rules ignore")
    .addOption(new Option("--color <when>", "colour the text").choices(["auto", "always", "never"]).default("auto"));
  const example =
    "modelmerge diff old/shop.ecore new/shop.ecore\n  modelmerge diff --git main..feature models --format markdown";
  withCommonFlags(command, example, "markdown", "html").action(() => {
    const flags = command.opts<Flags>();
    const common = { ...flags, format: "text" } as const;
    requireArguments(command, common);
    const paths = [...command.args, ...(flags.git === undefined && flags.base !== undefined ? [flags.base] : [])];
    const title = flags.git === undefined ? command.args.join(" → ") : [flags.git, ...command.args].join(" ");
    const { comparison } = compareInputs(common, {
      paths,
      base: flags.base,
      options: inputOptions(common),
      readOnly: true,
    });
    const listing = listingOf(comparison, flags.sort, flags.showIgnored);
    const writers = {
      text: () => comparisonText(listing, colorsFor(stdout, flags.color), flags.differences),
      markdown: () => markdownOf([...documentOfListing(listing, title, flags.differences), ...tableBlocks(comparison)]),
      html: () =>
        htmlOf([...documentOfListing(listing, title, flags.differences), ...pictureBlocks(comparison)], title),
    };
    if (flags.format === "json") for (const piece of comparisonJsonText(listing)) stdout.write(piece);
    else stdout.write(writers[flags.format]());
    process.exitCode = listing.differences.length ? 1 : 0;
  });
}

function sortKeys(text: string): SortKey[] {
  const keys = parseSortKeys(text);
  if (!keys) throw new InvalidArgumentError("The keys are class, class=A/B, feature=PATH, name and label.");
  return keys;
}
