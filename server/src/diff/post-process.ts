// Hides and folds differences as the user's rules say.
import { groupBy, present, type Mutable } from "../base/collections";
import { matches, matchesAny } from "../base/patterns";
import type { Rules } from "../knowledge/rules";
import type { Match, Version } from "../match/types";
import { isInstance } from "../model/feature-paths";
import { contentOf, isWithin, slotOf, type Feature, type ModelNode } from "../model/types";
import { featureIn, type Group } from "./detect/classify";
import { otherTypesOf } from "./detect/java-names";
import { subjectOf } from "./subject";
import type { Comparison, Conflict, Difference, Edit } from "./types";

type Step = NonNullable<Rules["steps"]>[number];
/** What each difference becomes. Several may become one. */
type Replacements = Map<Difference, Mutable<Difference>>;

export interface StepOptions {
  /** Whether a file is one that the rules ignore. */
  readonly ignoresFile?: (path: string) => boolean;
  /** Differences that must stay apart, since they are decided in another way than the rest. */
  readonly staysApart?: (difference: Difference) => boolean;
}

/** Applies the user's scope and post-processing steps. None drops a change, so a merge loses nothing by them. */
export function postProcess(comparison: Comparison, options: StepOptions = {}): Comparison {
  const processed = withUsersSteps(comparison, options);
  // A name that only has another meaning is told with its import, and is no change of the text around it.
  const keepsText = ({ edits, side }: Difference): boolean => otherTypesOf(processed, edits[0], side).length > 0;
  const isFolding = (one: Difference): boolean =>
    one.edits[0].kind === "slot" && one.edits[0].feature.rule.folds === true && !one.hidden && !keepsText(one);
  const folding = processed.differences.filter(isFolding);
  if (folding.length === 0) return processed;
  const tops = new Set(folding.map(({ element, side }) => `${side} ${element.index}`));
  const topOf = (one: Difference): ModelNode | undefined =>
    keepsText(one)
      ? undefined
      : outermost(
          subjectOf(one),
          (node) =>
            tops.has(`${one.side} ${processed.matching.of(node).index}`) &&
            !isOwnPlace(one, processed.matching.of(node)),
        );
  return replace(processed, foldBelow(processed, topOf, options, 2));
}

function withUsersSteps(comparison: Comparison, options: StepOptions): Comparison {
  const { ignore, steps = [] } = comparison.options.rules ?? {};
  if (!ignore && !comparison.focus && steps.length === 0) return comparison;
  const hiddenOf = (one: Difference): Difference["hidden"] =>
    isOutside(comparison, one) ? "outside" : ignore && isIgnored(one, ignore, options) ? "ignored" : one.hidden;
  const scoped = replace(
    comparison,
    new Map(comparison.differences.map((one) => [one, { ...one, hidden: hiddenOf(one) }])),
  );
  return steps.reduce((before, step) => replace(before, STEPS[step.step](before, step, options)), scoped);
}

const STEPS: Readonly<
  Record<Step["step"], (comparison: Comparison, step: Step, options: StepOptions) => Replacements>
> = {
  fold: (comparison, { classes }, options) =>
    foldBelow(comparison, (one) => outermost(subjectOf(one), isOf(classes)), options, 1),
  layout: (comparison, step) => amend(comparison, step, () => ({ category: "layout" })),
  ignore: (comparison, step) => amend(comparison, step, ({ hidden }) => ({ hidden: hidden ?? "ignored" })),
};

function amend(
  { differences }: Comparison,
  { classes }: Step,
  edit: (one: Difference) => Partial<Difference>,
): Replacements {
  return new Map(
    differences.map((one) => [one, { ...one, ...(outermost(subjectOf(one), isOf(classes)) && edit(one)) }]),
  );
}

/** What is in a conflict, or waits for one, stays out: settling the conflict must not decide the rest too. */
function foldBelow(
  { differences, matching }: Comparison,
  around: (difference: Difference) => ModelNode | undefined,
  { staysApart }: StepOptions,
  least: number,
): Replacements {
  const apart = new Set(differences.filter((one) => one.conflicts.length || one.hidden || staysApart?.(one)));
  for (const one of apart) if (!one.hidden) for (const dependent of one.requiredBy) apart.add(dependent);
  const topOf = (one: Difference): Match | undefined => {
    const node = apart.has(one) ? undefined : around(one);
    const top = node && matching.of(node);

    return top?.base && top[one.side] && !isOwnPlace(one, top) ? top : undefined;
  };
  const replacements: Replacements = new Map(differences.map((one) => [one, { ...one }]));
  for (const [element, below] of groupBy(differences, topOf)) {
    for (const members of groupBy(below, ({ side }) => side).values()) {
      if (members.length < least) continue;
      const first = present(members[0]);
      const fold: Mutable<Difference> = {
        ...first,
        element,
        kind: "change",
        category: members.every(({ category }) => category === first.category) ? first.category : "content",
        edits: members.flatMap(({ edits }) => edits) as Group,
        folded: members.flatMap((one) => one.folded ?? [one]),
      };
      for (const member of members) replacements.set(member, fold);
    }
  }
  return replacements;
}

function isOwnPlace({ kind, edits: [edit] }: Difference, element: Match): boolean {
  return kind !== "change" && edit.match === element && edit.kind !== "item";
}

function isOf(classes: readonly string[]): (node: ModelNode) => boolean {
  return (node) => isInstance(node, classes.join("|"));
}

function outermost(node: ModelNode, fits: (node: ModelNode) => boolean): ModelNode | undefined {
  let found: ModelNode | undefined;
  for (let step: ModelNode | undefined = node; step?.kind === "element"; step = step.parent)
    if (fits(step)) found = step;
  return found;
}

function isOutside({ focus, matching }: Comparison, { element, side, kind, edits: [edit] }: Difference): boolean {
  if (!focus) return false;
  const isMoved = kind === "move" && edit.kind !== "item" && edit.match === matching.of(focus.base);
  return isMoved || !(isWithin(element.base, focus.base) || isWithin(element[side], focus[side]));
}

function isIgnored(
  difference: Difference,
  ignore: NonNullable<Rules["ignore"]>,
  { ignoresFile }: StepOptions,
): boolean {
  const { classes = [], features = [], uris = [] } = ignore;
  const { edits, side } = difference;
  const node = subjectOf(difference);
  if (ignoresFile?.(node.file?.path ?? "") || outermost(node, isOf(classes))) return true;
  const fits = (owner: ModelNode | undefined, { local }: Feature): boolean =>
    features.some((pattern) => {
      const cut = pattern.lastIndexOf(".");
      return (
        matchesAny(pattern.slice(cut + 1), local) &&
        (cut < 0 || (owner !== undefined && isInstance(owner, pattern.slice(0, cut))))
      );
    });
  for (let step: ModelNode | undefined = node; step?.kind === "element"; step = step.parent)
    if (fits(step.parent, step.feature)) return true;
  if (edits.every((edit) => fits(node, featureIn(edit, side)))) return true;
  const links = edits.flatMap((edit) => ["base" as const, side].flatMap((version) => linksWritten(edit, version)));
  return links.length > 0 && links.every((text) => uris.some((uri) => matches(`${uri}*`, text)));
}

function linksWritten(edit: Edit, version: Version): string[] {
  const node = edit.match[version];
  if (edit.kind === "item") return edit.item[version] ? [edit.item[version].text] : [];
  const slot =
    node &&
    (node.kind === "value" ? contentOf(node) : edit.kind === "slot" ? slotOf(node, edit.feature.name) : undefined);
  return slot?.values?.map(({ text }) => text) ?? (slot ? [slot.text] : []);
}

/** Puts other differences in the place of a comparison's, with all that refers to them. Ids stay as they were. */
function replace(comparison: Comparison, replacements: Replacements): Comparison {
  const now = (old: readonly Difference[]): Difference[] => [
    ...new Set(old.map((one) => present(replacements.get(one)))),
  ];
  const renewed = (old: Conflict): Conflict => ({
    ...old,
    ours: now(old.ours),
    theirs: now(old.theirs),
    parts: old.parts?.map(renewed),
  });
  const conflicts = new Map(comparison.conflicts.map((old) => [old, renewed(old)]));
  const members = groupBy(comparison.differences, (one) => replacements.get(one));
  [...members].forEach(([difference, olds], index) => {
    const others = (all: readonly Difference[]): Difference[] => now(all).filter((one) => one !== difference);
    difference.index = index;
    difference.requires = olds
      .flatMap(({ requires }) => requires.map(now))
      .filter((anyOf) => !anyOf.includes(difference));
    difference.requiredBy = others(olds.flatMap(({ requiredBy }) => requiredBy));
    difference.equivalent = others(olds.flatMap(({ equivalent }) => equivalent));
    difference.conflicts = olds.flatMap((old) => old.conflicts.map((conflict) => present(conflicts.get(conflict))));
  });
  return {
    ...comparison,
    differences: [...members.keys()],
    conflicts: [...conflicts.values()],
    followers: comparison.followers.map((one) => ({
      ...one,
      lead: present(replacements.get(one.lead)),
      rivals: now(one.rivals),
    })),
    agreedOrders: new Map(
      [...comparison.agreedOrders].map(([owner, orders]) => [
        owner,
        orders.map((one) => ({ ...one, differences: now(one.differences) })),
      ]),
    ),
  };
}

/** An ignored difference still shows if it is in a conflict, since someone has to settle that. */
export function isShown({ hidden, conflicts }: Difference): boolean {
  return !hidden || (hidden === "ignored" && conflicts.some(({ kind }) => kind === "real"));
}
