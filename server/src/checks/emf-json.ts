// In EMF-JSON, the prefix of each class must be listed in the file's `ns`.
import { descendants, slotOf, type Model } from "../model/types";
import { prefixOf } from "../syntax/xml/tree";
import { faultAt, type Fault } from "./fault";

export function* undeclaredPrefixes({ root }: Model): Iterable<Fault> {
  for (const file of root.children) {
    if (file.file?.document.rootsIn === undefined) continue;
    const declared = file.children[0]?.children.find(({ feature }) => feature.name === "ns");
    for (const node of descendants(file)) {
      const slot = slotOf(node, "eClass");
      const prefix = slot?.feature.role === "type" && !slot.text.includes("#") ? prefixOf(slot.text) : "";
      if (!declared || !prefix || slotOf(declared, prefix)) continue;
      const problem = `the file does not say which metamodel ${prefix} stands for`;
      yield faultAt("unknown-class", { node, slot }, "", problem, "Add it to ns, at the top of the file.");
    }
  }
}
