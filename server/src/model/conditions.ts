// Evaluates the conditions in rules. docs/rules.md explains each part.
import { matchesAny } from "../base/patterns";
import type { Condition } from "../knowledge/rules";
import { follow, isInstance, type Found, type Trace } from "./feature-paths";
import { supertypesOf } from "./inheritance";
import { labelOf } from "./names";
import { isWithin, type ModelNode } from "./types";

export function holds(subject: Found, condition: Condition, trace?: Trace): boolean {
  return testOf(condition)(subject, trace);
}

type Test = (subject: Found, trace: Trace | undefined) => boolean;
/** One part of a condition. `values` are what its feature leads to. */
type Part = (values: readonly Found[], trace: Trace | undefined, subject: Found) => boolean;

const tests = new WeakMap<Condition, Test>();

/** A condition is tried on many elements, so it is taken apart only once. */
function testOf(condition: Condition): Test {
  const known = tests.get(condition);
  if (known) return known;
  const { feature, inside } = condition;
  const parts = partsOf(condition);
  const test: Test = (subject, trace) => {
    const wasUnsure = trace?.isUnsure;
    const values = follow(subject, feature, trace);
    const outer = inside === undefined ? undefined : follow(subject, inside, trace);
    if (trace && outer?.length) trace.isUnsure = wasUnsure;
    for (const part of parts) if (!part(values, trace, subject)) return false;
    return !outer?.length || values.every((one) => outer.some((other) => isInside(one, other)));
  };
  tests.set(condition, test);
  return test;
}

function partsOf(condition: Condition): Part[] {
  const { equals, empty, instanceOf, subclassOf, matches, atLeast, atMost, exists, forAll, and, or, not } = condition;
  const someText =
    (fits: (text: string) => boolean): Part =>
    (values) =>
      values.some((one) => fits(typeof one === "string" ? one : labelOf(one)));
  const someElement =
    (fits: (node: ModelNode, trace: Trace | undefined) => boolean): Part =>
    (values, trace) =>
      values.some((one) => typeof one !== "string" && fits(one, trace));
  const some = (inner: Condition): Part => {
    const test = testOf(inner);
    return (values, trace) => {
      for (const one of values) if (test(one, trace)) return true;
      return false;
    };
  };
  const [choices, alternatives, excluded] = [condition.in?.map(String), or?.map(some), not && some(not)];
  const parts: (Part | false | undefined)[] = [
    equals !== undefined && someText((text) => text === String(equals)),
    choices && someText((text) => choices.includes(text)),
    matches !== undefined && someText((text) => matchesAny(matches, text)),
    empty !== undefined && ((values) => values.every((one) => one === "") === empty),
    atLeast !== undefined && (({ length }) => length >= atLeast),
    atMost !== undefined && (({ length }) => length <= atMost),
    instanceOf !== undefined && someElement((node, trace) => isInstance(node, instanceOf, trace)),
    subclassOf !== undefined && someElement((node) => inheritsFrom(node, subclassOf)),
    ...RELATIONS.map(([name, relates]): Part | false => {
      const path = condition[name];
      return path !== undefined && ((values, trace, subject) => relates(values, follow(subject, path, trace)));
    }),
    condition.noCycle && ((values, trace, subject) => !leadsBack(subject, values, condition.feature, trace)),
    exists && some(exists),
    forAll && ((values, trace) => values.every((one) => holds(one, forAll, trace))),
    ...(and ?? []).map(some),
    alternatives && ((values, trace, subject) => alternatives.some((part) => part(values, trace, subject))),
    excluded && ((values, trace, subject) => !excluded(values, trace, subject)),
  ];
  return parts.filter((part) => typeof part === "function");
}

type Relation = "agreesWith" | "differsFrom" | "among" | "notAbove" | "asManyAs";

/** Each holds where the first path leads to nothing, and all but `among` where the second does. */
const RELATIONS: readonly (readonly [Relation, (own: readonly Found[], others: readonly Found[]) => boolean])[] = [
  ["agreesWith", (own, others) => others.length === 0 || own.every((one) => others.includes(one))],
  ["differsFrom", (own, others) => !own.some((one) => others.includes(one))],
  ["among", (own, others) => own.every((one) => others.includes(one))],
  ["notAbove", (own, others) => !own.some((one) => others.some((other) => numberOf(one) > numberOf(other)))],
  ["asManyAs", (own, others) => own.length === 0 || others.length === 0 || own.length === others.length],
];

/** The parts of a condition, besides its feature, that are paths. */
export const PATH_PARTS = ["inside", ...RELATIONS.map(([name]) => name)] as const;

/** For links into a file that is not at hand, the text has to tell. */
function isInside(inner: Found, outer: Found): boolean {
  if (typeof inner !== "string") return typeof outer === "string" || isWithin(inner, outer);
  return typeof outer !== "string" || inner.startsWith(`${outer}/`) || !inner.includes("#/") || !outer.includes("#/");
}

/** A negative number stands for "unlimited" or "default" in models, so it is above and below nothing. */
function numberOf(found: Found): number {
  return typeof found === "string" && /^\d/.test(found) ? Number(found) : NaN;
}

function leadsBack(start: Found, first: readonly Found[], path: string | undefined, trace: Trace | undefined): boolean {
  const reached = new Set(first);
  for (const one of reached) if (one !== start) for (const next of follow(one, path, trace)) reached.add(next);
  return reached.has(start);
}

function inheritsFrom(node: ModelNode, pattern: string): boolean {
  const supertypes = new Set(supertypesOf(node));
  for (const one of supertypes) for (const next of supertypesOf(one)) supertypes.add(next);
  return [...supertypes].some((one) => matchesAny(pattern, labelOf(one)));
}
