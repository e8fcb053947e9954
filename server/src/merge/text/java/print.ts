// The text of one Java file of the result.
import { isDefined, obtain, present } from "../../../base/collections";
import { InputError } from "../../../base/errors";
import { documentOf, slotOf, type ModelNode } from "../../../model/types";
import { replaceUnencodable, type Decoded } from "../../../syntax/encoding";
import {
  CODE,
  COMMENT,
  INNER_COMMENTS,
  ownTokens,
  REMARK,
  type JavaElement,
  type List,
} from "../../../syntax/java/element";
import { spell, Tokens } from "../../../syntax/java/tokens";
import type { Span } from "../../../syntax/span";
import type { XmlDocument } from "../../../syntax/xml/tree";
import { slotsOf, versionsOf, type Merged, type MergedSlot } from "../../tree";
import { Gaps } from "./gaps";
import { javaOf, Writer, type Origin } from "./writer";

export function printJava(file: Merged): Decoded {
  const target = documentOf(file.template);
  const printer = new Printer(new Writer(target));
  printer.element(present(file.children[0]));
  const escaped = (character: string): string =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return { text: replaceUnencodable(printer.writer.text, target.encoding, escaped), encoding: target.encoding };
}

/** A name that follows a rename, by its span in a version's text. */
interface Renaming extends Span {
  readonly name: string;
}

class Printer {
  private readonly tokens = new Map<XmlDocument, Tokens>();

  constructor(readonly writer: Writer) {}

  element(node: Merged): void {
    const { writer } = this;
    const slots = slotsByName(node);
    this.comments(slots.get(COMMENT), ({ start, outline }) => ({ start, end: outline.start }));
    const frame = frameOf(node, slots);
    const { outline, lists } = javaOf(frame);
    const origin = writer.originOf(documentOf(frame), outline.start);
    const typed = slots.get(CODE)?.text;
    if (typed !== undefined && !lists.length && !outline.places) writer.write(typed);
    else if (typed !== undefined)
      throw new InputError(origin.document.name, "code that holds other code cannot be typed in; edit the file");
    else {
      const renamings = this.renamings(node, frame, CODE, slots.get(CODE));
      const holes = [
        ...Object.entries(outline.places ?? {}).map(([name, span]) => ({
          ...span,
          fill: () => this.place(node, frame, name, slots.get(name), origin),
        })),
        ...lists.map((list) => ({ ...list, fill: () => this.list(node, frame, list, origin) })),
      ];
      // An enum's constants may be an empty list just before an empty place, and its members just after.
      const orderOf = (hole: (typeof holes)[number]): number =>
        "name" in hole ? (hole.name === "constant" ? -1 : 1) : 0;
      let start = outline.start;
      for (const hole of holes.sort((a, b) => a.start - b.start || orderOf(a) - orderOf(b))) {
        this.copy(origin, { start, end: hole.start }, renamings);
        hole.fill();
        start = hole.end;
      }
      this.copy(origin, { start, end: outline.end }, renamings);
    }
    const remark = slots.get(REMARK);
    this.comments(remark, ({ outline: own, end }) => ({ start: own.end, end }));
    if (remark && /(^|\n)\/\/.*$/.test(remark.slot.text)) writer.endLineBeforeMore();
  }

  private comments(slot: MergedSlot | undefined, spanIn: (element: JavaElement) => Span): void {
    if (!slot) return;
    const { from, text } = slot;
    if (text !== undefined) throw new InputError(documentOf(from).name, "a comment cannot be typed in; edit the file");
    this.copy(this.writer.originOf(documentOf(from), spanIn(javaOf(from)).start), spanIn(javaOf(from)), []);
  }

  private place(node: Merged, frame: ModelNode, name: string, slot: MergedSlot | undefined, origin: Origin): void {
    const source = slotOf(frame, name)?.text === slot?.slot.text ? frame : slot?.from;
    const { outline } = javaOf(source ?? frame);
    const has = (list: string): boolean => node.children.some(({ placed }) => placed.feature.list === list);
    // What ends an enum's constants must suit what stands before and after it.
    const ending = name === "ending" ? (slot?.slot.text ?? "") : undefined;
    if (ending?.startsWith(",") && !has("constant")) this.writer.write(ending.slice(1));
    else if (slot?.text !== undefined) this.writer.write(slot.text);
    else if (source) {
      const own = this.writer.originOf(documentOf(source), outline.start, origin.to);
      this.copy(own, present(outline.places?.[name]), this.renamings(node, source, name, slot));
    }
    if (ending?.endsWith(";") === false && has("member")) this.writer.write(";");
  }

  private list(node: Merged, frame: ModelNode, list: List<JavaElement>, origin: Origin): void {
    const items = itemsIn(node, list.name);
    const gaps = new Gaps(this.writer, [frame, ...versionsOf(node).filter((one) => one !== frame)], list, origin);
    items.forEach((item, at) => {
      gaps.writeBefore(item, items[at - 1]);
      this.element(item);
    });
    gaps.writeEnd(items.length > 0);
  }

  private copy(origin: Origin, { start, end }: Span, renamings: readonly Renaming[]): void {
    const text = renamings
      .filter((one) => one.start >= start && one.end <= end)
      .reduceRight(
        (all, one) => all.slice(0, one.start - start) + one.name + all.slice(one.end - start),
        origin.document.text.slice(start, end),
      );
    this.writer.copy(origin, text);
  }

  /** `source` has the same tokens in the attribute as the slot that was chosen. */
  private renamings(node: Merged, source: ModelNode, name: string, slot: MergedSlot | undefined): Renaming[] {
    const [merged] = slot?.values ?? [];
    if (!merged?.names?.some(isDefined)) return [];
    // The side that renamed a type has kept the old name here, as for a copy that extends its original.
    const { base, ours, theirs } = node.match;
    if ([base, ours, theirs].every((one) => one && slotOf(one, name)?.text === merged.value.text)) return [];
    const document = documentOf(source);
    const all = obtain(this.tokens, document, () => new Tokens(document.text));
    const { outline } = javaOf(source);
    const tokens = name === CODE ? ownTokens(outline, all) : all.codeIn(present(outline.places?.[name]));
    const offsets: number[] = [];
    spell(tokens, offsets);
    return (merged.value.parts ?? []).flatMap(({ start, end }, at) => {
      const now = merged.names?.[at];
      const [first, last] = [tokens[offsets.indexOf(start)], tokens[offsets.findLastIndex((offset) => offset < end)]];
      return now !== undefined && first && last ? [{ start: first.start, end: last.end, name: now }] : [];
    });
  }
}

/** In the order that Java demands, such as an `else` last. */
function itemsIn(node: Merged, list: string): Merged[] {
  return node.children
    .filter(({ placed }) => placed.feature.list === list)
    .map((item) => ({ item, rank: javaOf(frameOf(item, slotsByName(item))).outline.rank ?? 0 }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

/** The version whose own text is edited: one with the chosen code, and if it can be the chosen comments within that. */
function frameOf(node: Merged, slots: ReadonlyMap<string, MergedSlot>): ModelNode {
  const has =
    (name: string) =>
    (version: ModelNode): boolean =>
      slotOf(version, name)?.text === slots.get(name)?.slot.text;
  const holdsAll = (version: ModelNode): boolean =>
    node.children.every(({ placed }) => javaOf(version).lists.some(({ name }) => name === placed.feature.list));
  const fitting = versionsOf(node).filter(has(CODE)).filter(holdsAll);
  const frame = fitting.find(has(INNER_COMMENTS)) ?? fitting[0];
  if (frame) return frame;
  const caption = slotOf(node.template, "caption")?.text ?? "";
  throw new InputError(
    documentOf(node.template).name,
    `${caption} would have no block for what is in it, so nothing was written`,
  );
}

function slotsByName(node: Merged): Map<string, MergedSlot> {
  return new Map(slotsOf(node).map((one) => [one.slot.feature.name, one]));
}
