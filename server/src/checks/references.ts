import { groupBy, obtain } from "../model/collections";
import { dottedFileOf } from "../model/dotted";
import {
  contentOf,
  featureOf,
  identityOf,
  ownerOf,
  type Model,
  type ModelFile,
  type ModelNode,
  type Slot,
  type Value,
} from "../model/types";
import { faultAt, nameOf, type Fault, type Surroundings, type Target } from "./fault";

export interface Reference {
  readonly node: ModelNode;
  readonly slot: Slot;
  readonly value: Value;
}

/** All references in a model, also the dotted names of elements in other files. */
export function* referencesIn({ nodes }: Pick<Model, "nodes">): Iterable<Reference> {
  for (const node of nodes) {
    for (const slot of node.slots) {
      if (slot.feature.role === "pairs") continue;
      for (const value of slot.values ?? []) if (value.form ?? value.text.includes("#")) yield { node, slot, value };
    }
    const slot = node.kind === "value" ? contentOf(node) : undefined;
    if (slot && !slot.values?.[0]?.target && slot.values?.[0]?.form !== "dotted" && dottedFileOf(node, slot.text)) {
      yield {
        node,
        slot,
        value: { text: slot.text, plain: slot.text, type: undefined, target: undefined, form: undefined },
      };
    }
  }
}

/** A path may lead where no text is: EMF makes a generic type for each eType, and some formats compute their names. */
export function mayBeImplied(fragment: string, file: ModelFile | undefined): boolean {
  const isOpaque = fragment.includes("/") && file?.formats.some(({ links }) => links === "opaque") === true;
  return isOpaque || fragment.includes("/@eGeneric");
}

export function* brokenReferences(model: Model, surroundings: Surroundings): Iterable<Fault> {
  for (const reference of referencesIn(model)) {
    const { node, slot, value } = reference;
    const { label, rule } = featureOf(node, slot);
    const found = value.target?.type ?? (value.form ? "no-element" : surroundings.resolve(node, value));
    if (found === "not-at-hand" || (value.form && !value.target && mayBeImplied(value.text, node.file))) continue;
    if (typeof found === "string") {
      const problem = `${label} refers to ${value.text}, ${found === "no-file" ? "whose file does not exist" : "which does not exist"}`;
      const advice = "Point it at an existing element, or remove it.";
      yield {
        ...reference,
        check: "dangling-reference",
        about: undefined,
        subject: node.file?.inSet ? value.plain : value.text,
        problem,
        advice,
      };
    } else if (rule.type !== undefined && rule.reference && !fits(found, rule.type)) {
      const problem = `${label} refers to ${value.text}, which is of class ${found.lineage[0] ?? ""}`;
      yield faultAt("wrong-target-type", reference, label, problem, `Point it at an element of class ${rule.type}.`);
    }
  }
}

export function fits({ complete, lineage }: Target, type: string): boolean {
  return !complete || type === "EObject" || lineage.includes(type);
}

export function* oneSidedOpposites(model: Model): Iterable<Fault> {
  const isEnd = ({ feature }: Slot | ModelNode): boolean => feature.opposite !== undefined;
  const nodes = model.nodes.filter((node) => isEnd(node) || node.slots.some(isEnd));
  const links = [...referencesIn({ nodes })].filter(({ node, slot }) => featureOf(node, slot).opposite !== undefined);
  const ends = groupBy(links, ({ node }) => ownerOf(node));
  const targets = new Map<ModelNode, Map<string, Set<ModelNode | undefined>>>();
  const backLinks = (node: ModelNode, feature: string): Set<ModelNode | undefined> =>
    obtain(
      obtain(targets, node, () => new Map<string, Set<ModelNode | undefined>>()),
      feature,
      () => {
        const own = (ends.get(node) ?? []).filter((end) => featureOf(end.node, end.slot).local === feature);
        return new Set(own.map(({ value }) => value.target));
      },
    );
  for (const link of links) {
    const { target } = link.value;
    const { label, opposite = "" } = featureOf(link.node, link.slot);
    const source = ownerOf(link.node);
    const back = target && backLinks(target, opposite);
    // Some tools leave one end out altogether, so only an end that is written, and that we can follow, can disagree.
    if (!back?.size || back.has(source) || back.has(undefined) || !target) continue;
    // A link to an id that is used twice can only reach the first; that fault has its own check.
    const isShadowed = (node: ModelNode): boolean =>
      (model.find(node.file?.path ?? "", identityOf(node) ?? "") ?? node) !== node;
    if (isShadowed(source)) continue;
    const problem = `${label} of ${nameOf(source)} is ${nameOf(target)}, whose ${opposite} does not lead back`;
    yield { ...faultAt("opposite-mismatch", link, label, problem, "Make the two ends agree."), about: source };
  }
}
