// Where each element of an instance goes in a migration, and what is lost.
import { obtain, present } from "../base/collections";
import { InputError, positionAt } from "../base/errors";
import { lineageOf, type MetaClass, type MetaFeature } from "../knowledge/metamodel";
import { titleOf } from "../model/captions";
import { rootsOf } from "../model/references/resolver";
import { contentOf, documentOf, elementOf, ownerOf, type ModelNode } from "../model/types";
import { LineIndex } from "../syntax/lines";
import type { Span } from "../syntax/span";
import type { XmlDocument } from "../syntax/xml/tree";
import { Translation } from "./mapping";
import { isStored } from "./metamodel-version";

/** A value that has no place in the new metamodel. */
export interface Loss {
  readonly node: ModelNode;
  /** Without it, the whole node is lost. */
  readonly value?: { readonly label: string; readonly text: string; readonly at?: Span | undefined };
  readonly reason: string;
}

/** What becomes of an element, or of a value that is written as one. */
export interface Destination {
  readonly type: MetaClass | undefined;
  /** Undefined for a root. */
  readonly feature: MetaFeature | undefined;
  /** Its index among what ends in that feature. */
  readonly rank: number;
}

/** Decides where each element of some instances goes. What the old metamodel does not know is left as it is. */
export class Destinations {
  private readonly losses: Loss[] = [];
  private readonly destinations = new Map<ModelNode, Destination>();
  private readonly lost = new Set<ModelNode>();

  constructor(private readonly translation: Translation) {}

  of(node: ModelNode): Destination | undefined {
    return this.destinations.get(node);
  }

  isLost(node: ModelNode | undefined): boolean {
    return node !== undefined && this.lost.size > 0 && (this.lost.has(node) || this.isLost(node.parent));
  }

  lose(loss: Loss): void {
    if (!loss.value) this.lost.add(loss.node);
    this.losses.push(loss);
  }

  /** Each loss with its place, in the order of the files. */
  report(): InputError[] {
    const indexes = new Map<XmlDocument, LineIndex>();
    return this.losses
      .toSorted((a, b) => a.node.index - b.node.index)
      .map(({ node, reason, value: given }) => {
        const document = documentOf(node);
        const { line, character } = obtain(indexes, document, () => new LineIndex(document.text)).rangeOf(
          given?.at ?? elementOf(node),
        ).start;
        const value =
          given ??
          (node.kind === "value" ? { label: node.feature.label, text: contentOf(node)?.text ?? "" } : undefined);
        const what = value ? `${value.label} "${value.text.slice(0, 80)}" of ${titleOf(ownerOf(node))}` : titleOf(node);
        return new InputError(document.name, `${what} has no place: ${reason}`, {
          line: line + 1,
          column: character + 1,
        });
      });
  }

  placeRoots(file: ModelNode): void {
    let rank = 0;
    for (const root of rootsOf(file, (node) => node)) {
      const reason = this.flawOfClass(root.type.meta, undefined);
      if (reason && root.parent === file)
        throw new InputError(
          documentOf(root).name,
          `the root cannot be migrated: ${reason}`,
          positionAt(documentOf(root).text, elementOf(root).start),
        );
      if (reason) this.lose({ node: root, reason });
      else this.place(root, { type: this.translation.classOf(root.type.meta), feature: undefined, rank: rank++ });
    }
  }

  /** Why the values of a feature cannot stay; undefined if they can. */
  flawOfFeature(owner: MetaClass, old: MetaFeature, now: MetaFeature | undefined): string | undefined {
    if (!now) return `${this.translation.classOf(owner)?.name ?? owner.name} has no feature for ${old.name}`;
    if (isStored(old) && !isStored(now)) return `${now.name} is not stored`;
    return isStored(old) && now.kind !== old.kind ? `${now.name} is now of the kind ${now.kind}` : undefined;
  }

  /** Why an object of a class cannot be in a feature, or be at all; undefined if it can. */
  flawOfClass(old: MetaClass | undefined, feature: MetaFeature | undefined, isLink = false): string | undefined {
    const now = this.translation.classOf(old);
    if (!old || (isLink && old.abstract)) return undefined;
    if (!now) return `no class takes the place of ${old.name}`;
    if (now.abstract && !old.abstract) return `the class ${now.name} is abstract`;
    const lineage = lineageOf(now);
    const misfits = feature?.type && !lineage.includes(feature.type) && lineage.every(({ complete }) => complete);
    return misfits ? `${feature.name} cannot hold ${now.name}` : undefined;
  }

  private place(node: ModelNode, destination: Destination): void {
    this.destinations.set(node, destination);
    const owner = node.type.meta;
    const counts = new Map<MetaFeature, number>();
    for (const child of owner && node.kind === "element" ? node.children : []) {
      const old = child.feature.meta;
      if (!old || !owner) continue;
      const feature = this.translation.featureOf(owner, old);
      const type = classWritten(child);
      const rank = (feature && counts.get(feature)) ?? 0;
      const reason =
        this.flawOfFeature(owner, old, feature) ??
        this.flawOfClass(type, feature, old.kind !== "containment") ??
        (feature && rank >= mostOf(feature, old) ? `${feature.name} holds at most ${mostOf(feature, old)}` : undefined);
      if (reason ?? !feature) this.lose({ node: child, reason: present(reason) });
      else {
        counts.set(present(feature), rank + 1);
        this.place(child, { type: this.translation.classOf(type), feature, rank });
      }
    }
  }
}

export function mostOf({ rule }: MetaFeature, old: MetaFeature): number {
  return rule.max ?? (rule.many || old.rule.list !== undefined ? Infinity : 1);
}

/** The class of a child or a link: the one that it names, or else its feature's. */
function classWritten({ feature: { meta }, slots, type }: ModelNode): MetaClass | undefined {
  if (meta?.kind === "attribute") return undefined;
  return slots.some(({ feature }) => feature.role === "type") ? type.meta : meta?.type;
}
