// Finds names such as `Object.Mass` whose first part exists, while the element in another file lacks the second.
import { ScopedNames } from "../model/references/scoped-names";
import { scopesOf } from "../model/references/uses";
import { featureOf, type Model } from "../model/types";
import { nameOf, type Fault, type Surroundings } from "./fault";

export function* unknownMembers({ nodes, root }: Model, { nodeOf }: Surroundings): Iterable<Fault> {
  const formats = new Set(root.children.flatMap(({ file }) => file?.formats ?? []));
  if (![...formats].flatMap(scopesOf).some(({ complete }) => complete)) return;
  const names = new ScopedNames(nodeOf);
  for (const node of nodes) {
    for (const slot of node.slots) {
      const unknown = featureOf(node, slot).rule.names && names.unknownMember(node, slot);
      if (!unknown) continue;
      yield {
        node,
        slot,
        check: "unknown-member",
        about: undefined,
        subject: slot.text,
        problem: `the data path ${slot.text} leads nowhere, since ${nameOf(unknown.holder)} has no ${unknown.name}`,
        advice: "Choose another, or remove what uses it.",
      };
    }
  }
}
