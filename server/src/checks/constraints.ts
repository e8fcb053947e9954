// Holds elements to the `constraints` and the `unique` rules of their classes.
import { groupBy } from "../base/collections";
import { short } from "../base/words";
import { PROFILES } from "../knowledge/profiles";
import type { Constraint, Rules, Uniqueness } from "../knowledge/rules";
import { holds } from "../model/conditions";
import { follow, reach, type Found, type Reached, type Read, type Trace } from "../model/feature-paths";
import { labelOf } from "../model/names";
import { identityOf, slotOf, type Model, type ModelNode } from "../model/types";
import { nameOf, type Fault, type Place, type Severity, type Surroundings } from "./fault";

export function brokenRules({ nodes }: Model, { nodeOf }: Surroundings): Fault[] {
  const faults: Fault[] = [];
  for (const node of nodes) {
    if (node.type.checks.length === 0 || node.kind !== "element" || slotOf(node, "href")) continue;
    for (const { rule, guards } of node.type.checks) {
      for (const found of "holds" in rule ? broken(node, rule, nodeOf) : repeated(node, rule)) {
        // Several rules may share an id.
        const subject = `${rule.message} ${found.subject}`;
        const { id: check, severity = "error", advice = "Change the model so that this holds.", fix } = rule;
        const problem = filled(rule.message, found.teller, nodeOf).replace(/\.$/, "");
        faults.push({
          ...found,
          check,
          subject,
          severity,
          problem,
          advice,
          about: node,
          isTeamRule: !guards,
          isRemovable: fix === "remove",
        });
      }
    }
  }
  return faults;
}

/** `teller` is what the paths in the message start from. */
type Finding = Place & Pick<Fault, "subject" | "reads"> & { readonly teller: Found };

function broken(node: ModelNode, { when, holds: condition, at }: Constraint, outside: Trace["outside"]): Finding[] {
  const fails = (trace: Trace): boolean =>
    (!when || holds(node, when, trace)) && !holds(node, condition, trace) && !trace.isUnsure;
  if (!fails({ outside })) return [];
  const [place] = at === undefined ? [] : reach(node, at);
  return [{ node: place?.node ?? node, slot: place?.slot, teller: node, subject: "", reads: () => readsOf(fails) }];
}

function repeated(scope: ModelNode, { when, of, key, where, ignoreCase }: Uniqueness): readonly Finding[] {
  const members = reach(scope, of);
  if (members.length < 2 || (when && !holds(scope, when))) return NONE;
  const paths = key ?? [undefined];
  const textAt = (member: Found, path: string | undefined, name: (node: ModelNode) => string | number): string => {
    let text = "";
    for (const one of follow(member, path)) text += typeof one === "string" ? `\0${one.trim()}` : `\x01${name(one)}`;
    return ignoreCase ? text.toLowerCase() : text;
  };
  const takesPart = ({ found }: Reached, trace?: Trace): boolean =>
    (!where || holds(found, where, trace)) &&
    (paths.length === 0 || paths.flatMap((path) => follow(found, path, trace)).some((one) => one !== ""));
  // Most members differ in the first part of their key, so the rest is never read.
  let groups = [members];
  for (const path of paths) {
    const split: Reached[][] = [];
    for (const group of groups)
      for (const alike of groupBy(group, ({ found }) => textAt(found, path, indexOf)).values())
        if (alike.length > 1) split.push(alike);
    groups = split;
  }
  const findings: Finding[] = [];
  for (const alike of groups) {
    const group = alike.filter((member) => takesPart(member));
    const reads = (): Read[] => [
      ...readsOf((trace) => [when && holds(scope, when, trace), ...group.map((one) => takesPart(one, trace))]),
      ...group.flatMap((one) => placesBetween(one, scope)),
    ];
    for (const { node, slot, value, found } of group.slice(1)) {
      const subject = paths.map((path) => textAt(found, path, (one) => identityOf(one) ?? labelOf(one))).join("\x02");
      findings.push({ node, slot, value, teller: found, subject, reads });
    }
  }
  return findings;
}

const NONE: readonly never[] = [];
const indexOf = ({ index }: ModelNode): number => index;

/** What puts a member into a scope. */
function placesBetween({ node, slot }: Reached, scope: ModelNode): Read[] {
  const reads = slot ? [{ node, feature: slot.feature.local }] : [];
  for (let step: ModelNode | undefined = node; step && step !== scope; step = step.parent)
    reads.push({ node: step, feature: "owner" });
  return reads;
}

function readsOf(evaluate: (trace: Trace) => unknown): Read[] {
  const reads: Read[] = [];
  evaluate({ reads });
  return reads;
}

/** In a message, `{}` stands for the element, and `{path}` for what a path leads to from it. */
function filled(message: string, teller: Found, outside: Trace["outside"]): string {
  return message.replace(/\{([^{}\s]*)\}/g, (_, path: string) =>
    follow(teller, path || undefined, { outside })
      .slice(0, 5)
      .map((one) => short(typeof one === "string" ? one : nameOf(one)))
      .join(", "),
  );
}

/** The severity of each rule in the built-in formats and in the user's, by its id. */
export function ruleSeverities(rules: Rules | undefined): Record<string, Severity> {
  const classes = [...PROFILES, ...(rules?.formats ?? [])].flatMap((format) => Object.values(format.classes));
  const all = classes.flatMap(({ constraints = [], unique = [] }) => [...constraints, ...unique]);
  return {
    "schema-choice": "error",
    "schema-key": "error",
    ...Object.fromEntries(all.map(({ id, severity = "error" }) => [id, severity])),
  };
}
