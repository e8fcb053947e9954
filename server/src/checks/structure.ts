import { groupBy, present } from "../model/collections";
import { cyclicGroups } from "../model/graph";
import { supertypesOf } from "../model/inheritance";
import { keyText } from "../model/keys";
import { labelOf } from "../model/naming";
import { featureOf, ownerOf, type Model, type ModelNode } from "../model/types";

/** Something that makes a model unsound. */
export interface Fault {
  readonly check: string;
  readonly node: ModelNode;
  /** With `subject`, tells this fault from others in every version; undefined if the subject alone does. */
  readonly about: ModelNode | undefined;
  readonly subject: string;
  readonly message: string;
}

const CHECKS: readonly ((model: Model) => Iterable<Fault>)[] = [
  danglingReferences,
  duplicateIds,
  crowdedFeatures,
  inheritanceFaults,
  oneSidedOpposites,
  raggedTables,
];

export function findFaults(model: Model): Fault[] {
  return CHECKS.flatMap((check) => [...check(model)]);
}

function* danglingReferences({ nodes }: Model): Iterable<Fault> {
  for (const node of nodes) {
    for (const { values } of node.slots) {
      for (const { form, target, text } of values ?? []) {
        if (!form || target) continue;
        yield {
          check: "dangling-reference",
          node,
          about: undefined,
          subject: text,
          message: `${text} refers to nothing`,
        };
      }
    }
  }
}

function* duplicateIds({ nodes }: Model): Iterable<Fault> {
  for (const file of groupBy(nodes, (node) => node.file).values()) {
    for (const idOf of [(node: ModelNode) => node.xmiId, (node: ModelNode) => node.id]) {
      for (const [id, [, node]] of groupBy(file, idOf)) {
        if (node)
          yield { check: "duplicate-id", node, about: undefined, subject: id, message: `the id ${id} is used twice` };
      }
    }
  }
}

function* crowdedFeatures({ nodes }: Model): Iterable<Fault> {
  for (const parent of nodes) {
    if (parent.kind !== "element" || parent.children.length === 0) continue;
    const fault = (check: string, node: ModelNode, message: string): Fault => ({
      check,
      node,
      about: parent,
      subject: node.feature.name,
      message,
    });
    for (const [, node] of groupBy(parent.children, ({ feature }) => (feature.many ? undefined : feature)).values()) {
      if (node) yield fault("multiplicity", node, `${labelOf(parent)} has more than one ${node.feature.label}`);
    }
    for (const [, node] of groupBy(parent.children, uniqueKey).values()) {
      if (node)
        yield {
          ...fault("duplicate-name", node, `${labelOf(parent)} has ${labelOf(node)} twice`),
          subject: labelOf(node),
        };
    }
  }
}

function uniqueKey(node: ModelNode): string | undefined {
  const key = node.feature.unique ? keyText(node, ({ index }) => index) : undefined;
  return key && `${node.feature.name} ${key}`;
}

function* inheritanceFaults({ nodes }: Model): Iterable<Fault> {
  const heirs = nodes.filter((node) => supertypesOf(node).length > 0);
  for (const group of cyclicGroups(heirs, supertypesOf)) {
    for (const node of group) {
      yield {
        check: "inheritance-cycle",
        node,
        about: node,
        subject: "",
        message: `${labelOf(node)} inherits from itself`,
      };
    }
  }
  for (const heir of heirs) {
    const lineage = new Set([heir]);
    for (const member of lineage) for (const supertype of supertypesOf(member)) lineage.add(supertype);
    const members = [...lineage].flatMap(({ children }) => children.filter(({ feature }) => feature.inherited));
    for (const [first, second] of groupBy(members, uniqueKey).values()) {
      if (!first || !second || first.parent === second.parent) continue;
      const message = `${labelOf(heir)} gets ${labelOf(first)} from both ${labelOf(present(first.parent))} and ${labelOf(present(second.parent))}`;
      yield {
        check: "duplicate-name",
        node: first.parent === heir ? first : heir,
        about: first,
        subject: "inherited",
        message,
      };
    }
  }
}

/** Some tools leave one end out altogether, so only an end that is written can disagree. */
function* oneSidedOpposites({ nodes }: Model): Iterable<Fault> {
  const ends = new Map<ModelNode, Map<string, Set<ModelNode>>>();
  const links = nodes.flatMap((node) =>
    node.slots.flatMap((slot) => {
      const feature = featureOf(node, slot);
      return feature.opposite === undefined ? [] : (slot.values ?? []).map(({ target }) => ({ node, feature, target }));
    }),
  );
  for (const [source, own] of groupBy(links, ({ node }) => ownerOf(node))) {
    const byFeature = groupBy(own, ({ feature }) => feature.local);
    ends.set(
      source,
      new Map([...byFeature].map(([name, group]) => [name, new Set(group.flatMap(({ target }) => target ?? []))])),
    );
  }
  for (const { node, feature, target } of links) {
    const source = ownerOf(node);
    const back = target && ends.get(target)?.get(feature.opposite ?? "");
    if (!back || back.has(source)) continue;
    const message = `${feature.label} of ${labelOf(source)} is ${labelOf(target)}, whose ${feature.opposite ?? ""} does not lead back`;
    yield { check: "opposite-mismatch", node, about: source, subject: feature.name, message };
  }
}

function* raggedTables({ nodes }: Model): Iterable<Fault> {
  for (const row of nodes) {
    for (const [column, cells] of groupBy(row.children, ({ feature }) => feature.column)) {
      const columns = row.parent?.children.filter(({ feature }) => feature.local === column).length;
      if (columns === cells.length) continue;
      const message = `${labelOf(row)} has ${cells.length} cells for ${columns ?? 0} ${column} columns`;
      yield { check: "multiplicity", node: row, about: row, subject: column, message };
    }
  }
}
