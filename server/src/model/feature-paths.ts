// Paths such as `owner.name`, by which rules get from an element to other elements and to values.
import { append, obtain, present } from "../base/collections";
import { matchesAny } from "../base/patterns";
import { findValue } from "./keys";
import {
  contentOf,
  descendants,
  featureOf,
  fileOf,
  isWrapper,
  ownerOf,
  TEXT,
  type ModelNode,
  type Slot,
  type Value,
} from "./types";

/** What a feature path leads to: an element, or a value as text. */
export type Found = ModelNode | string;

/** What a step found, and where that is written. */
export interface Reached {
  readonly found: Found;
  readonly node: ModelNode;
  readonly slot?: Slot | undefined;
  readonly value?: Value | undefined;
}

/** A feature of a node that was looked at. It may be a pattern, or `owner`, `class` or `users`. */
export interface Read {
  readonly node: ModelNode;
  readonly feature: string;
}

/** Goes along while paths are followed. */
export interface Trace {
  /** If it is given, it gets all that is looked at. */
  readonly reads?: Read[] | undefined;
  /** Set once a reference is met whose target is not at hand, so that nothing is sure. */
  isUnsure?: boolean;
  /** Finds a target in another file. */
  readonly outside?: ((holder: ModelNode, value: Value) => ModelNode | undefined) | undefined;
}

export function follow(start: Found, path: string | undefined, trace?: Trace): Found[] {
  return path === undefined ? [start] : reach(start, path, trace).map(({ found }) => found);
}

export function elementsAt(start: ModelNode, path: string | undefined, trace?: Trace): ModelNode[] {
  return follow(start, path, trace).filter((one) => typeof one !== "string");
}

const parsed = new Map<string, Step[]>();

/** As `follow`, but with the places. */
export function reach(start: Found, path: string, trace?: Trace): Reached[] {
  if (typeof start === "string") return [];
  let reached: Reached[] = [{ found: start, node: start }];
  for (const step of obtain(parsed, path, () => path.split(".").map(stepOf))) {
    const next: Reached[] = [];
    for (const { found } of reached) if (typeof found !== "string") step(found, next, trace);
    reached = next;
  }
  return reached;
}

type Step = (node: ModelNode, into: Reached[], trace: Trace | undefined) => void;

/** Steps with brackets, which no feature can be mistaken for. */
const MOVES: Readonly<Record<string, (node: ModelNode, argument: string, trace: Trace | undefined) => ModelNode[]>> = {
  root: (node) => [[node, ...ownersOf(node)].at(-1) ?? node],
  model: (node) => [present(fileOf(node).parent)],
  roots: (model) => model.children.flatMap(({ children }) => children.filter(({ kind }) => kind === "element")),
  nearest: nearestWith,
  above(node, type, trace) {
    const owners = ownersOf(node);
    const at = owners.findIndex((owner) => isInstance(owner, type));
    for (const passed of [node, ...owners.slice(0, at)]) trace?.reads?.push({ node: passed, feature: "owner" });
    return at < 0 ? [] : owners.slice(at, at + 1);
  },
  below: (node, feature) =>
    descendants(node).filter(
      (one) => one !== node && one.kind === "element" && matchesAny(feature || "*", one.feature.local),
    ),
  column(node) {
    const { parent, feature } = node;
    const at = parent?.children.filter((cell) => cell.feature === feature).indexOf(node) ?? -1;
    const columns = parent?.parent?.children.filter((one) => one.feature.local === feature.column) ?? [];
    return columns.slice(at, at + 1);
  },
  only: (node, type, trace) => (isInstance(node, type, trace) ? [node] : []),
  users(node, pattern, trace) {
    trace?.reads?.push({ node, feature: "users" });
    return usersIn(present(fileOf(node).parent), pattern).get(node) ?? [];
  },
};

/** The elements within a node that have a feature, without those within them. */
function nearestWith(node: ModelNode, feature: string): ModelNode[] {
  return node.children.flatMap((child) =>
    child.kind !== "element" ? [] : findValue(child, feature) ? [child] : nearestWith(child, feature),
  );
}

function stepOf(text: string): Step {
  const [, name = "", argument = ""] = /^(\w+)\((.*)\)$/.exec(text) ?? [];
  if (name === "number") return (node, into) => void into.push({ found: String(numberOf(node)), node });
  if (name === "written")
    return (node, into, trace) => {
      const held = findValue(node, argument);
      trace?.reads?.push({ node, feature: argument });
      if (held) into.push({ found: held.slot.text, ...held });
    };
  const move = Object.hasOwn(MOVES, name) ? MOVES[name] : undefined;
  if (move)
    return (node, into, trace) => move(node, argument, trace).forEach((found) => into.push({ found, node: found }));
  const fits = /[*|]/.test(text) ? (local: string) => matchesAny(text, local) : (local: string) => local === text;
  return (node, into, trace) => {
    const before = into.length;
    trace?.reads?.push({ node, feature: text });
    for (const slot of node.slots)
      if ((fits(slot.feature.local) && !isXmlType(slot)) || (text === "text" && slot.feature.name === TEXT))
        addValues(node, slot, into, trace);
    for (const child of node.children) {
      if (!fits(child.feature.local)) continue;
      if (child.kind === "value") addValues(child, contentOf(child), into, trace);
      else into.push({ found: child, node: child });
    }
    if (into.length > before) return;
    const found = text === "owner" ? ownerAbove(node) : text === "class" ? node.type.name : node.type.defaultOf(text);
    if (found !== undefined) into.push({ found, node: typeof found === "string" ? node : found });
  };
}

/** `xsi:type` is the class, and no feature called `type`. */
function isXmlType({ feature }: Slot): boolean {
  return feature.role === "type" && feature.name.includes(":");
}

/** Its place among the children in its feature, from 1. */
function numberOf({ parent, position, feature }: ModelNode): number {
  let number = 1;
  for (let at = 0; at < position; at++) if (parent?.children[at]?.feature === feature) number++;
  return number;
}

function addValues(node: ModelNode, slot: Slot | undefined, into: Reached[], trace: Trace | undefined): void {
  if (!slot?.values) {
    const text = slot?.text ?? "";
    const named = trace?.outside?.(node, { text, plain: text, type: undefined, target: undefined, form: undefined });
    return void into.push({ found: named ?? text, node, slot });
  }
  for (const value of slot.values) {
    const target = value.target ?? trace?.outside?.(node, value);
    if (trace && !target && (value.form ?? value.text.includes("#"))) trace.isUnsure = true;
    into.push({ found: target ?? value.text, node, slot, value });
  }
}

function ownerAbove({ parent }: ModelNode): ModelNode | undefined {
  return parent?.kind === "element" && !isWrapper(parent) ? parent : undefined;
}

function ownersOf(node: ModelNode): ModelNode[] {
  const owners: ModelNode[] = [];
  for (let owner = ownerAbove(node); owner; owner = ownerAbove(owner)) owners.push(owner);
  return owners;
}

const users = new WeakMap<ModelNode, Map<string, Map<ModelNode, ModelNode[]>>>();

/** By target, the elements of a model that refer to it by some features. */
function usersIn(model: ModelNode, pattern: string): Map<ModelNode, ModelNode[]> {
  if (!users.has(model)) users.set(model, new Map());
  return obtain(present(users.get(model)), pattern, () => {
    const found = new Map<ModelNode, ModelNode[]>();
    for (const node of descendants(model)) {
      for (const slot of node.slots) {
        if (!slot.values || !matchesAny(pattern, featureOf(node, slot).local)) continue;
        for (const { target } of slot.values) if (target) append(found, target, ownerOf(node));
      }
    }
    return found;
  });
}

/** Whether an element is of a class that fits the pattern, or of a subclass. */
export function isInstance(node: ModelNode, pattern: string, trace?: Trace): boolean {
  trace?.reads?.push({ node, feature: "class" });
  return node.type.lineage.some((name) => matchesAny(pattern, name));
}
