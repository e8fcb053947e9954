// Applies a notation's style rules to one part. A later rule wins, unless its paths find nothing that fits the field.
import { obtain } from "../../../base/collections";
import { matchesAny } from "../../../base/patterns";
import { CHOICES, FIELDS, type Binding, type Style } from "../../../knowledge/notation-schema";
import type { Notation, StyleRule } from "../../../knowledge/notations";
import type { Condition } from "../../../knowledge/rules";
import { holds } from "../../../model/conditions";
import { follow, isInstance, reach, type Found, type Trace } from "../../../model/feature-paths";
import { findName } from "../../../model/keys";
import type { ModelNode } from "../../../model/types";

/** A part of a diagram, and the elements that a path may start from by name, such as `subject`. */
export interface Scope {
  readonly node: ModelNode;
  readonly named: Map<string, Found | undefined>;
  readonly trace: Trace;
}

const MAX_TEXT = 2000;

export function styleOf(notation: Notation, scope: Scope, shown: readonly string[]): Style {
  const style: Record<string, unknown> = {};
  for (const rule of rulesFor(notation, scope.node, shown)) {
    const { when, bind } = rule;
    if (when && !isMet(when, scope)) continue;
    if (rule.role === "none" && when) return { role: "none" };
    for (const [name, binding] of bind ? Object.entries(bind) : []) scope.named.set(name, bound(binding, scope));
    for (const field in rule) {
      const [given, read] = [rule[field as keyof StyleRule], READERS.get(field)];
      if (field === "coordinates" || (read && typeof given !== "string")) style[field] = given;
      else if (read && typeof given === "string") {
        const text = filled(given, scope);
        const isTerm = field !== "label" && text !== undefined && Object.hasOwn(notation.terms ?? {}, text);
        style[field] =
          (text === undefined ? undefined : read(isTerm ? (notation.terms?.[text] ?? "") : text)) ?? style[field];
      }
    }
  }
  return style;
}

const applying = new WeakMap<Notation, Map<string, readonly StyleRule[]>>();

function rulesFor(notation: Notation, node: ModelNode, shown: readonly string[]): readonly StyleRule[] {
  const byClasses = applying.get(notation) ?? new Map<string, readonly StyleRule[]>();
  applying.set(notation, byClasses);
  return obtain(byClasses, `${node.type.lineage.join()} ${shown.join()}`, () =>
    notation.styles.filter(
      ({ class: type, shows }) =>
        (type === undefined || isInstance(node, type)) &&
        (shows === undefined || shown.some((name) => matchesAny(shows, name))),
    ),
  );
}

/** A condition's `feature` may start from a name too. */
function isMet(condition: Condition, { node, named, trace }: Scope): boolean {
  const [first = "", ...rest] = condition.feature?.split(".") ?? [];
  if (!named.has(first)) return holds(node, condition, trace);
  const start = named.get(first);
  return start !== undefined && holds(start, { ...condition, feature: rest.join(".") || undefined }, trace);
}

/** A template with its `{path}`s filled in; undefined if one finds nothing. `{path[key]}` reads a `key=value;` list, and `{path[2]}` one with bars. */
export function filled(template: string, scope: Scope): string | undefined {
  if (!template.includes("{")) return template;
  const missing: string[] = [];
  const text = template.replace(/\{([^{}[]+)(?:\[(\w+)\])?\}/g, (all, path: string, key?: string) => {
    const whole = textOf(foundAt(path, scope)[0]);
    const value = key === undefined ? whole : whole && valueIn(whole, key);
    if (!value) missing.push(all);
    return value ?? "";
  });
  return missing.length ? undefined : text.slice(0, MAX_TEXT);
}

export function foundAt(path: string, { node, named, trace }: Scope): Found[] {
  const [first = ""] = path.split(".", 1);
  if (!named.has(first)) return follow(node, path, trace);
  const start = named.get(first);
  return start === undefined ? [] : follow(start, path.slice(first.length + 1) || undefined, trace);
}

/** The elements that a part shows, and the classes of the last. A link to a file that is not at hand names its class. */
export function subjectsOf(
  node: ModelNode,
  { subjects = [] }: Notation,
  trace: Trace,
): { readonly found: Found[]; readonly classes: readonly string[] } {
  const reached = subjects.flatMap((path) => reach(node, path, trace).slice(0, 1));
  const last = reached.at(-1) ?? { found: node, node };
  return {
    found: reached.map(({ found }) => found),
    classes: (typeof last.found === "string" ? last.node : last.found).type.lineage,
  };
}

function bound({ of, whose, is }: Binding, scope: Scope): Found | undefined {
  const [wanted] = foundAt(is, scope);
  const taken = new Set([...scope.named].flatMap(([name, found]) => (name === "subject" ? [] : [found])));
  return foundAt(of, scope).find((one) => !taken.has(one) && follow(one, whose, scope.trace)[0] === wanted);
}

/** An element goes by its name. So does one that is not at hand, if the link to it ends in a name. */
function textOf(found: Found | undefined): string | undefined {
  if (typeof found !== "string") return found && findName(found)?.slot.text;
  if (!/^(\S+ )?[^\s#;=]+\.\w+#\S+$|^\w+:\/\S+#\S+$/.test(found)) return found;
  return /[#/](\p{L}[\p{L}\d]*)$/u.exec(found)?.[1];
}

function valueIn(list: string, key: string): string | undefined {
  if (/^\d+$/.test(key)) return list.split("|")[Number(key)];
  const entry = list.split(";").findLast((one) => one.startsWith(`${key}=`));
  return entry?.slice(key.length + 1);
}

/** `#rrggbb`, `r,g,b`, or Eclipse's one number with red in its lowest byte. Nothing else gets into a page. */
function colourOf(text: string): string | undefined {
  if (/^(none|#([\da-f]{3}){1,2})$/i.test(text)) return text;
  const bytes = /^\d+$/.test(text)
    ? [0, 8, 16].map((shift) => Number(text) >> shift)
    : /^(\d+),(\d+),(\d+)$/.exec(text)?.slice(1).map(Number);
  return bytes && `#${bytes.map((byte) => (byte & 255).toString(16).padStart(2, "0")).join("")}`;
}

const MAX_COORDINATE = 1e7;

export function numberOf(text: string): number | undefined {
  const number = Number(text);
  return Math.abs(number) <= MAX_COORDINATE ? number : undefined;
}

type Reader = (text: string) => unknown;
const each = (fields: readonly string[], read: Reader): [string, Reader][] => fields.map((field) => [field, read]);
const among =
  (words: readonly string[]): Reader =>
  (text) =>
    words.find((word) => word === text);

const READERS: ReadonlyMap<string, Reader> = new Map([
  ...each([...FIELDS.path, ...FIELDS.text], (text) => text),
  ...each(FIELDS.colour, colourOf),
  ...each(FIELDS.number, numberOf),
  // Tools write -1 for a size that they work out themselves.
  ...each(FIELDS.size, (text) => (Number(text) > 0 ? numberOf(text) : undefined)),
  ...each(FIELDS.flag, (text) => text === "true" || text === "1"),
  ...each(FIELDS.head, among(CHOICES.head)),
  ...FIELDS.choice.flatMap((field) => each([field], among(CHOICES[field]))),
]);
