// Tells the parts of a result that are just what the edited file has, and so are copied from its text.
import { present } from "../../base/collections";
import { documentOf } from "../../model/types";
import { builtNodes, isCopied, SparseNode } from "../sparse-node";
import { slotsOf, type Merged } from "../tree";

/** The test holds for a node only if it holds for all below it. */
export function untouchedIn(file: Merged): (node: Merged) => boolean {
  const target = documentOf(file.template);
  if (losesEntity(file)) return () => false;
  const untouched = new Set<Merged>();
  const isUntouched = (node: Merged): boolean =>
    isCopied(node) ? documentOf(node.template) === target : untouched.has(node);
  for (const node of builtNodes(file).reverse()) {
    const { template, tagged, slots } = node;
    if (documentOf(template) !== target || tagged.feature.name !== template.feature.name || slots) continue;
    const [children, before] =
      node instanceof SparseNode ? [node.built, template.childrenThatMayDiffer] : [node.children, template.children];
    const isSame =
      children.length === before.length &&
      children.every((child, at) => child.template === before[at] && isUntouched(child));
    if (isSame) untouched.add(node);
  }
  return isUntouched;
}

/** Those that a file of the result declares. */
export function entitiesOf(file: Merged): ReadonlyMap<string, string> | undefined {
  const doctype = file.children.find(({ template }) => template.xml?.kind === "doctype");
  return doctype && documentOf(present(slotsOf(doctype)[0]).from).entities;
}

/** Any value may then have to be written anew, with the entity's text in it. */
export function losesEntity(file: Merged): boolean {
  return [...documentOf(file.template).entities.keys()].some((name) => !entitiesOf(file)?.has(name));
}
