// Lifts differences to changes: each with its echoes, and those that belong together as one.
import { groupBy, obtain, present } from "../../base/collections";
import { InputError } from "../../base/errors";
import { matchesAny } from "../../base/patterns";
import { differencesNamed } from "../../diff/compare";
import { featureIn } from "../../diff/detect/classify";
import { isShown } from "../../diff/post-process";
import { isOfElement, subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import { SIDES, type Side } from "../../match/types";
import { captionOf } from "../../model/captions";
import { diagramOf } from "../../model/diagrams";
import { fileOf, type ModelNode } from "../../model/types";
import { valueIn } from "../values";
import { comesOrGoes, Echoes } from "./echoes";
import { textsOf } from "./texts";
import type { Change, Gesture, Pattern } from "./types";

export const CATEGORIES: readonly Difference["category"][] = ["content", "layout", "order", "stamp"];

const known = new WeakMap<Comparison, readonly Change[]>();

/** Content first. Every difference that is not outside the comparison is in exactly one, and the ignored ones come last. */
export function changesOf(comparison: Comparison): readonly Change[] {
  let changes = known.get(comparison);
  if (changes) return changes;
  const { differences } = comparison;
  const all = [differences.filter(isShown), differences.filter((one) => !isShown(one) && one.hidden === "ignored")];
  changes = all.flatMap((some) => lifted(comparison, some)).map((change, at) => ({ ...change, id: `g${at + 1}` }));
  known.set(comparison, changes);
  return changes;
}

const holders = new WeakMap<Comparison, Map<Difference, Change>>();

export function changeOf(comparison: Comparison, difference: Difference): Change | undefined {
  let byMember = holders.get(comparison);
  if (!byMember) {
    holders.set(comparison, (byMember = new Map<Difference, Change>()));
    for (const change of changesOf(comparison)) for (const one of change.differences) byMember.set(one, change);
  }
  return byMember.get(difference);
}

/** By a list of ids, in which a change stands for its differences. */
export function chosenIn(comparison: Comparison, list: string, origin: string): Difference[] {
  const opened = list.replace(/(?<![^\s,])g(\d+)(?![^\s,])/g, (id, number: string) => {
    const change = changesOf(comparison)[Number(number) - 1];
    if (!change) throw new InputError(origin, `no change has the id ${id}; \`modelmerge diff\` lists them`);
    return change.differences.map((one) => one.id).join();
  });
  return differencesNamed(comparison, opened, origin);
}

type Unnumbered = Omit<Change, "id">;

function lifted(comparison: Comparison, differences: readonly Difference[]): Unnumbered[] {
  const bySide = groupBy(differences, ({ side }) => side);
  const [ours = [], theirs = []] = SIDES.map((side) => gesturesOf(comparison, side, bySide.get(side) ?? []));
  // What both did is told once.
  const isShared = (gesture: Gesture): boolean => sameAs(gesture.lead) !== undefined;
  const ourLeads = new Set(ours.filter(isShared).map(({ lead }) => lead));
  const repeats = groupBy(theirs, ({ lead }) => [sameAs(lead)].find((one) => one && ourLeads.has(one)));
  const repeated = new Set([...repeats.values()].flat());
  const withRepeats = (gesture: Gesture): Gesture => ({
    ...gesture,
    differences: [gesture, ...(repeats.get(gesture.lead) ?? [])].flatMap((one) => one.differences),
  });
  const rankOf = ({ category }: Unnumbered): number => CATEGORIES.indexOf(category);
  return [
    ...gathered(comparison, "both", ours.filter(({ lead }) => repeats.has(lead)).map(withRepeats)),
    ...gathered(
      comparison,
      "ours",
      ours.filter(({ lead }) => !repeats.has(lead)),
    ),
    ...gathered(
      comparison,
      "theirs",
      theirs.filter((one) => !repeated.has(one)),
    ),
  ].sort((a, b) => rankOf(a) - rankOf(b) || a.gestures[0].lead.index - b.gestures[0].lead.index);
}

function sameAs({ conflicts, side }: Difference): Difference | undefined {
  return conflicts.find(({ cause }) => cause === "same")?.[side === "ours" ? "theirs" : "ours"][0];
}

function gesturesOf(comparison: Comparison, side: Side, differences: readonly Difference[]): Gesture[] {
  const echoes = new Echoes(comparison, side, differences);
  return [...groupBy(differences, (one) => echoes.leadOf(one))]
    .sort(([a], [b]) => a.index - b.index)
    .map(([lead, all]) => ({
      lead,
      differences: all.length === 1 ? all : [lead, ...all.filter((one) => one !== lead)],
      replaced: echoes.replaced.get(lead),
    }));
}

/** A way in which gestures are told as one: those with the same key, if there are at least `least`. */
interface Gathering {
  readonly least: number;
  readonly keyOf: (lead: Difference, comparison: Comparison) => readonly [key: string, pattern: Pattern] | undefined;
}

const GATHERINGS: readonly Gathering[] = [
  { least: 1, keyOf: besideContent },
  { least: 1, keyOf: textOf },
  { least: 1, keyOf: aspectOf },
  { least: 4, keyOf: drawingOf },
  { least: 4, keyOf: (lead, comparison) => (comesOrGoes(lead) ? undefined : repetitionOf(lead, comparison)) },
  { least: 9, keyOf: repetitionOf },
  { least: 5, keyOf: (lead) => (isOfElement(lead) ? undefined : [`${lead.element.index}`, { by: "element" }]) },
];

function gathered(comparison: Comparison, side: Change["side"], gestures: readonly Gesture[]): Unnumbered[] {
  const changes: Unnumbered[] = [];
  const tell = (pattern: Pattern, some: readonly Gesture[]): void => {
    const [first, ...others] = some as Change["gestures"];
    const category = CATEGORIES.find((one) => one === pattern.by) ?? "content";
    const kind = some.every(({ lead, replaced }) => lead.kind === first.lead.kind && !replaced)
      ? first.lead.kind
      : "change";
    const differences = others.length ? some.flatMap((one) => one.differences) : first.differences;
    changes.push({
      category,
      kind: pattern.by === "aspect" ? "change" : kind,
      side,
      pattern,
      gestures: [first, ...others],
      differences,
    });
  };
  let left = gestures;
  for (const { least, keyOf } of GATHERINGS.filter((one) => one.least <= gestures.length)) {
    const groups = new Map<string, { pattern: Pattern; members: Gesture[] }>();
    for (const gesture of left) {
      const [key, pattern] = keyOf(gesture.lead, comparison) ?? [];
      if (pattern) obtain(groups, present(key), () => ({ pattern, members: [] })).members.push(gesture);
    }
    const large = [...groups.values()].filter(({ members }) => members.length >= least);
    for (const { pattern, members } of large) tell(pattern, members);
    const taken = new Set(large.flatMap(({ members }) => members));
    left = taken.size ? left.filter((one) => !taken.has(one)) : left;
  }
  for (const gesture of left) tell({ by: "single" }, [gesture]);
  return changes;
}

function besideContent(lead: Difference, { matching }: Comparison): ReturnType<Gathering["keyOf"]> {
  const node = subjectOf(lead);
  const { category } = lead;
  if (category === "order" || category === "stamp")
    return [`${category} ${matching.of(fileOf(node)).index}`, { by: category }];
  const diagram = diagramOf(node);
  const isLayout =
    diagram && isOfElement(lead) && lead.kind !== "move" ? node !== diagram && !isFigure(node) : category === "layout";
  const place = diagram ?? fileOf(node);
  return isLayout ? [`layout ${matching.of(place).index}`, { by: "layout", diagram: place }] : undefined;
}

/** Whether a part of a diagram shows something, rather than being a style, a bend or a compartment. */
export function isFigure(node: ModelNode): boolean {
  for (let step: ModelNode | undefined = node; step; step = step.parent) if (step.feature.layout) return false;
  return (node.type.partOf.length > 0 || !node.layout) && captionOf(node) !== "";
}

function drawingOf(lead: Difference, { matching }: Comparison): ReturnType<Gathering["keyOf"]> {
  const node = subjectOf(lead);
  const diagram = comesOrGoes(lead) ? diagramOf(node) : undefined;
  return diagram && diagram !== node
    ? [`${lead.kind} ${matching.of(diagram).index}`, { by: "drawing", diagram }]
    : undefined;
}

function textOf(lead: Difference): ReturnType<Gathering["keyOf"]> {
  const [edit] = lead.edits;
  return textsOf(lead) && [`${edit.match.index} ${featureIn(edit, lead.side).name}`, { by: "text" }];
}

function aspectOf(lead: Difference, { matching }: Comparison): ReturnType<Gathering["keyOf"]> {
  const node = subjectOf(lead);
  const places = [
    ...(isOfElement(lead) ? [] : [{ element: node, feature: featureIn(lead.edits[0], lead.side) }]),
    ...(node.parent && lead.kind !== "move" ? [{ element: node.parent, feature: node.feature }] : []),
  ];
  for (const { element, feature } of places) {
    const name = element.type.aspects.find(([, { of }]) => matchesAny(of, feature.local))?.[0];
    if (name) return [`${matching.of(element).index} ${name}`, { by: "aspect", name, element }];
  }
  return undefined;
}

function repetitionOf(lead: Difference, comparison: Comparison): ReturnType<Gathering["keyOf"]> {
  const { element, edits, side, kind, folded } = lead;
  const node = subjectOf(lead);
  if (folded || node.kind !== "element" || node.file?.document.plain) return undefined;
  const what = isOfElement(lead)
    ? [element.base, element[side]].map((one) => one?.parent && comparison.matching.of(one.parent).index)
    : [featureIn(edits[0], side).name, valueIn(comparison, lead, "base"), valueIn(comparison, lead, side)];
  const type = edits[0].kind === "reorder" || !isOfElement(lead) ? "" : node.type.name;
  return [JSON.stringify([kind, edits[0].kind, type, ...what]), { by: "repetition" }];
}
