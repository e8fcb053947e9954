import type { Comparison } from "../diff/types";
import { opposite, type Side } from "../match/types";
import { present } from "../model/collections";
import type { ModelFile, ModelNode } from "../model/types";
import type { Decoded } from "../xml/encoding";
import { Builder } from "./build";
import type { Decisions } from "./decisions";
import { draftOf, isInResult } from "./mergers";
import { printFile } from "./print";
import { renumberCounters, renumberXmiIds } from "./renumber";
import { respell } from "./respell";
import type { Merged } from "./tree";

export interface ResultFile extends Decoded {
  readonly path: string;
  /** The name of the file that it is an edit of. */
  readonly name: string;
  readonly tree: Merged;
}

/** The files that the decisions lead to, as edits of the target's. A pure function of its arguments. */
export function write(comparison: Comparison, decisions: Decisions, wanted: Side = "ours"): ResultFile[] {
  const target = comparison.threeWay && isAsBase(comparison, wanted) ? opposite(wanted) : wanted;
  const draft = draftOf(comparison, decisions, target);
  const root = new Builder(draft, (difference) => isInResult(decisions, difference, target)).build(
    comparison.matching.root,
  );
  return root.children.map((tree) => {
    renumberCounters(tree, target);
    if (comparison.options.ignoreXmiIds) renumberXmiIds(tree, target);
    respell(comparison, tree);
    const { path, document } = present(tree.template.file);
    return { path, name: document.name, ...printFile(draft, tree), tree };
  });
}

/** A side that changed no byte has nothing to keep, so the other side's text stands, with its formatting. */
function isAsBase({ sides, matching }: Comparison, side: Side): boolean {
  const isSame = (a: ModelFile | undefined, b: ModelFile | undefined): boolean =>
    a?.document.text === b?.document.text &&
    JSON.stringify(a?.document.encoding) === JSON.stringify(b?.document.encoding);
  const isUnchanged = (file: ModelNode): boolean => isSame(matching.of(file).base?.file, matching.of(file)[side]?.file);
  return [sides.base, sides[side]].every(({ root }) => root.children.every(isUnchanged));
}
