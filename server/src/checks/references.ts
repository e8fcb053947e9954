import { obtain } from "../base/collections";
import { dottedFileOf } from "../model/references/dotted";
import { type Reference } from "../model/references/uses";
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
import { faultAt, nameOf, type Fault, type Resolution, type Surroundings, type Target } from "./fault";

export type { Reference };

/** The references in a model, also the dotted names of elements in other files. No object is made for an unwanted one. */
export function referencesIn(
  { nodes }: Pick<Model, "nodes">,
  isWanted: (node: ModelNode, slot: Slot, value: Value) => boolean = () => true,
): Reference[] {
  const found: Reference[] = [];
  const offer = (node: ModelNode, slot: Slot, value: Value): void => {
    if (isWanted(node, slot, value)) found.push({ node, slot, value });
  };
  nodes.forEach((node) => {
    node.slots.forEach((slot) => {
      const { values } = slot;
      if (!values || slot.feature.role === "pairs") return;
      for (const value of values) if (value.form ?? value.text.includes("#")) offer(node, slot, value);
    });
    const slot = node.kind === "value" ? contentOf(node) : undefined;
    if (slot && !slot.values?.[0]?.target && slot.values?.[0]?.form !== "dotted" && dottedFileOf(node, slot.text))
      offer(node, slot, { text: slot.text, plain: slot.text, type: undefined, target: undefined, form: undefined });
  });
  return found;
}

/** A path may lead where no text is: EMF makes a generic type for each eType, and some formats compute their names. */
export function mayBeImplied(fragment: string, file: ModelFile | undefined): boolean {
  const isOpaque = fragment.includes("/") && file?.formats.some(({ links }) => links === "opaque") === true;
  // A metamodel may give a feature another name in the file, mostly its singular. Paths keep its own.
  const tags = file?.document.table?.names ?? [];
  const isRenamed = [...fragment.matchAll(/\/@(\w+)s\b/g)].some(
    ([, one = ""]) => tags.includes(one) && !tags.includes(`${one}s`),
  );
  return isOpaque || isRenamed || fragment.includes("/@eGeneric");
}

export function* brokenReferences(model: Model, surroundings: Surroundings): Iterable<Fault> {
  const endOf = (node: ModelNode, slot: Slot, value: Value): Resolution =>
    value.target?.type ??
    (value.form ? "no-element" : surroundings.resolve(node, value, featureOf(node, slot).rule.type !== undefined));
  const isBroken = (node: ModelNode, slot: Slot, value: Value): boolean => {
    const found = endOf(node, slot, value);
    if (typeof found === "string")
      return (
        found !== "not-at-hand" &&
        !featureOf(node, slot).rule.external &&
        !(value.form && mayBeImplied(value.text, node.file))
      );
    const { type, reference } = featureOf(node, slot).rule;
    return type !== undefined && reference === true && !fits(found, type);
  };
  const missingFiles = new Set<string | undefined>();
  for (const reference of referencesIn(model, isBroken)) {
    const { node, slot, value } = reference;
    const { label, rule, hasGuessedNames } = featureOf(node, slot);
    const found = endOf(node, slot, value);
    if (typeof found === "string") {
      const missing = found === "no-file" ? surroundings.pathOf(node, value) : undefined;
      if (found === "no-file" && missingFiles.size === missingFiles.add(missing).size) continue;
      const problem = `${label} refers to ${value.text}, ${found === "no-file" ? "whose file does not exist" : "which does not exist"}`;
      const advice = missing
        ? "Restore the file, or remove all references to it."
        : "Point it at an existing element, or remove it.";
      yield {
        ...reference,
        check: "dangling-reference",
        ...(hasGuessedNames && { severity: "warning" }),
        about: undefined,
        missing,
        subject: node.file?.inSet ? value.plain : value.text,
        problem,
        advice,
      };
    } else {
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
  const links = referencesIn({ nodes }, (node, slot) => featureOf(node, slot).opposite !== undefined);
  const targets = new Map<ModelNode, Map<string, Set<ModelNode | undefined>>>();
  const backLinks = (node: ModelNode, feature: string): Set<ModelNode | undefined> =>
    obtain(
      obtain(targets, node, () => new Map<string, Set<ModelNode | undefined>>()),
      feature,
      () => {
        const holders = [node, ...node.children.filter((child) => child.kind === "value" && isEnd(child))];
        const own = referencesIn({ nodes: holders }, (holder, slot) => {
          const { local, opposite } = featureOf(holder, slot);
          return local === feature && opposite !== undefined;
        });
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
