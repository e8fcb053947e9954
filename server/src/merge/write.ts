// Runs the steps from decisions to text: draft, build, mend, respell, print.
import { obtain, present } from "../base/collections";
import type { Comparison, Difference } from "../diff/types";
import { opposite, VERSIONS, type Match, type Side } from "../match/types";
import { rootsOf } from "../model/references/resolver";
import { documentOf, type ModelNode } from "../model/types";
import type { Decoded } from "../syntax/encoding";
import type { XmlDocument } from "../syntax/xml/tree";
import { Builder } from "./build";
import type { Decisions } from "./decisions";
import { moveCompanions } from "./mend/companions";
import { joinJavaPackages } from "./mend/java-packages";
import { attachLines } from "./mend/lines";
import { mendOrder } from "./mend/order";
import { draftOf, isInResult } from "./mergers";
import { pathsOf } from "./place-files";
import { renumberCounters, renumberXmiIds } from "./references/renumber";
import { respell } from "./references/respell";
import { printJava } from "./text/java/print";
import { printJson } from "./text/json/print";
import { printFile } from "./text/print";
import { slotsOf, textOf, type Merged } from "./tree";

export interface ResultFile extends Decoded {
  readonly path: string;
  /** The name of the file that it is an edit of. */
  readonly name: string;
  readonly tree: Merged;
  /** For a file that is no model: the version that it is taken from, or is an edit of. */
  readonly plain?: XmlDocument;
}

/** The files that the decisions lead to, as edits of the target's. A pure function of its arguments. */
export function write(comparison: Comparison, decisions: Decisions, wanted: Side = "ours"): ResultFile[] {
  const isOn = (difference: Difference): boolean => isInResult(decisions, difference, wanted);
  const builders = new Map<Side, Builder>();
  const builderFor = (side: Side): Builder =>
    obtain(builders, side, () => new Builder(draftOf(comparison, decisions, isOn, side), isOn));
  const built = builderFor(wanted)
    .files()
    .flatMap((match) => {
      const builder = builderFor(targetOf(comparison, match, wanted));
      const { draft } = builder;
      const tree = builder.build(match);
      const move = draft.paths.get(match);
      const versions = move ? [draft.pick(move, tree.version)] : [tree.version, ...VERSIONS];
      return isLeftEmpty(tree) ? [] : [{ draft, tree, sources: versions.flatMap((version) => match[version] ?? []) }];
    });
  const paths = pathsOf(comparison.matching, built);
  const files = joinJavaPackages(
    comparison,
    built.map(({ draft, tree }, at) => ({ draft, tree, path: present(paths[at]) })),
  );
  moveCompanions(
    comparison.matching,
    files.map(({ tree }) => tree),
  );
  for (const { tree, draft } of files) {
    mendOrder(tree, comparison.matching);
    attachLines(tree, comparison.matching);
    renumberCounters(tree, draft.target);
    if (comparison.options.ignoreXmiIds) renumberXmiIds(tree, draft.target);
  }
  respell(comparison, files);
  return files.map(({ draft, tree, path }) => {
    const { name, plain, syntax } = documentOf(tree.template);
    const printed = plain
      ? plainResult(tree)
      : syntax === "json"
        ? printJson(tree)
        : syntax === "java"
          ? printJava(tree)
          : printFile(draft, tree);
    return { path, name, tree, ...printed };
  });
}

/** A side that lacks a file, or changed no byte of it, has nothing to keep, so the other side's text stands. */
function targetOf({ threeWay }: Comparison, file: Match, wanted: Side): Side {
  const [base, own, other] = [file.base, file[wanted], file[opposite(wanted)]].map((node) => node && documentOf(node));
  const isAsBase =
    threeWay && own?.text === base?.text && JSON.stringify(own?.encoding) === JSON.stringify(base?.encoding);
  return other && (!own || isAsBase) ? opposite(wanted) : wanted;
}

/** In a set, a file whose last root has gone goes too, unless a version has it so. */
function isLeftEmpty(tree: Merged): boolean {
  const isEmpty = (file: ModelNode | undefined): boolean =>
    file !== undefined && rootsOf(file, (node) => node).length === 0;
  return (
    present(tree.template.file).inSet &&
    rootsOf(tree, ({ template }) => template).length === 0 &&
    !VERSIONS.some((version) => isEmpty(tree.match[version]))
  );
}

function plainResult(tree: Merged): Decoded & Pick<ResultFile, "plain"> {
  const root = present(tree.children[0]);
  const [slot] = slotsOf(root);
  const emptied = VERSIONS.map((version) => root.match[version]).find((node) => node?.slots.length === 0);
  const plain = documentOf(slot?.from ?? emptied ?? root.template);
  return { text: slot ? textOf(slot) : "", encoding: plain.encoding, plain };
}
