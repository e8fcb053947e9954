import { groupBy, isDefined, obtain, only } from "../base/collections";
import { placeName, titleOf } from "../model/captions";
import { counterOf, keyOf, keyText } from "../model/keys";
import { labelOf } from "../model/names";
import { featureOf, identityOf, isWrapper, type Model, type ModelNode } from "../model/types";
import { inSentence, kindOf, withArticle, wordFor } from "../model/wording";
import { nameOf, type Fault, type Place } from "./fault";

export function* duplicateIds(model: Model): Iterable<Fault> {
  const duplicate = (place: Place, id: string, first: ModelNode): Fault => ({
    ...place,
    check: "duplicate-id",
    about: undefined,
    subject: id,
    problem: `the id ${id} is already used by ${labelOf(first) === id ? "another element" : nameOf(first)}`,
    advice: "Give this element another.",
  });
  for (const [own, file] of groupBy(model.nodes, (node) => node.file)) {
    for (const role of own && model.mayRepeatIds(own.path) ? ["xmi-id", "id"] : []) {
      const firsts = new Map<string, ModelNode>();
      for (const node of file) {
        const id = role === "id" ? node.id : node.xmiId;
        if (id === undefined) continue;
        const first = firsts.get(id);
        if (!first) firsts.set(id, node);
        else yield duplicate({ node, slot: node.slots.find(({ feature }) => feature.role === role) }, id, first);
      }
    }
    for (const [first, ...others] of groupBy(file, numberInScope).values()) {
      for (const held of others.map(counterOf).filter(isDefined))
        if (first) yield duplicate(held, held.slot.text, first);
    }
  }
}

/** A counter's number, with the scope in which it must be unique. Items that take no part have 0 or less. */
function numberInScope(node: ModelNode): string | undefined {
  if (!node.feature.counter) return undefined;
  const number = counterOf(node)?.slot.text;
  const scope = node.feature.counter?.scope;
  return Number(number) > 0 ? `${scope === "parent" ? node.parent?.index : scope} ${number}` : undefined;
}

export function* duplicateKeys({ nodes }: Model): Iterable<Fault> {
  for (const parent of nodes) {
    if (parent.children.length < 2) continue;
    const firsts = new Map<string, ModelNode>();
    for (const node of parent.children) {
      const key = uniqueKey(node);
      const first = key === undefined ? node : obtain(firsts, key, () => node);
      if (first === node) continue;
      yield {
        ...(keyOf(node)[0] ?? { node }),
        check: "duplicate-name",
        about: parent,
        // It stays the same fault when the target of a key is renamed.
        subject: keyText(node, (target) => identityOf(target) ?? labelOf(target)) ?? "",
        problem: isWrapper(parent)
          ? `${titleOf(node)} is there twice`
          : `${placeName(parent)} already has ${byKey(first)}`,
        advice: "Rename or remove one of them.",
      };
    }
  }
}

/**
 * Such as `a valve named inlet`, or `a generalization with the same general`. It names no target of a link:
 * `--since` goes by the sentence, and would take the problem for new once that target is renamed.
 */
function byKey(node: ModelNode): string {
  const key = keyOf(node).map(({ node: holder, slot }) => {
    const feature = featureOf(holder, slot);
    const isLink = slot.feature.role === "link" || (feature.reference && !feature.rule.names);
    return { word: wordFor(feature) || "text", text: isLink ? undefined : slot.text };
  });
  const kind = withArticle(inSentence(kindOf(node)));
  const name = only(key);
  if (name?.word === "name" && name.text !== undefined) return `${kind} named ${name.text}`;
  const parts = key.map(({ word, text }) => (text === undefined ? `the same ${word}` : `${word} "${text}"`));
  return `${kind} with ${parts.join(" and ")}`;
}

export function uniqueKey(node: ModelNode): string | undefined {
  const key = node.feature.unique ? keyText(node, ({ index }) => index) : undefined;
  return key && `${node.feature.name} ${key}`;
}
