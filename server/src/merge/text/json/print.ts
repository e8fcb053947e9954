// The text of one JSON file of the result.
import { groupBy, isDefined, present } from "../../../base/collections";
import { VERSIONS } from "../../../match/types";
import { documentOf, type ModelNode } from "../../../model/types";
import type { Decoded } from "../../../syntax/encoding";
import { IS_LIST, ITEMS, memberOf, PLACE, valueOf, type JsonElement } from "../../../syntax/json/document";
import type { JsonNode } from "../../../syntax/json/parse";
import { arrange } from "../../arrange";
import { slotsOf, versionsOf, type Merged, type MergedSlot } from "../../tree";
import { styleOf } from "./style";
import { Writer, type Entry, type Written } from "./writer";

export function printJson(file: Merged): Decoded {
  const target = documentOf(file.template);
  const { text, root, encoding } = target;
  // An empty model says nothing of its layout.
  const versions = [target, ...VERSIONS.flatMap((version) => file.match[version] ?? []).map(documentOf)];
  const model = versions.find((one) => (one.root as JsonElement).node.children?.length) ?? target;
  const { lineEnd } = styleOf(/[\r\n]/.test(text) ? target : model);
  const writer = new Writer(target, { ...styleOf(model), lineEnd });
  writer.blank(text.slice(0, root.start));
  new Printer(writer).value(present(file.children[0]));
  return { text: writer.text + text.slice(root.end), encoding };
}

class Printer {
  constructor(private readonly writer: Writer) {}

  value(node: Merged): void {
    const slots = slotsOf(node);
    if (node.template.kind === "value") return this.plain(present(slots[0]), writtenOf(present(slots[0]).from));
    if (!slots.some(({ slot }) => slot.feature.name === IS_LIST)) return this.object(node);
    this.array(ofType("array", writtenOf(node.template)), node.children);
  }

  private array(shape: Written | undefined, items: readonly Merged[]): void {
    const entries = items.map((item) => ({ from: writtenOf(item.placed), write: () => this.value(item) }));
    this.writer.container("[]", shape, entries);
  }

  private object(node: Merged): void {
    const { writer } = this;
    const members = this.members(node);
    const shape = ofType("object", writtenOf(node.template));
    const versions = versionsOf(node);
    if (!versions.some((one) => jsonOf(one).hasEnvelope)) return writer.container("{}", shape, [...members.values()]);

    // EMF-JSON has the features of an object within its `data`.
    const isOuter = (name: string): boolean => name === "eClass" || name.startsWith("#");
    const [outer = [], inner = []] = [true, false].map((wanted) =>
      [...members].flatMap(([name, entry]) => (isOuter(name) === wanted ? [entry] : [])),
    );
    const datas = versions.map((one) => {
      const property = memberOf(jsonOf(one).node, "data");
      return property && { document: documentOf(one), node: property };
    });
    const from = datas.find(isDefined);
    if (inner.length || (from && datas.every(isDefined))) {
      const write = (): void => {
        if (from) writer.key(from);
        else writer.newKey("data");
        writer.container("{}", from && ofType("object", contentOf(from)), inner);
      };
      const next = outer.findIndex((one) => one.from?.document === from?.document && isBefore(from, one.from));
      outer.splice(next < 0 ? outer.length : next, 0, { from, write });
    } else if (datas[0] && !valueOf(datas[0].node).children?.length && node.slots === undefined) {
      const empty = datas[0];
      outer.push({ from: empty, write: () => writer.copy(empty) });
    }
    writer.container("{}", shape, outer);
  }

  /** By name, in the template's order. A new one stands after its neighbour in the version that it comes from. */
  private members(node: Merged): Map<string, Entry> {
    const { template } = node;
    const own = jsonOf(template).members;
    const found = new Map<string, Entry & { readonly source: ModelNode }>();
    const add = (name: string, origin: ModelNode, write: (old: Written) => void): void => {
      const source = own.has(name) ? template : origin;
      const from = propertyOf(source, name);
      found.set(name, { source, from, write: () => (this.writer.key(from), write(contentOf(from))) });
    };
    for (const slot of slotsOf(node)) {
      const { name } = slot.slot.feature;
      if (name !== PLACE) add(name, slot.from, () => this.plain(slot, contentOf(propertyOf(slot.from, name))));
    }
    // An element that is moved to a key takes the place of the plain value there.
    for (const [name, children] of groupBy(node.children, ({ tagged }) => tagged.feature.local)) {
      const first = present(children[0]);
      const isOne = children.length === 1 && !first.tagged.feature.name.endsWith(ITEMS);
      add(name, present(first.tagged.parent), (old) =>
        isOne ? this.value(first) : this.array(ofType("array", old), children),
      );
    }
    // An array that has lost its last item stays, unless a version does without it.
    for (const [name, property] of own) {
      if (found.has(name) || valueOf(property).type !== "array") continue;
      if (versionsOf(node).every((one) => jsonOf(one).members.has(name)))
        add(name, template, (old) => this.array(old, []));
    }

    let order = [...own.keys()].filter((name) => found.has(name));
    const added = [...found.keys()].filter((name) => !own.has(name));
    for (const [source, names] of groupBy(added, (name) => found.get(name)?.source)) {
      const arrival = { source: [...jsonOf(source).members.keys()], entries: new Set(names) };
      order = arrange(order, { ...arrival, isAnchor: () => true, yieldsTo: () => true });
    }
    return new Map(order.map((name) => [name, present(found.get(name))]));
  }

  private plain({ slot, text, values }: MergedSlot, written: Written): void {
    const words = values?.map(({ value, text: own }) => (value.type ? `${value.type} ${own}` : own));
    const now = text ?? words?.join(" ") ?? slot.text;
    if (now === slot.text) return this.writer.copy(written);
    if (slot.notation === undefined || slot.notation === "$ref")
      return this.writer.copy(written, (raw) => respelled(raw, now));
    this.writer.write(
      /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|true|false|null)$/.test(now) || isTuple(now) ? now : JSON.stringify(now),
    );
  }
}

function isTuple(text: string): boolean {
  try {
    return Array.isArray(JSON.parse(text));
  } catch {
    return false;
  }
}

/** A string with other content. Lines that stay keep their escapes. */
function respelled(raw: string, text: string): string {
  const lines = raw.slice(1, -1).split(/(?<=(?<!\\)(?:\\\\)*\\n)/);
  const spellings = new Map(lines.map((line) => [JSON.parse(`"${line}"`) as string, line]));
  const spell = (line: string): string => spellings.get(line) ?? JSON.stringify(line).slice(1, -1);
  return `"${text
    .split(/(?<=\n)/)
    .map(spell)
    .join("")}"`;
}

function jsonOf({ xml }: ModelNode): JsonElement {
  return xml as JsonElement;
}

function writtenOf(node: ModelNode): Written {
  return { document: documentOf(node), node: jsonOf(node).node };
}

function propertyOf(node: ModelNode, name: string): Written {
  return { document: documentOf(node), node: present(jsonOf(node).members.get(name)) };
}

function contentOf({ document, node }: Written): Written {
  return { document, node: valueOf(node) };
}

function ofType(type: JsonNode["type"], written: Written): Written | undefined {
  return written.node.type === type ? written : undefined;
}

function isBefore(a: Written | undefined, b: Written | undefined): boolean {
  return a !== undefined && b !== undefined && a.node.offset < b.node.offset;
}
