// The models that pictures are drawn from: the compared versions, and the text of a result read back.
import { lazily, present } from "../../base/collections";
import type { Comparison } from "../../diff/types";
import { VERSIONS, type Match, type Side, type Version } from "../../match/types";
import { openConflicts, prefer, type Decisions } from "../../merge/decisions";
import { write, type ResultFile } from "../../merge/write";
import { WrittenNodes } from "../../merge/written-nodes";
import type { Trace } from "../../model/feature-paths";
import { outsideTarget } from "../../model/outside";
import { fileOf, type ModelNode } from "../../model/types";
import { parseDecoded } from "../../syntax/parse";
import type { Source } from "./picture";

export function versionSources({ matching, sides }: Comparison): Readonly<Record<Version, Source>> {
  const roots = new Set(VERSIONS.map((version) => sides[version].root));
  const sourceOf = (panel: Version): Source => ({
    panel,
    trace: { outside: outsideTarget },
    nodeOf: (match) => match[panel],
    matchOf: (node) => (roots.has(fileOf(node).parent ?? node) ? matching.of(node) : undefined),
  });
  const base = sourceOf("base");
  return { base, ours: sides.ours === sides.base ? base : sourceOf("ours"), theirs: sourceOf("theirs") };
}

/** Reads results back. Only the files that a picture needs are read, and only when their text has changed. */
export class Results {
  private written?: { readonly decisions: Decisions; readonly files: readonly ResultFile[] };
  private last?: { readonly files: readonly ResultFile[]; readonly source: Source };

  constructor(
    private readonly comparison: Comparison,
    private readonly target: Side,
    private readonly inputs: Source,
  ) {}

  /** Save would write both halves of an open conflict. This has ours. */
  sourceFor(decisions: Decisions, wanted: ReadonlySet<Match>): Source {
    const { comparison, target } = this;
    if (this.written?.decisions !== decisions) {
      const settled = openConflicts(comparison, decisions).length ? prefer(comparison, decisions, "ours") : decisions;
      this.written = { decisions, files: write(comparison, settled, target) };
    }
    const files = this.written.files.filter(({ plain, tree }) => !plain && wanted.has(tree.match));
    const isAsBefore = (before: readonly ResultFile[]): boolean =>
      before.length === files.length &&
      before.every(({ tree, text }, at) => tree.match === files[at]?.tree.match && text === files[at].text);
    if (!this.last || !isAsBefore(this.last.files)) this.last = { files, source: this.read(files) };
    return this.last.source;
  }

  private read(files: readonly ResultFile[]): Source {
    const sources = files.map((file) => ({ path: file.path, document: parseDecoded(file.name, file) }));
    const { root } = this.comparison.readAlike(sources);
    const written = new WrittenNodes(root, files);
    const isOwn = (node: ModelNode): boolean => fileOf(node).parent === root;
    const nodes = new Map<Match, ModelNode>();
    const indexAll = lazily(() => {
      for (const pending = [root]; pending.length;)
        for (const [child, merged] of written.under(present(pending.pop())))
          if (merged) {
            nodes.set(merged.match, child);
            pending.push(child);
          }
      return nodes;
    });
    /** Most elements are under the parent that some version gives them, which spares a walk through all. */
    const nodeOf = (match: Match, depth = 0): ModelNode | undefined => {
      if (match === this.comparison.matching.root) return root;
      const above = (match[this.target] ?? match.theirs ?? match.ours)?.parent;
      const parent = !nodes.has(match) && above && depth < 200 && nodeOf(this.comparison.matching.of(above), depth + 1);
      for (const [child, merged] of parent ? written.under(parent) : []) if (merged) nodes.set(merged.match, child);
      return nodes.get(match) ?? indexAll().get(match);
    };
    const outside: Trace["outside"] = (holder, value) => {
      const match = value.text.includes("#") && isOwn(holder) ? written.mergedOf(holder)?.match : undefined;
      if (!match) return outsideTarget(holder, value);
      for (const node of [match[this.target], match.theirs, match.ours, match.base]) {
        const same = node?.slots.flatMap(({ values }) => values ?? []).find(({ text }) => text === value.text);
        const target = node && same && (same.target ?? outsideTarget(node, same));
        if (target) return target;
      }
      return undefined;
    };
    return {
      panel: "result",
      trace: { outside },
      nodeOf,
      matchOf: (node) => (isOwn(node) ? written.mergedOf(node)?.match : this.inputs.matchOf(node)),
    };
  }
}
