import { dirname } from "node:path";
import { compareChecked } from "../checks/verify";
import { matchInputs } from "../diff/compare";
import type { Comparison } from "../diff/types";
import type { MatchOptions } from "../match/types";
import type { Criterion } from "../merge/mergers";
import { baseName } from "../model/metamodel";
import type { SourceFile } from "../model/read";
import { parseText, parseXml } from "../xml/parse";
import { localName, type XmlDocument } from "../xml/tree";
import { gatherKnowledge, type KnowledgeSources } from "./knowledge";

/** One version of a file. */
export interface Source {
  /** What messages call it. */
  readonly name: string;
  /** Where it is, or would be, on disk: rules and metamodels are looked for from there. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** Without a base, `ours` is the old version and `theirs` the new one. */
export interface Sources {
  readonly base?: Source | undefined;
  readonly ours: Source;
  readonly theirs: Source;
}

export interface OpenOptions extends MatchOptions, KnowledgeSources {
  readonly criterion?: Criterion | undefined;
}

/** Compares versions of one file, with the rules and metamodels that are at hand. */
export function openComparison(sources: Sources, options: OpenOptions = {}): Comparison {
  const parse = ({ name, bytes }: Source): XmlDocument => parseXml(name, bytes);
  const given = sources.base?.bytes.length ? parse(sources.base) : undefined;
  const [ours, theirs] = [parse(sources.ours), parse(sources.theirs)];
  const base = given ?? (sources.base && emptyLike(sources.base.name, ours));
  const located = [
    { document: ours, folder: dirname(sources.ours.path) },
    { document: theirs, folder: dirname(sources.theirs.path) },
  ];
  const { metamodels, rules, criterion, ...matchOptions } = options;
  const knowledge = gatherKnowledge(located, { metamodels, rules });
  const asSet = (document: XmlDocument): SourceFile[] => [{ path: baseName(sources.ours.path), document }];
  const inputs = { base: base && asSet(base), ours: asSet(ours), theirs: asSet(theirs) };
  return compareChecked(matchInputs(inputs, { ...matchOptions, ...knowledge }), criterion);
}

/** Where both sides added a file, git passes an empty base. It stands for a root with nothing in it. */
function emptyLike(name: string, { root, text, encoding }: XmlDocument): XmlDocument {
  const kept = root.attributes.filter(
    (one) => one.name.startsWith("xmlns") || (one.name.includes(":") && localName(one.name) === "type"),
  );
  const attributes = kept.map(({ start, end }) => ` ${text.slice(start, end)}`).join("");
  return parseText(name, { text: `<${root.name}${attributes}/>`, encoding });
}
