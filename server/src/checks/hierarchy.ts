import { groupBy, obtain, present } from "../base/collections";
import { cyclicGroups } from "../base/graph";
import { supertypesOf } from "../model/inheritance";
import { isWithin, type Model, type ModelNode } from "../model/types";
import { uniqueKey } from "./duplicates";
import { faultAt, nameOf, type Fault, type Surroundings } from "./fault";

/** Supertypes, also in other files, worked out once for each class. */
export class Hierarchy {
  private readonly direct = new Map<ModelNode, ModelNode[]>();

  constructor(private readonly surroundings: Surroundings) {}

  supertypes(node: ModelNode): ModelNode[] {
    return obtain(this.direct, node, () => supertypesOf(node, this.surroundings.nodeOf));
  }

  /** The class itself comes first. */
  lineage(node: ModelNode): Set<ModelNode> {
    const lineage = new Set([node]);
    for (const member of lineage) for (const supertype of this.supertypes(member)) lineage.add(supertype);
    return lineage;
  }
}

export function* inheritanceFaults({ nodes, root }: Model, surroundings: Surroundings): Iterable<Fault> {
  const hierarchy = new Hierarchy(surroundings);
  const heirs = new Set(
    nodes.filter((node) => node.kind === "element" && supertypesOf(node, surroundings.nodeOf).length > 0),
  );
  for (const group of cyclicGroups(heirs, (node) => hierarchy.supertypes(node))) {
    for (const node of group.filter((member) => isWithin(member, root))) {
      const others = group
        .filter((member) => member !== node)
        .slice(0, 5)
        .map(nameOf);
      const problem = `${nameOf(node)} inherits from itself${others.length ? `, through ${others.join(", ")}` : ""}`;
      const slot = node.slots.find(({ feature }) => feature.acyclic);
      yield faultAt("inheritance-cycle", { node, slot }, "", problem, "Remove one of these supertypes.");
    }
  }

  const members = new Map<ModelNode, { node: ModelNode; key: string | undefined }[]>();
  const membersOf = (owner: ModelNode): { node: ModelNode; key: string | undefined }[] =>
    obtain(members, owner, () =>
      owner.children.flatMap((node) => (node.feature.inherited ? [{ node, key: uniqueKey(node) }] : [])),
    );
  for (const heir of heirs) {
    for (const group of groupBy([...hierarchy.lineage(heir)].flatMap(membersOf), ({ key }) => key).values()) {
      const [first, second] = [...groupBy(group, ({ node }) => node.parent).values()].map(
        (own) => present(own[0]).node,
      );
      if (!first?.parent || !second?.parent) continue;
      // The class in which the two first meet has the fault; its subclasses only inherit it.
      const owners = [first.parent, second.parent];
      if (hierarchy.supertypes(heir).some((one) => owners.every((owner) => hierarchy.lineage(one).has(owner))))
        continue;
      const problem = `${nameOf(heir)} gets ${nameOf(first)} from both ${nameOf(first.parent)} and ${nameOf(second.parent)}`;
      const place = { node: first.parent === heir ? first : heir };
      yield {
        ...faultAt("duplicate-name", place, nameOf(first), problem, "Rename or remove one of them."),
        about: heir,
      };
    }
  }
}
