import { append, groupBy, present } from "../../base/collections";
import type { Side } from "../../match/types";
import { isCounted } from "../../model/keys";
import { descendants } from "../../model/types";
import { builtNodes } from "../sparse-node";
import { findMerged, replaceSlot, slotsOf, textOf, type Merged, type MergedSlot } from "../tree";

interface Holder {
  readonly node: Merged;
  readonly slot: MergedSlot;
}

/** Gives the next free number to an element whose counter the target already uses for another. */
export function renumberCounters(file: Merged, target: Side): void {
  if (!builtNodes(file).some(({ placed }) => placed.feature.counter)) return;
  const scopes = new Map<string | Merged | undefined, Holder[]>();
  for (const node of descendants(file)) {
    const { counter } = node.placed.feature;
    const holder = counter && isCounted(node.placed) && findMerged(node, counter.feature);
    if (holder && /^\d+$/.test(textOf(holder.slot)))
      append(scopes, counter.scope === "parent" ? node.parent : counter.scope, holder);
  }
  for (const holders of scopes.values()) {
    let last = holders.reduce((most, { slot }) => Math.max(most, Number(textOf(slot))), 0);
    for (const holder of newcomers(holders, target)) rewrite(holder, String(++last));
  }
}

/** Where xmi:ids were ignored, an added element can bring one that another element of the target has. */
export function renumberXmiIds(file: Merged, target: Side): void {
  const holders = descendants(file).flatMap((node) =>
    slotsOf(node).flatMap((slot) => (slot.slot.feature.role === "xmi-id" ? [{ node, slot }] : [])),
  );
  const taken = new Set(holders.map(({ slot }) => textOf(slot)));
  for (const holder of newcomers(holders, target)) {
    let count = 1;
    while (taken.has(`${textOf(holder.slot)}_${count}`)) count++;
    const id = `${textOf(holder.slot)}_${count}`;
    taken.add(id);
    rewrite(holder, id);
  }
}

/** Those that share a value with a holder from another version. A clash within one version is that version's own. */
function newcomers(holders: readonly Holder[], target: Side): Holder[] {
  return [...groupBy(holders, ({ slot }) => textOf(slot)).values()].flatMap((group) => {
    const keeper = group.find(({ node, slot }) => slot.from === node.match[target]) ?? present(group[0]);
    return group.filter(({ slot }) => slot.from.file !== keeper.slot.from.file);
  });
}

function rewrite({ node, slot }: Holder, text: string): void {
  replaceSlot(node, slot.slot, { ...slot, text });
}
