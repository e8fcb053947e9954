// Hashes of subtrees and of reference targets.
import { append } from "../base/collections";
import { keyOf } from "../model/keys";
import { besideNames } from "../model/references/name-syntax";
import { slotsThatMayDiffer } from "../model/skipping";
import { ownerOf, type Model, type ModelNode, type Slot } from "../model/types";
import type { Pairing } from "./pairing";

export function hashText(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mix(hash, text.length);
}

export function mix(a: number, b: number): number {
  const hash = Math.imul(a ^ (a >>> 15), 0x85ebca6b) + Math.imul(b ^ (b >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) | 1;
}

export interface Use {
  /** The element that holds the reference. */
  readonly source: ModelNode;
  readonly feature: string;
}

/** Hashes only suggest pairs. Paired nodes are compared in full, so a collision cannot hide a difference. */
export class Hashes {
  private readonly subtrees: Int32Array;
  private readonly signatures: Int32Array;
  private uses: Map<ModelNode, Use[]> | undefined;

  constructor(
    private readonly pairing: Pairing,
    size: number,
  ) {
    this.subtrees = new Int32Array(size);
    this.signatures = new Int32Array(size);
  }

  subtree(node: ModelNode): number {
    let hash = this.subtrees[node.index];
    if (hash) return hash;
    if (node.skipsSlots) return mix(this.pairing.identify(node), 1);
    hash = hashText(node.type.name);
    for (const slot of node.slots) if (this.pairing.counts(slot)) hash = (hash + this.slot(slot)) | 0;
    for (const child of node.children) hash = mix(hash, hashText(child.feature.local, this.subtree(child)));
    return (this.subtrees[node.index] = hash | 1);
  }

  /** Tells equal subtrees apart by what refers to them. */
  inContext(node: ModelNode): number {
    let hash = this.subtree(node);
    for (const { source, feature } of this.usesOf(node)) hash = (hash + hashText(feature, this.subtree(source))) | 0;
    return hash;
  }

  /** Sums up which paired elements a subtree refers to; 0 if it refers to nothing. */
  partnersOfTargets(node: ModelNode): number {
    if (node.isSkipped) return 0;
    let hash = 0;
    for (const { values } of node.slots) {
      for (const { target } of values ?? [])
        if (target) hash = mix(hash, this.pairing.partner(target) ? this.pairing.identify(target) : -1);
    }
    for (const inner of node.children.map((child) => this.partnersOfTargets(child))) if (inner) hash = mix(hash, inner);
    return hash;
  }

  /** Stands for an element as the target of a reference. No index is part of it, since indexes shift. */
  signature(node: ModelNode): number {
    let hash = this.signatures[node.index];
    if (hash) return hash;
    const id = this.pairing.idOf(node);
    if (id !== undefined) hash = hashText(id);
    else {
      const key = keyOf(node).map(({ slot }) => slot);
      const isRoot = node.parent?.kind !== "element";
      hash = isRoot ? 1 : hashText(node.feature.local, this.signature(node.parent));
      for (const slot of isRoot ? [] : key.length ? key : node.slots) {
        if (!slot.values && this.pairing.counts(slot)) hash = (hash + hashText(slot.text)) | 0;
      }
    }
    return (this.signatures[node.index] = hash | 1);
  }

  usesOf(target: ModelNode): readonly Use[] {
    return (this.uses ??= usesIn([this.pairing.left, this.pairing.right])).get(target) ?? [];
  }

  private slot({ feature, text, values }: Slot): number {
    let hash = hashText(feature.local);
    if (!values) return hashText(text, hash);
    for (const value of values) {
      // The signature of a skipped target is its id.
      if (value.targetIsSkipped) hash = mix(hash, hashText(value.text.slice(value.text.indexOf("#") + 1)));
      else hash = value.target ? mix(hash, this.signature(value.target)) : hashText(value.plain, hash);
      if (value.parts) hash = hashText(besideNames(value), hash);
    }
    return hash;
  }
}

function usesIn(sides: readonly Model[]): Map<ModelNode, Use[]> {
  const uses = new Map<ModelNode, Use[]>();
  const note = (node: ModelNode): void => {
    slotsThatMayDiffer(node).forEach((slot) =>
      slot.values?.forEach((value) => {
        const target = value.targetIsSkipped ? undefined : value.target;
        if (target)
          append(uses, target, { source: ownerOf(node), feature: (node.kind === "value" ? node : slot).feature.name });
      }),
    );
  };
  for (const { mayDiffer } of sides) mayDiffer.forEach(note);
  return uses;
}
