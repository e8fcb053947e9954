import { groupBy, present } from "../../base/collections";
import { VERSIONS } from "../../match/types";
import type { Namespaces } from "../../model/read/namespaces";
import { documentOf, elementOf, isXmiFeature, type ModelNode } from "../../model/types";
import { blankBefore, indentOf } from "../../syntax/layout";
import { escapeAttribute } from "../../syntax/xml/escape";
import { declaredPrefix, qualify, type Scope, type XmlAttribute } from "../../syntax/xml/tree";
import { arrange } from "../arrange";
import { slotsOf, type Merged, type MergedSlot } from "../tree";
import { Prefixes, type Importer } from "./importer";

/** An attribute of the result, by a key that is the same in all versions. */
type Written = { readonly slot: MergedSlot } | { readonly prefix: string; readonly uri: string };

export interface StartTag {
  readonly name: string;
  /** Up to its last attribute. */
  readonly text: string;
  readonly prefixes: Prefixes;
}

export interface TagContext {
  readonly importer: Importer;
  readonly namespaces: Namespaces;
  /** The namespaces that the root declares. */
  readonly rootScope: Scope;
  /** Fits white space from within a node's tag to where that tag now stands. */
  refit(blank: string, from: ModelNode, indent: string): string;
}

/** Writes a start tag as an edit of the template's: attributes that stay keep their place, quotes and wrapping. */
export function startTag(context: TagContext, node: Merged, outer: Scope, indent: string): StartTag {
  const { importer, namespaces } = context;
  const { template } = node;
  const own = attributesOf(namespaces, template);
  const prefixes = new Prefixes(outer, namespaces);
  const isRoot = node.parent?.template.kind === "file";
  if (isRoot) for (const [prefix, uri] of context.rootScope) prefixes.declare(prefix, uri);
  for (const { slot } of isRoot ? [] : slotsOf(node)) {
    const prefix = declaredPrefix(slot.feature.name);
    if (prefix !== undefined) prefixes.declare(prefix, slot.text);
  }

  const tag = elementOf(node.tagged);
  const isUnqualified = isXmiFeature(
    { name: tag.name, scope: tag.scope.get("") ? tag.scope : prefixes.scope },
    present(node.tagged.parent),
  );
  // Names and values come first, since they may need further declarations.
  const name = importer.markup(isUnqualified ? tag.name : prefixes.name(tag.name, node.tagged), node.tagged);
  const texts = new Map<string, string>();
  const written = new Map<string, Written>();
  for (const slot of slotsOf(node)) {
    if (!slot.slot.attribute || slot.slot.feature.role === "xmlns") continue;
    const key = slot.slot.feature.name;
    const [shape, shaped] = own.has(key) ? [present(own.get(key)), template] : [slot.slot.attribute, slot.from];
    const lead = documentOf(shaped).text.slice(shape.start + shape.name.length, shape.valueStart);
    const quote = lead.slice(-1);
    const attributeName = importer.markup(prefixes.name(shape.name, shaped, true) + lead, shaped);
    texts.set(key, attributeName + importer.value(slot, prefixes, quote) + quote);
    written.set(key, { slot });
  }
  for (const [prefix, uri] of prefixes.declared) {
    const key = prefix ? qualify("xmlns", prefix) : "xmlns";
    const shape = own.get(key);
    const { text } = documentOf(template);
    const quote = shape ? text.charAt(shape.end - 1) : '"';
    const isKept = shape?.value === uri && documentOf(template) === importer.target;
    texts.set(key, isKept ? text.slice(shape.start, shape.end) : `${key}=${quote}${escapeAttribute(uri)}${quote}`);
    written.set(key, { prefix, uri });
  }

  const sources = VERSIONS.toReversed().flatMap((version) => node.match[version] ?? []);
  const versions = new Map(
    sources.map((source) => [source, source === template ? own : attributesOf(namespaces, source)]),
  );
  const sourceOf = (key: string): ModelNode | undefined => {
    const entry = written.get(key);
    return entry && "slot" in entry ? entry.slot.from : sources.find((source) => versions.get(source)?.has(key));
  };
  let order = [...own.keys()].filter((key) => written.has(key));
  const added = [...written.keys()].filter((key) => !own.has(key));
  for (const [source, keys] of groupBy(added, sourceOf)) {
    order = arrange(order, {
      source: [...present(versions.get(source)).keys()],
      entries: new Set(keys),
      isAnchor: () => true,
    });
  }
  const homeless = added.filter((key) => !sourceOf(key));
  order.splice(order.findLastIndex((key) => key.startsWith("xmlns")) + 1, 0, ...homeless);

  const blankOf = (source: ModelNode, key: string): string =>
    context.refit(blankBefore(documentOf(source).text, present(versions.get(source)?.get(key)).start), source, indent);
  const isWrapped = (blank: string): boolean => indentOf(blank) !== undefined;
  const blankFor = (key: string): string => {
    if (own.has(key)) return blankOf(template, key);
    const ownBlanks = [...own.keys()].map((one) => blankOf(template, one));
    if (ownBlanks.length && ownBlanks.every(isWrapped)) return present(ownBlanks.at(-1));
    const source = sourceOf(key);
    if (!source) return " ";
    // The source's wrapping is only followed where the two tags wrap alike.
    const shared = [...own.keys()].filter((one) => versions.get(source)?.has(one));
    const wrapsMore = !ownBlanks.some(isWrapped) && shared.some((one) => isWrapped(blankOf(source, one)));
    return wrapsMore || !isWrapped(blankOf(source, key)) || importer.layout.compact ? " " : blankOf(source, key);
  };
  return { name, prefixes, text: `<${name}${order.map((key) => blankFor(key) + present(texts.get(key))).join("")}` };
}

function attributesOf(namespaces: Namespaces, node: ModelNode): Map<string, XmlAttribute> {
  const { attributes, scope } = elementOf(node);
  return new Map(attributes.map((attribute) => [namespaces.canonicalAttribute(scope, attribute.name), attribute]));
}
