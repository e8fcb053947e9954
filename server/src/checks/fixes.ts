// Quick fixes for faults.
import { present } from "../base/collections";
import { textLikeness } from "../match/similarity";
import { heirOf } from "../model/inheritance";
import { counterOf, findName } from "../model/keys";
import { Paths, stylesOf } from "../model/references/paths";
import { rootsOf, viewOf } from "../model/references/resolver";
import { ScopedNames } from "../model/references/scoped-names";
import { featureOf, identityOf, ownerOf, type Model, type ModelNode, type Slot } from "../model/types";
import { JsonElement, spanWithComma } from "../syntax/json/document";
import { blankBefore } from "../syntax/layout";
import type { Span } from "../syntax/span";
import { escapeAttribute } from "../syntax/xml/escape";
import { ALONE, type Fault } from "./fault";
import { Hierarchy } from "./hierarchy";
import { fits, referencesIn } from "./references";
import { slotSpan, spanOf } from "./spans";

export interface Fix extends Span {
  readonly title: string;
  readonly text: string;
}

/** Below this, the closest name is no likely correction. */
const LEAST_LIKENESS = 0.4;

/** `targets` is the model that a dangling reference points into, if that is at hand. */
export function fixesFor(fault: Fault, model: Model, targets: Model | undefined): Fix[] {
  if (fault.isRemovable) return [{ ...removal(fault), title: "Remove it" }];
  if (!fault.slot) return [];
  if (fault.value?.form === "name") return closestInScope(fault, fault.slot);
  if (fault.check === "duplicate-id") return [freshId(fault, model)];
  return fault.check === "dangling-reference"
    ? [...(targets ? closestName(fault, model, targets) : []), removal(fault)]
    : [];
}

function closestInScope(fault: Fault, slot: Slot): Fix[] {
  const choices = new ScopedNames().choices(fault.node, slot);
  if (!choices) return [];
  const { start, end } = choices.span;
  const likeness = (name: string): number => textLikeness(slot.text.slice(start, end), name);
  const [best] = choices.names
    .filter((name) => likeness(name) > LEAST_LIKENESS)
    .sort((a, b) => likeness(b) - likeness(a));
  if (best === undefined) return [];
  const text = escaped(fault.node, slot.text.slice(0, start) + best + slot.text.slice(end));
  return [{ title: `Point it at ${best}`, ...slotSpan(fault.node, slot), text }];
}

function freshId(fault: Fault, { nodes }: Model): Fix {
  const { node, subject } = fault;
  const scope = node.kind === "value" ? node.parent?.feature.counter?.scope : undefined;
  const taken = new Set(nodes.flatMap(({ id, xmiId }) => [id, xmiId]));
  const numbers = nodes.flatMap((one) =>
    scope && one.feature.counter?.scope === scope ? [Number(counterOf(one)?.slot.text) || 0] : [],
  );
  let id = String(numbers.reduce((most, number) => Math.max(most, number), 0) + 1);
  // An id of the same shape: its last hexadecimal digits count up, or it gets a number.
  for (let count = 1; !scope && (count === 1 || taken.has(id)); count++) {
    const tail = /[\da-f]{8}$/.exec(subject)?.[0];
    id = tail
      ? subject.slice(0, -8) + ((parseInt(tail, 16) + count) >>> 0).toString(16).padStart(8, "0")
      : `${subject}_${count + 1}`;
  }
  return { title: `Give it the id ${id}`, ...spanOf(fault), text: escaped(node, id) };
}

/** A value as the file of a node writes it between quotes. */
export function escaped({ file }: ModelNode, value: string): string {
  return file?.document.syntax === "json" ? JSON.stringify(value).slice(1, -1) : escapeAttribute(value);
}

function removal(fault: Fault): Fix {
  const { node, value } = fault;
  const { slot } = fault;
  const { text } = present(node.file).document;
  if (node.xml instanceof JsonElement)
    return { title: "Remove the reference", text: "", ...spanWithComma(node.xml, slot?.feature.name) };
  const withBlank = ({ start, end }: Span): Span => ({ start: start - blankBefore(text, start).length, end });
  const fix = { title: "Remove the reference", text: "" };
  if (!slot || !value || (slot.values?.length ?? 1) === 1)
    return { ...fix, ...withBlank(node.kind === "value" || !slot?.attribute ? present(node.xml) : slot.attribute) };
  const others = (slot.values ?? []).filter((other) => other !== value);
  const kept = others.map((other) => (other.type ? `${other.type} ${other.text}` : other.text));
  return { ...fix, ...slotSpan(node, slot), text: escapeAttribute(kept.join(" ")) };
}

/** Whether an element could be the target: it is of a class that the feature has elsewhere, and closes no cycle. */
function suitable(fault: Fault, model: Model): (node: ModelNode) => boolean {
  const feature = featureOf(fault.node, present(fault.slot));
  const seen = new Set(
    referencesIn(model).flatMap(
      ({ node, slot, value }) => (featureOf(node, slot) === feature && value.target?.type.name) || [],
    ),
  );
  const heir = heirOf(ownerOf(fault.node), feature);
  const hierarchy = new Hierarchy(ALONE);
  return (node) =>
    node.kind === "element" &&
    (feature.rule.type === undefined || fits(node.type, feature.rule.type)) &&
    (seen.size === 0 || seen.has(node.type.name)) &&
    !(heir && hierarchy.lineage(node).has(heir));
}

function closestName(fault: Fault, model: Model, targets: Model): Fix[] {
  const { text } = present(fault.value);
  const [, head = "", fragment = text] = /^([^#]*#)(.*)$/.exec(text) ?? [];
  const isSuitable = suitable(fault, model);
  const paths = new Paths(viewOf(rootsOf(present(targets.nodes[1]), (node) => node)));
  const isPath = fragment.startsWith("/");
  // Another position is no better guess than this one.
  if (/@[^/]*\.\d+$/.test(fragment)) return [];
  const style = stylesOf(fragment).at(-1);
  const spell = (node: ModelNode): string | undefined => {
    if (isPath) return findName(node) && paths.spell(node, () => style);
    const names = node.feature.segment ? [...fragment.split(".").slice(0, -1), findName(node)?.slot.text] : [];
    return names.length > 2 && names.at(-2) === node.feature.segment
      ? names.join(".")
      : names.length
        ? undefined
        : identityOf(node);
  };
  let best: { node: ModelNode; spelled: string; likeness: number } | undefined;
  for (const node of targets.nodes) {
    const spelled = isSuitable(node) ? spell(node) : undefined;
    if (spelled === undefined) continue;
    const last = (one: string): string => one.replace(/^.*[/.]/, "");
    const byName = Math.max(
      textLikeness(last(fragment), last(spelled)),
      textLikeness(last(fragment), findName(node)?.slot.text ?? ""),
    );
    const likeness = 0.8 * byName + 0.2 * textLikeness(fragment, spelled);
    if (likeness > (best?.likeness ?? LEAST_LIKENESS)) best = { node, spelled, likeness };
  }
  return best
    ? [
        {
          title: `Point it at ${findName(best.node)?.slot.text || best.spelled}`,
          ...spanOf(fault),
          text: escaped(fault.node, head + best.spelled),
        },
      ]
    : [];
}
