// Sums up an element as weighted traits, to find candidates that are like it.
import { obtain } from "../base/collections";
import { findName, keyOf } from "../model/keys";
import { besideNames } from "../model/references/name-syntax";
import type { ModelNode, Slot } from "../model/types";
import { hashText, mix, type Hashes } from "./hash";
import type { Pairing } from "./pairing";

/** Hashed traits, each with a weight. */
export class Traits extends Map<number, number> {
  total = 0;

  add(trait: number, weight: number): void {
    this.set(trait, (this.get(trait) ?? 0) + weight);
    this.total += weight;
  }
}

/** Only what an element has is in its fingerprint, so a feature that no element uses never makes two look alike. */
export interface Fingerprint {
  readonly name: string | undefined;
  readonly content: Traits;
  readonly references: Traits;
}

const MAX_TRAITS_OF_A_KIND = 200;

/** Fingerprints hold the partners known when they were taken, so each round of matching takes new ones. */
export class Fingerprints {
  private readonly taken = new Map<ModelNode, Fingerprint>();

  constructor(
    private readonly pairing: Pairing,
    private readonly hashes: Hashes,
  ) {}

  of(node: ModelNode): Fingerprint {
    return obtain(this.taken, node, () => this.take(node));
  }

  private take(node: ModelNode): Fingerprint {
    const { pairing, hashes } = this;
    const content = new Traits();
    const references = new Traits();
    const key = keyOf(node).filter(({ slot }) => !slot.values?.some(({ target }) => target));
    // An element without a partner may have moved too, so it goes by its name alone.
    const stand = (other: ModelNode): number => {
      if (pairing.partner(other)) return pairing.identify(other);
      const name = findName(other)?.slot.text;
      return name === undefined ? hashes.signature(other) : hashText(name);
    };
    const addSlot = (feature: string, slot: Slot, weight: number): void => {
      if (!pairing.counts(slot) || slot.feature.role === "xmi-id" || key.some((held) => held.slot === slot)) return;
      const seed = hashText(feature);
      // That a feature is set at all is a weak likeness; its value is the strong one.
      if (!slot.values?.some(({ target }) => target)) content.add(seed, weight / 4);
      for (const value of slot.values ?? []) {
        const { target, plain } = value;
        if (target) references.add(mix(seed, stand(target)), weight);
        else content.add(hashText(plain, seed), weight);
        const rest = target && besideNames(value);
        if (rest) content.add(hashText(rest, seed), weight);
      }
      if (slot.values) return;
      const parts = slot.text.split(/(?<=\S)(?:\s+|(?=\/))/, MAX_TRAITS_OF_A_KIND);
      for (const part of parts)
        content.add(hashText(part, seed), (weight * Math.min(2, Math.sqrt(parts.length))) / parts.length);
    };

    for (const slot of node.slots) addSlot(slot.feature.local, slot, 1);
    for (const child of node.children.slice(0, MAX_TRAITS_OF_A_KIND)) {
      const feature = child.feature.local;
      if (child.kind !== "element") for (const slot of child.slots) addSlot(feature, slot, 1);
      else if (pairing.partner(child)) content.add(pairing.identify(child), 2);
      else {
        const names = keyOf(child).map(({ slot }) => slot.text);
        const isNamed = names.length > 0 && !child.feature.fixed;
        content.add(hashText(feature, hashes.subtree(child)), isNamed ? 1 : 0.5);
        content.add(hashText(`${feature} ${child.type.name} ${names.join()}`), isNamed ? 1 : 0.25);
        content.add(hashText(`${feature} ${child.type.name}`, 1), 0.25);
        if (!isNamed) for (const slot of child.slots) addSlot(`${feature}/${slot.feature.local}`, slot, 0.25);
      }
    }
    for (const { source, feature } of hashes.usesOf(node).slice(0, MAX_TRAITS_OF_A_KIND)) {
      references.add(hashText(`<${feature}`, stand(source)), 1);
    }
    // Of a key such as `shop.ecore#//Order/buyer`, only the end tells siblings apart.
    const name = key.map(({ slot }) => (slot.values ? slot.text.replace(/^.*[/#]/s, "") : slot.text)).join(" ");
    return { name: key.length ? name : undefined, content, references };
  }
}
