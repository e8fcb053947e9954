// Chooses and sorts the differences that a report shows.
import { isDefined, present } from "../../base/collections";
import { count } from "../../base/words";
import { isShown } from "../../diff/post-process";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Conflict, Difference } from "../../diff/types";
import { follow, isInstance } from "../../model/feature-paths";
import { labelOf, pathOf } from "../../model/names";
import type { ModelNode } from "../../model/types";
import { changesOf } from "../changes/changes";
import type { Change } from "../changes/types";

/** What a report shows of a comparison, in the order in which it does. */
export interface Listing {
  readonly comparison: Comparison;
  readonly differences: readonly Difference[];
  readonly isSorted: boolean;
  readonly conflicts: readonly Conflict[];
  /** Those that need no modelling decision. They are not among `conflicts`. */
  readonly settled: readonly Conflict[];
}

export type SortKey =
  | { readonly by: "class"; readonly order: readonly string[] }
  | { readonly by: "feature"; readonly path: string }
  | { readonly by: "name" | "label" };

/** Such as `class=EPackage/EClass,feature=owner.name,name,label`. Undefined if it is not such a list. */
export function parseSortKeys(text: string): SortKey[] | undefined {
  const keys = text.split(",").map((word): SortKey | undefined => {
    const [by, argument] = word.trim().split("=");
    if (by === "class") return { by, order: argument?.split("/") ?? [] };
    if (by === "feature") return argument ? { by, path: argument } : undefined;
    return (by === "name" || by === "label") && argument === undefined ? { by } : undefined;
  });
  return keys.every(isDefined) ? keys : undefined;
}

export function listingOf(comparison: Comparison, sort: readonly SortKey[] = [], withIgnored = false): Listing {
  const shown = comparison.differences.filter((one) => isShown(one) || (withIgnored && one.hidden === "ignored"));
  const members = new Set(comparison.conflicts.length ? shown : []);
  const conflicts = comparison.conflicts.filter(({ ours, theirs }) =>
    [...ours, ...theirs].some((one) => members.has(one)),
  );
  return {
    comparison,
    differences: sort.length ? sorted(shown, sort) : shown,
    isSorted: sort.length > 0,
    conflicts: conflicts.filter(({ settled }) => !settled),
    settled: conflicts.filter(({ settled }) => settled),
  };
}

/** A longer line diff is cut, or folded away. */
export const MAX_DIFF_LINES = 12;

/** Its changes of content, and those of layout, order and stamps. */
export function changesIn({ comparison, differences, isSorted }: Listing): Record<"content" | "folded", Change[]> {
  const withIgnored = differences.some(({ hidden }) => hidden);
  const changes = changesOf(comparison).filter(({ gestures }) => withIgnored || !gestures[0].lead.hidden);
  if (isSorted) {
    const ranks = new Map(differences.map((one, at) => [one, at]));
    const rankOf = ({ gestures }: Change): number => present(ranks.get(gestures[0].lead));
    changes.sort((a, b) => rankOf(a) - rankOf(b));
  }
  return {
    content: changes.filter(({ category }) => category === "content"),
    folded: changes.filter(({ category }) => category !== "content"),
  };
}

/** Such as "3 changes of layout and order". */
export function foldedSummary(changes: readonly Change[]): string {
  const kinds = ["layout", "order", "stamp"].filter((kind) => changes.some(({ category }) => category === kind));
  return `${count(changes.length, "change")} of ${kinds
    .join(", ")
    .replace("stamp", "stamps")
    .replace(/, (?=\w+$)/, " and ")}`;
}

/** A sentence for each rename that a migration guessed. */
export function guessesOf({ comparison }: Listing): string[] {
  return comparison.guesses.map((guess) => `Warning: ${guess}.`);
}

export function ignoredCount({ differences }: Comparison, shown: readonly Difference[]): number {
  const countIn = (some: readonly Difference[]): number => some.filter(({ hidden }) => hidden === "ignored").length;
  return countIn(differences) - countIn(shown);
}

/** Such as "2 changes (3 differences), 1 conflict". */
export function summaryOf(listing: Listing): string {
  const { comparison, differences, conflicts } = listing;
  const { content, folded } = changesIn(listing);
  const changes = [
    ...(content.length ? [count(content.length, "change")] : []),
    ...(folded.length ? [foldedSummary(folded)] : []),
  ].join(", and ");
  const ignored = ignoredCount(comparison, differences);
  const names = comparison.migrated.map((version) =>
    comparison.threeWay ? version : version === "theirs" ? "the new model" : "the old model",
  );
  return [
    differences.length ? `${changes} (${count(differences.length, "difference")})` : "No differences",
    ...(comparison.threeWay && differences.length
      ? [count(conflicts.filter(({ kind }) => kind === "real").length, "conflict")]
      : []),
    ...(ignored ? [`${ignored} ignored by the rules`] : []),
    ...(names.length ? [`with ${[...new Set(names)].join(" and ")} brought to the newest metamodel`] : []),
  ].join(", ");
}

function sorted(differences: readonly Difference[], sort: readonly SortKey[]): Difference[] {
  const collator = new Intl.Collator("en", { numeric: true });
  const keyed = differences.map((difference) => ({
    difference,
    keys: sort.map((key) => sortText(subjectOf(difference), key)),
  }));
  keyed.sort((a, b) => a.keys.reduce((order, key, at) => order || collator.compare(key, b.keys[at] ?? ""), 0));
  return keyed.map(({ difference }) => difference);
}

function sortText(node: ModelNode, key: SortKey): string {
  if (key.by === "feature")
    return follow(node, key.path)
      .map((one) => (typeof one === "string" ? one : labelOf(one)))
      .join(" ");
  if (key.by !== "class") return key.by === "name" ? pathOf(node) : labelOf(node);
  const rank = key.order.findIndex((pattern) => isInstance(node, pattern));
  return rank < 0 ? `${key.order.length} ${node.type.name}` : `${rank}`;
}
