// Evaluates the conditions in rules. docs/rules.md explains each part.
import { matchesAny } from "../base/patterns";
import type { Condition } from "../knowledge/rules";
import { follow, isInstance, type Found, type Trace } from "./feature-paths";
import { supertypesOf } from "./inheritance";
import { labelOf } from "./names";
import { isWithin, type ModelNode } from "./types";

export function holds(subject: Found, condition: Condition, trace?: Trace): boolean {
  const { equals, empty, instanceOf, subclassOf, matches, atLeast, atMost, exists, forAll, and, or, not } = condition;
  const wasUnsure = trace?.isUnsure;
  const values = follow(subject, condition.feature, trace);
  const outer = condition.inside === undefined ? [] : follow(subject, condition.inside, trace);
  if (trace && outer.length) trace.isUnsure = wasUnsure;
  const texts = (): string[] => values.map((one) => (typeof one === "string" ? one : labelOf(one)));
  const someElement = (test: (node: ModelNode) => boolean): boolean =>
    values.some((one) => typeof one !== "string" && test(one));
  const inner = (other: Condition): boolean => values.some((one) => holds(one, other, trace));
  return (
    (equals === undefined || texts().includes(String(equals))) &&
    (condition.in?.some((one) => texts().includes(String(one))) ?? true) &&
    (matches === undefined || texts().some((text) => matchesAny(matches, text))) &&
    (empty === undefined || values.every((one) => one === "") === empty) &&
    values.length >= (atLeast ?? 0) &&
    values.length <= (atMost ?? Infinity) &&
    (instanceOf === undefined || someElement((node) => isInstance(node, instanceOf, trace))) &&
    (subclassOf === undefined || someElement((node) => inheritsFrom(node, subclassOf))) &&
    RELATIONS.every(
      ([name, relates]) => condition[name] === undefined || relates(values, follow(subject, condition[name], trace)),
    ) &&
    (outer.length === 0 || values.every((one) => outer.some((other) => isInside(one, other)))) &&
    (!condition.noCycle || !leadsBack(subject, values, condition.feature, trace)) &&
    (!exists || inner(exists)) &&
    (!forAll || values.every((one) => holds(one, forAll, trace))) &&
    (and?.every(inner) ?? true) &&
    (or?.some(inner) ?? true) &&
    !(not && inner(not))
  );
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
