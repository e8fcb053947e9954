// Where in the text a fault is shown.
import { present } from "../base/collections";
import { findName } from "../model/keys";
import type { ModelNode, Slot } from "../model/types";
import type { Span } from "../syntax/span";
import type { Place } from "./fault";

/** The text that a place stands for: a value, a slot's value, or the element's name or tag. */
export function spanOf({ node, slot, value }: Place): Span {
  if (!slot) {
    const name = node.kind === "element" ? findName(node) : undefined;
    return name ? slotSpan(name.node, name.slot) : tagSpan(node);
  }
  const whole = slotSpan(node, slot);
  if (!value) return whole;
  const raw = present(node.file).document.text.slice(whole.start, whole.end);
  const earlier =
    slot.values?.slice(0, Math.max(0, slot.values.indexOf(value))).filter(({ text }) => text === value.text).length ??
    0;
  const word = [...raw.matchAll(/\S+/g)].filter((found) => found[0] === value.text)[earlier];
  return word ? { start: whole.start + word.index, end: whole.start + word.index + value.text.length } : whole;
}

export function slotSpan({ xml }: ModelNode, { attribute }: Slot): Span {
  if (attribute) return { start: attribute.valueStart, end: attribute.end - 1 };
  return xml?.kind === "element" ? { start: xml.contentStart, end: xml.textEnd } : present(xml);
}

function tagSpan({ xml }: ModelNode): Span {
  return xml?.kind === "element"
    ? { start: xml.start + 1, end: xml.start + 1 + xml.name.length }
    : (xml ?? { start: 0, end: 0 });
}
