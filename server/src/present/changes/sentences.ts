// The sentence for each change.
import { groupBy, present } from "../../base/collections";
import { count } from "../../base/words";
import { featureIn } from "../../diff/detect/classify";
import { isOfElement, subjectOf } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import type { Version } from "../../match/types";
import { captionOf, firstFilled, mention, placeName, titleOf } from "../../model/captions";
import { diagramOf } from "../../model/diagrams";
import type { ModelNode } from "../../model/types";
import { capitalised, inSentence, kindOf, plural, wordFor } from "../../model/wording";
import { describe, whatHappened } from "../sentences";
import { isFigure } from "./changes";
import { comesOrGoes, endsOf } from "./echoes";
import { lineDiffOf, tally } from "./texts";
import type { Change, Gesture } from "./types";

export function describeChange(comparison: Comparison, { pattern, gestures, differences }: Change): string {
  const leads = gestures.map(({ lead }) => lead);
  const [{ lead }] = gestures;
  const node = subjectOf(lead);
  const alone = (): string => describeGesture(comparison, gestures[0]);
  switch (pattern.by) {
    case "single":
      return alone();
    case "text": {
      const lines = lineDiffOf(lead);
      if (!lines || (leads.length === 1 && alone().endsWith("white space alone"))) return alone();
      const word = node.file?.document.plain ? "" : wordFor(featureIn(lead.edits[0], lead.side));
      const subject = node.file?.document.plain ? `File ${node.file.path}` : titleOf(lead.element.base ?? node);
      return `${subject}${word && `: ${word}`} changed (${tally(lines)})`;
    }
    case "stamp":
      return leads.length === 1 ? alone() : `The tool rewrote ${count(leads.length, "stamp")} and generated ids`;
    case "order":
      return leads.length === 1 ? alone() : `${leads.length} elements saved in another order, which means nothing`;
    case "layout": {
      const label = node.file?.formats.find(({ layoutLabel }) => layoutLabel)?.layoutLabel;
      if (label) return leads.length === 1 ? alone() : `${label} of ${listed(subjectsOf(leads))} changed`;
      return `Layout of ${diagramName(pattern.diagram)} changed (${count(figuresIn(comparison, differences).length, "figure")})`;
    }
    case "drawing":
      return `${leads.length} figures ${lead.kind === "add" ? "drawn on" : "removed from"} ${diagramName(pattern.diagram)}: ${listed(leads.map(subjectOf))}`;
    case "aspect":
      return aspectChanged(comparison, lead, pattern.element, pattern.name) ?? alone();
    case "element": {
      const features = leads.map((one) => wordFor(featureIn(one.edits[0], one.side)) || "text");
      return `${titleOf(lead.element.base ?? node)}: ${inWords([...new Set(features)])} changed`;
    }
    case "repetition": {
      const nodes = leads.map(subjectOf);
      const kind = nodes.every((one) => kindOf(one) === kindOf(node)) ? inSentence(kindOf(node)) : "element";
      const many = `${leads.length} ${plural(kind)}`;
      if (lead.edits[0].kind === "reorder" && isOfElement(lead))
        return `${many} of ${placeName(node.parent)} reordered: ${listed(nodes)}`;
      const happened = whatHappened(comparison, lead);
      return isOfElement(lead) ? `${many}${happened}: ${listed(nodes)}` : `${many} (${listed(nodes)})${happened}`;
    }
  }
}

/** Each once. */
function subjectsOf(differences: readonly Difference[]): ModelNode[] {
  return [...groupBy(differences, ({ element }) => element).values()].map(([first]) => subjectOf(present(first)));
}

export function describeGesture(comparison: Comparison, gesture: Gesture): string {
  const { lead, replaced } = gesture;
  const node = subjectOf(lead);
  if (replaced) return replacement(subjectOf(replaced), node);
  const way = comesOrGoes(lead) ? wayThrough(gesture) : undefined;
  return way ? `${titleOf(node, false)} ${way}` : describe(comparison, lead).sentence;
}

function replacement(old: ModelNode, now: ModelNode): string {
  const [before, after] = [titleOf(old, false), titleOf(now, false)];
  const diagram = diagramOf(now);
  if (diagram && diagram !== now && now.feature.many)
    return capitalised(`${mention(now)} drawn anew on ${diagramName(diagram)}`);
  if (before === after) return `${titleOf(now)} deleted and made anew`;
  return `${titleOf(present(now.parent))}: ${wordFor(now.feature)} changed from ${inSentence(before)} to ${inSentence(after)}`;
}

/** Where a step stands among the flows that came or went with it. */
function wayThrough({ lead, differences }: Gesture): string | undefined {
  const step = subjectOf(lead);
  const version: Version = lead.kind === "add" ? lead.side : "base";
  // A flow between two new steps goes with only one of them.
  const near = [...differences, ...lead.requires.flat(), ...lead.requiredBy];
  const flows = [...new Set(near.map(({ element }) => element[version]))].flatMap((node) => {
    const ends = endsOf(node);
    return ends ? [ends] : [];
  });
  const before = flows.flatMap(([source, target]) => (target === step ? [source] : []));
  const after = flows.flatMap(([source, target]) => (source === step ? [target] : []));
  const verb = lead.kind === "add" ? "added" : "deleted";
  if (before.length && after.length)
    return `${lead.kind === "add" ? "inserted" : "deleted from"} between ${listed(before, 3)} and ${listed(after, 3)}`;
  if (before.length) return `${verb} after ${listed(before, 3)}`;
  return after.length ? `${verb} before ${listed(after, 3)}` : undefined;
}

function aspectChanged(
  { matching }: Comparison,
  { side }: Difference,
  element: ModelNode,
  name: string,
): string | undefined {
  const { base, [side]: now } = matching.of(element);
  const [from, to] = [base, now].map((node) => {
    const called = node?.type.aspects.find(([one]) => one === name)?.[1].called;
    return node && called && firstFilled(called, node);
  });
  if (!base || (from === undefined && to === undefined)) return undefined;
  if (from === to) return `${titleOf(base)}: its ${name} ${from ?? ""} is written another way`;
  const how =
    from === undefined
      ? `set to ${to ?? ""}`
      : to === undefined
        ? `unset (was ${from})`
        : `changed from ${from} to ${to}`;
  return `${titleOf(base)}: ${name} ${how}`;
}

export function diagramName(diagram: ModelNode): string {
  if (diagram.kind === "file") return diagram.file?.inSet ? diagram.file.path : "the model";
  return captionOf(diagram) || "the diagram";
}

/** The figures that some differences of layout are about, each once. */
export function figuresIn({ matching }: Comparison, differences: readonly Difference[]): ModelNode[] {
  const figures = subjectsOf(differences).map((start) => {
    for (let node: ModelNode | undefined = start; node?.kind === "element"; node = node.parent)
      if (isFigure(node)) return node;
    return start;
  });
  return [...groupBy(figures, (node) => matching.of(node)).values()].map(([first]) => present(first));
}

export function listed(nodes: readonly ModelNode[], most = 8): string {
  const names = [...groupBy(nodes.slice(0, most), (node) => mention(node))].map(([name, { length }]) =>
    length > 1 ? `${name} (${length})` : name,
  );
  return names.join(", ") + (nodes.length > most ? ` and ${nodes.length - most} more` : "");
}

function inWords(items: readonly string[]): string {
  const shown = items.length > 8 ? [...items.slice(0, 7), `${items.length - 7} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1) ?? ""}` : shown.join();
}
