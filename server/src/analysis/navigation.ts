// Answers an editor's questions about a file: definitions, references, renames, hover, outline and quick fixes.
import { present } from "../base/collections";
import { InputError } from "../base/errors";
import { findFaults } from "../checks/checks";
import { escaped, fixesFor } from "../checks/fixes";
import { referencesIn, type Reference } from "../checks/references";
import { slotSpan, spanOf } from "../checks/spans";
import { placeName, titleOf } from "../model/captions";
import { folderRuleOf } from "../model/folders";
import { findName } from "../model/keys";
import { labelOf, pathOf, typeLabelOf } from "../model/names";
import { isRoot, type ModelNode, type Slot, type Value } from "../model/types";
import { propertiesOf } from "../present/properties";
import type { Point, Range } from "../syntax/lines";
import type { Span } from "../syntax/span";
import type { Loaded } from "./library";
import type { Linker } from "./linker";
import { Mentions, type Mention } from "./mentions";

export interface Spot {
  readonly path: string;
  readonly range: Range;
}

export interface TextChange extends Spot {
  readonly text: string;
}

export interface OutlineItem {
  readonly name: string;
  readonly type: string;
  readonly range: Range;
  readonly nameRange: Range;
  readonly children: readonly OutlineItem[];
}

export interface QuickFix {
  readonly title: string;
  readonly check: string;
  /** Where the problem is that it fixes. */
  readonly at: Range;
  readonly range: Range;
  readonly text: string;
}

const MAX_HOVERED_FEATURES = 12;
const MAX_FIXED = 10;

/** Answers an editor's questions about one file, from the models that the checks use. */
export class Navigator {
  private readonly mentions: Mentions;

  private constructor(
    private readonly linker: Linker,
    private readonly own: Loaded,
  ) {
    this.mentions = new Mentions(linker);
  }

  static of(linker: Linker, path: string): Navigator | undefined {
    const loaded = linker.load(path);
    return loaded instanceof InputError ? undefined : new Navigator(linker, loaded);
  }

  definition(point: Point): Spot | undefined {
    const target = this.mentionAt(point)?.target;
    return target && this.spotIn(target, spanOf({ node: target }));
  }

  /** The element that a point is in, or that the reference there leads to. */
  subjectAt(point: Point): ModelNode | undefined {
    if (this.referenceAt(point)) return this.mentionAt(point)?.target;
    const offset = this.own.lines.offsetOf(point);
    let found: ModelNode | undefined;
    for (let node: ModelNode | undefined = this.own.file; node;) {
      node = node.children.find(
        ({ kind, xml }) => kind === "element" && xml && xml.start <= offset && offset < xml.end,
      );
      found = node ?? found;
    }
    return found;
  }

  references(target: ModelNode, files: Iterable<string>, withItself: boolean): Spot[] {
    const uses = this.usesOf(target, files).map(({ node, mention }) => this.spotIn(node, mention));
    return [...(withItself ? [this.spotIn(target, spanOf({ node: target }))] : []), ...uses];
  }

  /** The name at a point, or else why it cannot be renamed. */
  nameAt(point: Point): { target: ModelNode; range: Range; name: string } | string {
    const mention = this.mentionAt(point);
    const target = this.subjectAt(point);
    const held = target && findName(target);
    const span = mention ?? (held && slotSpan(held.node, held.slot));
    const offset = this.own.lines.offsetOf(point);
    if (!target || !held || !span || mention?.isName === false || offset < span.start || offset > span.end)
      return "There is no name here to rename.";
    if (hasOwnFolder(target))
      return `${titleOf(target)} gives a folder its name. Rename it in its own tool, which moves the files too.`;
    return { target, range: this.own.lines.rangeOf(span), name: held.slot.text };
  }

  /** The edits that give an element another name, where it is declared and wherever it is used by name. */
  rename(target: ModelNode, files: Iterable<string>, name: string): TextChange[] | string {
    const held = present(findName(target));
    const uses = this.usesOf(target, files).filter(({ mention }) => mention.isName);
    const isTaken = target.parent?.children.some(
      (one) => one !== target && one.feature === target.feature && findName(one)?.slot.text === name,
    );
    if (isTaken && (uses.length > 0 || target.feature.unique))
      return `${placeName(target.parent)} already has ${name}.`;
    if (name === "" || (uses.length > 0 && !/^[\p{L}\p{M}\d_-]+$/u.test(name)))
      return "Other elements refer to this one by its name, so give letters, digits, _ and - alone.";
    return [{ node: held.node, mention: slotSpan(held.node, held.slot) }, ...uses].map(({ node, mention }) => ({
      ...this.spotIn(node, mention),
      text: escaped(node, name),
    }));
  }

  private usesOf(target: ModelNode, files: Iterable<string>): { node: ModelNode; mention: Mention }[] {
    const targetPath = present(target.file).path;
    const mayLead = (node: ModelNode, _: Slot, value: Value): boolean =>
      value.form !== undefined || this.linker.addressOf(node, value)?.path === targetPath;
    return [...new Set([targetPath, ...files])].flatMap((path) => {
      const loaded = this.linker.load(path);
      return (loaded instanceof InputError ? [] : referencesIn(loaded.model, mayLead)).flatMap((reference) =>
        this.mentions
          .in(reference)
          .flatMap((mention) => (mention.target === target ? [{ ...reference, mention }] : [])),
      );
    });
  }

  hover(point: Point): string | undefined {
    const node = this.subjectAt(point);
    if (!node) return undefined;
    const lines = propertiesOf(node)
      .slice(0, MAX_HOVERED_FEATURES)
      .map(({ feature, values }) => `${feature.label}: ${values.join(", ").slice(0, 200)}`);
    return [`${typeLabelOf(node)} ${pathOf(node)}`, ...lines].join("\n");
  }

  outline(parent: ModelNode = this.own.file): OutlineItem[] {
    const { lines } = this.own;
    return parent.children
      .filter(({ kind }) => kind === "element")
      .map((node) => ({
        name: labelOf(node).trim() || node.feature.label,
        type: typeLabelOf(node),
        range: lines.rangeOf(present(node.xml)),
        nameRange: lines.rangeOf(spanOf({ node })),
        children: this.outline(node),
      }));
  }

  fixes(range: Range): QuickFix[] {
    const { model, lines } = this.own;
    const [start, end] = [lines.offsetOf(range.start), lines.offsetOf(range.end)];
    const faults = findFaults(model, this.linker.surroundings).filter(
      (fault) => spanOf(fault).start <= end && start <= spanOf(fault).end,
    );
    return faults.slice(0, MAX_FIXED).flatMap((fault) => {
      const address = fault.value && !fault.value.form ? this.linker.addressOf(fault.node, fault.value) : undefined;
      const targets = fault.value?.form ? model : address && this.linker.modelAt(address)?.model;
      const at = lines.rangeOf(spanOf(fault));
      return fixesFor(fault, model, targets).map((fix) => ({
        title: fix.title,
        check: fault.check,
        at,
        range: lines.rangeOf(fix),
        text: fix.text,
      }));
    });
  }

  private referenceAt(point: Point): Reference | undefined {
    const offset = this.own.lines.offsetOf(point);
    for (const reference of referencesIn(this.own.model)) {
      const { start, end } = reference.slot.attribute ?? present(reference.node.xml);
      if (start <= offset && offset <= end && spanOf(reference).start <= offset && offset <= spanOf(reference).end)
        return reference;
    }
    return undefined;
  }

  /** The name under a point within a reference, or else the whole reference. */
  private mentionAt(point: Point): Mention | undefined {
    const [reference, offset] = [this.referenceAt(point), this.own.lines.offsetOf(point)];
    const all = reference ? this.mentions.in(reference) : [];
    return all.find(({ start, end }) => start <= offset && offset <= end) ?? all.at(-1);
  }

  private spotIn({ file }: ModelNode, span: Span): Spot {
    const { path } = present(file);
    return { path, range: (this.linker.load(path) as Loaded).lines.rangeOf(span) };
  }
}

/** As a 1C object or form has. */
function hasOwnFolder(node: ModelNode): boolean {
  const rule = node.file && folderRuleOf(node.file);
  const isNamesake = isRoot(node) && node.file?.formats.some(({ dottedNames }) => dottedNames) === true;
  return rule !== undefined && (isNamesake || rule.parts?.[node.feature.local] !== undefined);
}
