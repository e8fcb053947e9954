// Conflicts where a merge would rest on a guess.
import { append, groupBy, isDefined, present } from "../../base/collections";
import { opposite, SIDES, type Match, type Side } from "../../match/types";
import { keyOf } from "../../model/keys";
import { contentOf, identityOf, slotOf, TEXT, type ModelNode } from "../../model/types";
import { parentIn } from "../detect/structure";
import type { Findings } from "../findings";
import type { LinkEffects } from "../relate/links";
import type { Difference } from "../types";

/** Conflicts where the changes do fit together, but only if a guess about what they mean is right. */
export function findGuessConflicts(findings: Findings, effects: ReadonlyMap<Difference, LinkEffects>): void {
  for (const side of SIDES) doubtfulMatches(findings, side, effects);
  replacedByBoth(findings);
  mixedContent(findings);
}

export const isShared = ({ conflicts }: Difference): boolean => conflicts.some(({ cause }) => cause === "same");

/** What looks like a rename may be a replacement, and the other side's edit would then land on a stranger. */
function doubtfulMatches(findings: Findings, side: Side, effects: ReadonlyMap<Difference, LinkEffects>): void {
  const isDoubtful = (match: Match): boolean => match[`${side}Reason`]?.doubtful === true;
  const own = groupBy(findings[side].differences, ({ element }) => (isDoubtful(element) ? element : undefined));
  if (own.size === 0) return;
  const touching = new Map<Match, Difference[]>();
  for (const difference of findings[opposite(side)].differences) {
    if (difference.category === "order" || isShared(difference)) continue;
    const touched = new Set(present(effects.get(difference)).gained.map(({ target }) => target));
    for (
      let match: Match | undefined = difference.element;
      match;
      match = parentIn(findings.matched, match, match.base ? "base" : difference.side)
    ) {
      touched.add(match);
    }
    for (const match of touched) if (own.has(match)) append(touching, match, difference);
  }
  for (const [match, others] of touching) {
    const edits = present(own.get(match)).filter((one) => one.kind === "change" && !isShared(one));
    const isSettled = (one: Difference): boolean => one.conflicts.some(({ kind }) => kind === "real");
    if (!others.every(isSettled)) findings.conflict("identity", [...edits, ...others.filter((one) => !isSettled(one))]);
  }
}

/** An entry without a name can only be edited by replacing it. If both sides did, keeping both would double it. */
function replacedByBoth(findings: Findings): void {
  const { matching } = findings.matched;
  const isNameless = (node: ModelNode): boolean =>
    node.kind === "value"
      ? !contentOf(node)?.values
      : node.kind === "element" && identityOf(node) === undefined && keyOf(node).length === 0;
  const gone = [...findings.ours.deletions.keys()].filter(
    (match) => !match.theirs && isNameless(present(match.base)) && match.base?.feature.many,
  );
  for (const [parent, removed] of groupBy(gone, (match) => parentIn(findings.matched, match, "base"))) {
    if (!parent.ours || !parent.theirs) continue;
    // A gap goes by the feature, and by the last sibling before it that all versions have.
    const gaps = new Map<ModelNode, string>();
    for (const { children } of [present(parent.base), parent.ours, parent.theirs]) {
      const last = new Map<string, number>();
      for (const child of children) {
        const { base, ours, theirs, index } = matching.of(child);
        if (base && ours && theirs) last.set(child.feature.name, index);
        else gaps.set(child, `${child.feature.name} ${last.get(child.feature.name) ?? ""}`);
      }
    }
    const additions = SIDES.flatMap((side) =>
      present(parent[side]).children.flatMap((node) => {
        const difference = findings[side].additions.get(matching.of(node));
        return difference && isNameless(node) && !matching.of(node)[opposite(side)]
          ? [{ difference, gap: gaps.get(node) }]
          : [];
      }),
    );
    const byGap = groupBy(additions, ({ gap }) => gap);
    for (const gap of new Set(removed.map(({ base }) => base && gaps.get(base)).filter(isDefined))) {
      findings.conflict(
        "replacement",
        (byGap.get(gap) ?? []).map(({ difference }) => difference),
      );
    }
  }
}

/** Markup cuts a sentence into runs, so half of one side's sentence and half of the other's is nonsense. */
function mixedContent(findings: Findings): void {
  const isMixed = (node: ModelNode | undefined): boolean =>
    node !== undefined &&
    node.file?.document.table?.isMixed !== false &&
    node.children.some(({ kind }) => kind !== "note") &&
    (slotOf(node, TEXT) !== undefined || node.children.some(({ kind }) => kind === "text"));
  const all = SIDES.flatMap((side) => findings[side].differences);
  const holderOf = ({ edits: [edit], element, side }: Difference): Match | undefined => {
    if (edit.kind === "slot" || edit.kind === "lines") {
      const feature = edit.kind === "slot" ? edit.feature : edit.lines.feature;
      return feature.name === TEXT && edit.match.base?.kind !== "value" ? element : undefined;
    }
    return edit.kind === "insert" || edit.kind === "remove" || edit.kind === "reorder"
      ? parentIn(findings.matched, edit.match, edit.kind === "insert" ? side : "base")
      : undefined;
  };
  for (const [holder, differences] of groupBy(all, holderOf)) {
    const isRecut = differences.some(({ edits: [{ kind }] }) => kind !== "slot" && kind !== "lines");
    if (isRecut && [holder.base, holder.ours, holder.theirs].some(isMixed))
      findings.conflict(
        "text",
        differences.filter((one) => !isShared(one)),
      );
  }
}
