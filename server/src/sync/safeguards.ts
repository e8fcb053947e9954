// What a sync would destroy at one end.
import { attempt } from "../base/errors";
import { isOfElement, subjectOf } from "../diff/subject";
import { contentChanges, type FileChange, type Files } from "../files/entry";
import { isModelEntry, mayBeModel } from "../files/models/documents";
import { findRules } from "../files/models/knowledge";
import { excluder } from "../files/models/recognise";
import { compareSets } from "../files/models/sets";
import type { Snapshot } from "../files/snapshot";
import type { ModelNode } from "../model/types";
import { nameOfElement } from "../present/reports/elements";
import { parseDocument } from "../syntax/parse";
import { parseXml } from "../syntax/xml/parse";

export interface Deletions {
  /** The elements and files that would go, by name. What only moves is not among them. */
  readonly items: readonly string[];
  /** More than half of the files, or of the models' text. */
  readonly isMost: boolean;
}

export function deletionsFrom(end: Snapshot, after: Files): Deletions {
  if (contentChanges(end.entries, after).every(({ before }) => !before)) return { items: [], isMost: false };
  const compared = attempt(() => compareSets({ ours: end, theirs: { ...end, entries: after } }).comparison);
  const gone = [...end.entries.keys()].filter((path) => !after.has(path));
  // Where a file is too broken to be compared, whole files are all that can be told.
  if (!compared) return { items: gone, isMost: 2 * gone.length > end.entries.size };
  const deleted = compared.differences.filter((one) => one.kind === "delete" && isOfElement(one)).map(subjectOf);
  const goneFiles = deleted.filter(({ kind }) => kind === "file").length;
  const all = compared.sides.base.root.children;
  return {
    items: deleted.map(nameOfElement),
    isMost: 2 * goneFiles > end.entries.size || 2 * modelTextIn(deleted) > modelTextIn(all),
  };
}

function modelTextIn(nodes: readonly ModelNode[]): number {
  const lengths = nodes.map(({ kind, xml, file }) =>
    !file || file.document.plain ? 0 : kind === "file" || !xml ? file.document.text.length : xml.end - xml.start,
  );
  return lengths.reduce((a, b) => a + b, 0);
}

/** A model that is empty, half written or has conflict markers must not pass to the other end, nor replace good XML. */
export function requireReadable(
  project: string,
  nameOf: (path: string) => string,
  changes: readonly FileChange[],
): void {
  const { rules } = findRules(undefined, [project]);
  const isIgnored = excluder("", rules?.ignore?.files ?? []);
  for (const { path, before, after } of changes) {
    if (!after || isIgnored(path) || !mayBeModel(path, rules)) continue;
    const isModel = isModelEntry({ folder: project, nameOf, entries: new Map([[path, after]]) }, path, rules);
    const old = isModel ? undefined : before?.read();
    if (isModel || (old && attempt(() => parseXml(path, old)))) parseDocument(nameOf(path), after.read());
  }
}
