import { present } from "../base/collections";
import { InputError } from "../base/errors";
import { findFaults } from "../checks/checks";
import { fixesFor } from "../checks/fixes";
import { referencesIn, type Reference } from "../checks/references";
import { spanOf } from "../checks/spans";
import { labelOf, pathOf, typeLabelOf } from "../model/names";
import type { ModelNode } from "../model/types";
import { propertiesOf } from "../present/properties";
import type { Point, Range } from "../syntax/lines";
import type { Loaded } from "./library";
import type { Linker } from "./linker";

export interface Spot {
  readonly path: string;
  readonly range: Range;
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
  private constructor(
    private readonly linker: Linker,
    private readonly own: Loaded,
  ) {}

  static of(linker: Linker, path: string): Navigator | undefined {
    const loaded = linker.load(path);
    return loaded instanceof InputError ? undefined : new Navigator(linker, loaded);
  }

  definition(point: Point): Spot | undefined {
    const reference = this.referenceAt(point);
    const target = reference && this.linker.nodeOf(reference.node, reference.value);
    return target && this.spotOf({ node: target });
  }

  /** The element that a point is in, or that the reference there leads to. */
  subjectAt(point: Point): ModelNode | undefined {
    const reference = this.referenceAt(point);
    if (reference) return this.linker.nodeOf(reference.node, reference.value);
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
    const targetPath = present(target.file).path;
    const uses = [...new Set([targetPath, ...files])].flatMap((path) => {
      const loaded = this.linker.load(path);
      const all = loaded instanceof InputError ? [] : referencesIn(loaded.model);
      const mayLead = ({ node, value }: Reference): boolean =>
        value.form !== undefined || this.linker.addressOf(node, value)?.path === targetPath;
      return all.filter((one) => mayLead(one) && this.linker.nodeOf(one.node, one.value) === target);
    });
    return [...(withItself ? [{ node: target }] : []), ...uses].map((place) => this.spotOf(place));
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
    const faults = findFaults(model, this.linker).filter(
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

  private spotOf(place: Pick<Reference, "node"> & Partial<Reference>): Spot {
    const { path } = present(place.node.file);
    return { path, range: (this.linker.load(path) as Loaded).lines.rangeOf(spanOf(place)) };
  }
}
