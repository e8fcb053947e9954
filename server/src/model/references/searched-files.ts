// Finds the nodes of some files by what their text holds. Each index is made when it is first needed.
import { lazily, obtain, present } from "../../base/collections";
import { FragmentIndex } from "../../syntax/xml/search/fragments";
import type { Spot } from "../../syntax/xml/search/spots";
import { hasBrokenWords, StepIndex } from "../../syntax/xml/search/steps";
import { WordIndex } from "../../syntax/xml/search/words";
import type { Table } from "../../syntax/xml/table";
import { nodeAround } from "../skipping";
import { documentOf, type ModelNode } from "../types";
import { mayHavePaths } from "./paths";

/** Searching the texts is cheaper than indexing them, for up to this many long ids. */
const MAX_SEARCHES = 12;

/** Any answer may have nodes too many. */
export class SearchedFiles {
  private readonly words = lazily(() => new WordIndex(tablesOf(this.files)));
  private readonly fragments = lazily(() => new FragmentIndex(tablesOf(this.files)));
  private readonly withPaths = lazily(() =>
    this.files.filter((file) => mayHavePaths(documentOf(file)) || hasBrokenWords(documentOf(file).text)),
  );
  private readonly steps = lazily(() => new StepIndex(tablesOf(this.withPaths())));
  private readonly single = new Map<ModelNode, SearchedFiles>();
  private readonly members = lazily(() => new Set(this.files));
  private searches = 0;

  constructor(readonly files: readonly ModelNode[]) {}

  has(file: ModelNode): boolean {
    return this.members().has(file);
  }

  /** Those with a text in a value. */
  holding(text: string): ModelNode[] {
    if (++this.searches > MAX_SEARCHES || !/^[\w-]{22,}$/.test(text)) {
      this.searches = Infinity;
      return nodesAt(this.files, this.words().holding(text));
    }
    const spots: Spot[] = [];
    tablesOf(this.files).forEach(({ text: all }, table) => {
      for (let offset = all.indexOf(text); offset >= 0; offset = all.indexOf(text, offset + 1))
        spots.push({ table, offset });
    });
    return nodesAt(this.files, spots);
  }

  /** As `holding`, within one of the files. */
  holdingIn(file: ModelNode, text: string): ModelNode[] {
    return (this.files.length === 1 ? this : obtain(this.single, file, () => new SearchedFiles([file]))).holding(text);
  }

  /** Those with an id after a `#`. */
  linkingTo(id: string): ModelNode[] {
    return nodesAt(this.files, this.fragments().linksTo(id));
  }

  /** Those with a name as a step of a path. */
  passing(name: string): ModelNode[] {
    return nodesAt(this.withPaths(), this.steps().passing(name));
  }

  /** Those with a reference that no word may lead to. `leadsOut` tells from one of them that all with its link may be left out. */
  unnamed(leadsOut: (holder: ModelNode, link: string) => boolean): ModelNode[] {
    return [...this.steps().unnamed].flatMap(([key, spots]) => {
      const link = key.slice(key.indexOf(" ") + 1);
      const isOutside = link !== "" && nodesAt(this.withPaths(), spots.slice(0, 1)).some((one) => leadsOut(one, link));
      return isOutside ? [] : nodesAt(this.withPaths(), spots);
    });
  }
}

function tablesOf(files: readonly ModelNode[]): Table[] {
  return files.map((file) => present(documentOf(file).table));
}

function nodesAt(files: readonly ModelNode[], spots: readonly Spot[]): ModelNode[] {
  return [...new Set(spots.map(({ table, offset }) => nodeAround(present(files[table]), offset)))];
}
