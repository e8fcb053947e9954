// The part of a report that lists differences by element, with tables of old and new values.
import { groupBy, obtain, present } from "../../base/collections";
import { featureIn } from "../../diff/detect/classify";
import { isOfElement, subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import { SIDES } from "../../match/types";
import { typeLabelOf } from "../../model/names";
import { contentOf, type ModelNode } from "../../model/types";
import { describe } from "../sentences";
import type { Block } from "./blocks";
import type { Listing } from "./listing";
import { placeOf } from "./text";

const MAX_CELL = 1000;

/** For each side: its unmatched elements, its moves, and what changed in each matched pair. */
export function blocksByElement({ comparison, differences }: Listing): Block[] {
  const blocks: Block[] = [];
  const list = (text: string, items: readonly string[]): void => {
    if (items.length)
      blocks.push({ kind: "heading", level: 2, text: `${text} (${items.length})` }, { kind: "list", items });
  };
  for (const side of SIDES) {
    const own = groupBy(differences, (one) => (one.side !== side ? undefined : isOfElement(one) ? one.kind : "change"));
    const named = (kind: Difference["kind"]): string[] =>
      (own.get(kind) ?? []).map((one) => nameOfElement(subjectOf(one)));
    const by = comparison.threeWay ? ` in ${side}` : "";
    list(comparison.threeWay ? `Only in the base: deleted${by}` : "Only in the old model", named("delete"));
    list(comparison.threeWay ? `Only in ${side}: added` : "Only in the new model", named("add"));
    list(
      `Moved${by}`,
      (own.get("move") ?? []).map((one) => describe(comparison, one).sentence),
    );
    const pairs = groupBy(own.get("change") ?? [], ({ element }) => element);
    if (pairs.size) blocks.push({ kind: "heading", level: 2, text: `Changed${by} (${pairs.size})` });
    for (const group of pairs.values()) blocks.push(...pairBlocks(comparison, group));
  }
  return blocks;
}

export function nameOfElement(node: ModelNode): string {
  return `${node.kind === "file" || node.file?.document.plain ? "File" : typeLabelOf(node)} ${placeOf(node)}`;
}

function pairBlocks(comparison: Comparison, group: readonly Difference[]): Block[] {
  const attributes: string[][] = [];
  const associations = new Map<string, { added: string[]; removed: string[] }>();
  const notes: string[] = [];
  for (const one of group) {
    const { sentence, feature, old, new: now } = describe(comparison, one);
    const [edit] = one.edits;
    const values = [edit.match.base, edit.match[one.side]].flatMap((node) =>
      node?.kind === "value" ? (contentOf(node)?.values ?? []) : [],
    );
    const isAssociation = featureIn(edit, one.side).reference || values.length > 0;
    if (feature === undefined || one.kind === "move") {
      notes.push(...(one.folded?.map((inner) => describe(comparison, inner).sentence) ?? [sentence]));
    } else if (isAssociation) {
      const { added, removed } = obtain(associations, feature, () => ({ added: [], removed: [] }));
      if (now !== undefined) added.push(now);
      if (old !== undefined) removed.push(old);
    } else attributes.push([feature, old ?? "", now ?? ""]);
  }
  const table = (head: string[], rows: string[][]): Block[] =>
    rows.length
      ? [
          {
            kind: "table",
            head,
            rows: rows.map((row) => row.map((cell) => (cell.length > MAX_CELL ? `${cell.slice(0, MAX_CELL)}…` : cell))),
          },
        ]
      : [];
  return [
    { kind: "heading", level: 3, text: nameOfElement(subjectOf(present(group[0]))) },
    ...table(["Attribute", "Old", "New"], attributes),
    ...table(
      ["Association", "Removed", "Added"],
      [...associations].map(([name, { added, removed }]) => [name, removed.join(", "), added.join(", ")]),
    ),
    ...(notes.length ? [{ kind: "list", items: notes } as const] : []),
  ];
}
