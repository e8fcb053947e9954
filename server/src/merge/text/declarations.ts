// The namespace declarations of a result.
import { present } from "../../base/collections";
import { declaredUris } from "../../diff/detect/structure";
import { opposite, VERSIONS } from "../../match/types";
import type { Namespaces } from "../../model/read/namespaces";
import { descendants, documentOf, type ModelNode, type Slot } from "../../model/types";
import { attributeValue, prefixOf, type Scope } from "../../syntax/xml/tree";
import type { Draft } from "../draft";
import { slotsOf, valuesOf, type Merged } from "../tree";

/** The namespaces that the result's root declares: the template's, with those that the changes bring or free. */
export function rootScope(draft: Draft, file: Merged): Scope {
  const { comparison, target } = draft;
  const { namespaces } = comparison;
  const { match, template, version } = file;
  const scopeIn = (node: ModelNode): Scope => present(node.file).document.root.scope;
  const scope = new Map(scopeIn(template));
  for (const [prefix, uri] of scope) {
    const key = namespaces.keyOf(uri, prefix);
    const source = match[draft.pick(draft.namespaces.get(match)?.get(key), version)];
    if (source && source !== template) scope.set(prefix, declaredUris(comparison, source).get(key) ?? uri);
  }

  // In XMI a default namespace only bears on types, so the other side's switch to a prefix, or from one, is taken along.
  const [before, other] = [match.base, match[opposite(target)]].map((node) => node && scopeIn(node));
  const isXmi = attributeValue(documentOf(template).root, "xmi:version") !== undefined;
  if (
    comparison.threeWay &&
    isXmi &&
    before &&
    other &&
    scope.get("") === before.get("") &&
    other.get("") !== before.get("")
  ) {
    const switched = [before.get(""), other.get("")].filter((uri) => [...other.values()].includes(uri ?? ""));
    const prefixes = [...other].filter(([, uri]) => switched.includes(uri));
    const old = [...scope].filter(([, uri]) => switched.includes(uri));
    for (const [prefix] of old) scope.delete(prefix);
    for (const [prefix, uri] of prefixes.some(([one]) => scope.has(one)) ? old : prefixes) scope.set(prefix, uri);
  }

  const keysIn = (node: ModelNode | undefined): Set<string> => new Set(node && declaredUris(comparison, node).keys());
  const [own, inBase, inOther] = [keysIn(template), keysIn(match.base), keysIn(match[opposite(target)] ?? template)];
  const keys = [...own, ...inBase, ...inOther];
  if (keys.every((key) => own.has(key) && inOther.has(key))) return scope;

  const used = new Set<string>();
  for (const node of descendants(file)) {
    noteTag(namespaces, node.tagged, used);
    for (const slot of slotsOf(node)) {
      noteSlot(namespaces, slot.from, slot.slot, slot.values ? "" : (slot.text ?? slot.slot.text), used);
      for (const { value, from } of slot.values ? valuesOf(slot) : [])
        noteText(namespaces, from, value.type ?? "", used);
    }
  }
  const usedBefore = new Set<string>();
  for (const node of descendants(template)) {
    noteTag(namespaces, node, usedBefore);
    for (const slot of node.slots) noteSlot(namespaces, node, slot, slot.text, usedBefore);
  }

  for (const [prefix, uri] of scope) {
    const key = namespaces.keyOf(uri, prefix);
    const isFreed = usedBefore.has(key) || (comparison.threeWay && inBase.has(key));
    if (!used.has(key) && !inOther.has(key) && isFreed) scope.delete(prefix);
  }
  for (const source of VERSIONS.toReversed().map((one) => match[one])) {
    for (const [prefix, uri] of source ? scopeIn(source) : []) {
      const key = namespaces.keyOf(uri, prefix);
      const isWanted = used.has(key) || (comparison.threeWay && !inBase.has(key));
      if (own.has(key) || !isWanted) continue;
      own.add(key);
      const isFree = !scope.has(prefix) && (prefix !== "" || isXmi || !used.has(""));
      scope.set(isFree ? prefix : freshPrefix(scope, prefix), uri);
    }
  }
  return scope;
}

export function freshPrefix(scope: Scope, wanted: string): string {
  let count = 1;
  while (scope.has(`${wanted || "ns"}_${count}`)) count++;
  return `${wanted || "ns"}_${count}`;
}

function noteTag(namespaces: Namespaces, { xml }: ModelNode, used: Set<string>): void {
  if (xml?.kind === "element") used.add(namespaces.keyIn(xml.scope, prefixOf(xml.name)));
}

function noteSlot(namespaces: Namespaces, node: ModelNode, slot: Slot, text: string, used: Set<string>): void {
  const keyed = slot.feature.role === "type" ? [slot.feature.name, slot.text] : [slot.feature.name];
  for (const name of keyed) if (name.includes(":")) used.add(prefixOf(name));
  if (slot.feature.role !== "type") noteText(namespaces, node, text, used);
}

/** Any value may hold a prefixed name, as in an XPath expression. */
function noteText(namespaces: Namespaces, { xml }: ModelNode, text: string, used: Set<string>): void {
  if (xml?.kind !== "element" || !text.includes(":")) return;
  for (const prefix of prefixesIn(text)) if (xml.scope.has(prefix)) used.add(namespaces.keyIn(xml.scope, prefix));
}

export function prefixesIn(text: string): string[] {
  return text.match(/(?<![\w.-])[\w.-]+(?=:[A-Za-z_\xC0-\uFFFF])/g) ?? [];
}
