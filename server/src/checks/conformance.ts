// Checks classes, features, values and their numbers.
import { groupBy, present } from "../base/collections";
import { count as counted } from "../base/words";
import type { FeatureRule } from "../knowledge/rules";
import { perNode } from "../model/memo";
import { contentOf, isWrapper, TEXT, type Feature, type Model, type ModelNode, type Slot } from "../model/types";
import { prefixOf } from "../syntax/xml/tree";
import { faultAt, nameOf, type Fault } from "./fault";
import { fits } from "./references";

const SYNTAX = /^(#|xmi[:.]|xsi:|xml(ns|:)|href$)/;
const PATTERNS = {
  boolean: [/^(true|false)$/i, "true or false"],
  integer: [/^[+-]?\d+$/, "a whole number"],
  number: [/^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?[fd]?|[+-]?(Infinity|INF)|NaN)$/i, "a number"],
} as const;

/** What a value should be instead, if its feature does not take it. */
export function misfit(
  { datatype, literals }: Pick<FeatureRule, "datatype" | "literals">,
  text: string,
): string | undefined {
  if (literals) return literals.includes(text) ? undefined : `one of ${literals.slice(0, 12).join(", ")}`;
  return datatype && !PATTERNS[datatype][0].test(text) ? PATTERNS[datatype][1] : undefined;
}

/** Holds elements to what rules and metamodels declare. */
export function nonconformities({ nodes }: Model): Fault[] {
  const faults: Fault[] = [];
  const report: Report = (fault) => void faults.push(fault);
  nodes.forEach((node) => {
    if (node.kind === "value") badValues(node, node.feature, contentOf(node), report);
    if (node.kind !== "element" || isWrapper(node)) return;
    // A link to an element in another file says nothing of that element's features.
    if (node.slots.some(isLink)) return;
    const wrong = wrongClass(node);
    if (wrong) report(wrong);
    for (const slot of node.slots) badValues(node, slot.feature, slot, report);
    if (node.type.complete && !node.type.abstract) unknownFeatures(node, report);
    if (node.type.required.size > 0 || (node.type.columns.length > 0 && node.extent > 1) || mayHaveTooMany(node))
      for (const fault of wrongCounts(node)) report(fault);
  });
  return faults;
}

/** What runs for every element reports, since a generator for each would make much garbage. */
type Report = (fault: Fault) => void;

function isLink({ feature }: Slot): boolean {
  return feature.role === "link";
}

function wrongClass(node: ModelNode): Fault | undefined {
  const { type, feature } = node;
  const slot = node.slots.find((one) => one.feature.role === "type");
  const wanted = feature.rule.type;
  // Under a known class, an unknown tag is an unknown feature.
  if (type.unknown && (slot ?? (node.tagIsType && !node.parent?.type.complete))) {
    return faultAt(
      "unknown-class",
      { node, slot },
      "",
      `the metamodel has no class ${type.name}`,
      "Correct the name, or use the right version of the metamodel.",
    );
  } else if (slot && node.parent?.type.complete && isUndeclared(node, slot)) {
    return faultAt(
      "unknown-class",
      { node, slot },
      "",
      `the prefix of ${slot.text} is not declared`,
      "Correct it, or declare it on the root.",
    );
  } else if (type.abstract) {
    return faultAt(
      "abstract-class",
      { node, slot },
      "",
      `the class ${type.name} is abstract`,
      "Give the element a concrete class with xsi:type.",
    );
  } else if (wanted !== undefined && slot && node.parent?.type.complete && !fits(type, wanted)) {
    return faultAt(
      "wrong-target-type",
      { node, slot },
      "",
      `${feature.label} cannot hold an element of class ${type.name}`,
      `Use ${wanted} or a subclass.`,
    );
  }
  return undefined;
}

function isUndeclared({ xml }: ModelNode, slot: Slot): boolean {
  // A prefix that is not declared stands in the slot's text as it is written.
  if (xml?.kind !== "element" || xml.scope.has(prefixOf(slot.text))) return false;
  const prefix = prefixOf(slot.attribute?.value ?? "");
  return prefix !== "" && !xml.scope.has(prefix);
}

function badValues(node: ModelNode, { rule, label }: Feature, slot: Slot | undefined, report: Report): void {
  if (!slot || !(rule.datatype ?? rule.literals)) return;
  for (const value of slot.values ?? [undefined]) {
    const text = value?.text ?? (slot.feature.name === TEXT ? slot.text.trim() : slot.text);
    const wanted = misfit(rule, text);
    if (wanted)
      report(
        faultAt(
          "bad-value",
          { node, slot, value },
          label,
          `${label} cannot be "${text.slice(0, 80)}"`,
          `Give ${wanted}.`,
        ),
      );
  }
}

function unknownFeatures(owner: ModelNode, report: Report): void {
  const check = ({ name, label }: Feature, node: ModelNode, slot?: Slot): void => {
    if (owner.type.declares(name) || SYNTAX.test(name)) return;
    const problem = `the class ${owner.type.name} has no feature ${label}`;
    report({
      ...faultAt("unknown-feature", { node, slot }, name, problem, "Correct the name, or remove it."),
      about: owner,
    });
  };
  for (const slot of owner.slots) check(slot.feature, owner, slot);
  for (const child of owner.children) check(child.feature, child);
}

/** A quick test, which spares most elements the count of their values. */
function mayHaveTooMany({ children, slots }: ModelNode): boolean {
  let limited = 0;
  for (const { feature } of children) limited += feature.rule.max === undefined ? Number(!feature.many) : 2;
  return limited > 1 || slots.some(mayBeTooMany);
}

function mayBeTooMany({ values, feature }: Slot): boolean {
  return (values?.length ?? 1) > Math.min(1, feature.rule.max ?? 1);
}

function* wrongCounts(owner: ModelNode): Iterable<Fault> {
  const { children, slots, type } = owner;
  const fault = (node: ModelNode, slot: Slot | undefined, subject: string, problem: string, advice: string): Fault => ({
    ...faultAt("multiplicity", { node, slot }, subject, `${nameOf(owner)} ${problem}`, advice),
    about: owner,
  });
  const held = children.length ? groupBy(children, ({ feature }) => feature.name) : undefined;
  const tooMany = ({ many, rule, label, name }: Feature, count: number, node: ModelNode, slot?: Slot): Fault[] => {
    const most = rule.max ?? (many ? Infinity : 1);
    return count > most ? [fault(node, slot, name, `has ${count} values for ${label}`, `Keep at most ${most}.`)] : [];
  };
  for (const group of held?.values() ?? [])
    yield* tooMany(present(group[0]).feature, group.length, present(group.at(-1)));
  for (const slot of slots) {
    if (slot.values && (slot.feature.rule.max ?? slot.feature.rule.many === false))
      yield* tooMany(slot.feature, slot.values.length, owner, slot);
  }
  for (const [name, least] of type.required) {
    const slot = slots.find(({ feature }) => feature.local === name);
    const count =
      (slot ? (slot.values?.length ?? 1) : 0) + children.filter(({ feature }) => feature.local === name).length;
    if (count < least)
      yield fault(
        owner,
        slot,
        name,
        count ? `has too few values for ${name}` : `has no ${name}`,
        `Give it at least ${least}.`,
      );
  }
  for (const column of type.columns) {
    const cells = children.filter(({ feature }) => feature.column === column);
    const columns = columnsIn(present(owner.parent)).get(column)?.length ?? 0;
    if (columns !== cells.length)
      yield fault(
        owner,
        undefined,
        column,
        `has ${counted(cells.length, "cell")} for ${counted(columns, `${column} column`)}`,
        "Give it one for each.",
      );
  }
}

const columnsIn = perNode((table) => groupBy(table.children, ({ feature }) => feature.local));
