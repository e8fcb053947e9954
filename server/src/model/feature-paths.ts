// Paths such as `owner.name`, by which rules get from an element to other elements and to values.
import { obtain, present } from "../base/collections";
import { matcherOf, matchesAny } from "../base/patterns";
import { localName } from "../syntax/xml/tree";
import { findValue } from "./keys";
import { usesAround } from "./references/uses";
import { childrenWhere } from "./skipping";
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
  return path === undefined ? [start] : walk(start, path, trace, undefined);
}

export function elementsAt(start: ModelNode, path: string | undefined, trace?: Trace): ModelNode[] {
  return follow(start, path, trace).filter((one) => typeof one !== "string");
}

/** As `follow`, but with the places. */
export function reach(start: Found, path: string, trace?: Trace): Reached[] {
  const places: Reached[] = [];
  walk(start, path, trace, places);
  return places;
}

const parsed = new Map<string, Step[]>();

function walk(start: Found, path: string, trace: Trace | undefined, places: Reached[] | undefined): Found[] {
  const steps = parsed.get(path) ?? obtain(parsed, path, () => path.split(".").map(stepOf));
  let found = [start];
  for (let at = 0; at < steps.length && found.length > 0; at++) {
    const into: Results = { found: [], places: at === steps.length - 1 ? places : undefined };
    for (const one of found) if (typeof one !== "string") (steps[at] as Step)(one, into, trace);
    found = into.found;
  }
  return found;
}

/** What a step has found so far, and where, if that is wanted. */
interface Results {
  readonly found: Found[];
  readonly places: Reached[] | undefined;
}

function add(into: Results, found: Found, node: ModelNode, slot?: Slot, value?: Value): void {
  into.found.push(found);
  into.places?.push({ found, node, slot, value });
}

type Step = (node: ModelNode, into: Results, trace: Trace | undefined) => void;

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
    return usesAround(node)
      .of(node)
      .flatMap((use) => (matchesAny(pattern, featureOf(use.node, use.slot).local) ? [ownerOf(use.node)] : []));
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
  if (name === "number") return (node, into) => add(into, String(numberOf(node)), node);
  if (name === "written")
    return (node, into, trace) => {
      const held = findValue(node, argument);
      trace?.reads?.push({ node, feature: argument });
      if (held) add(into, held.slot.text, held.node, held.slot);
    };
  const move = Object.hasOwn(MOVES, name) ? MOVES[name] : undefined;
  if (move) return (node, into, trace) => move(node, argument, trace).forEach((found) => add(into, found, found));
  const fits = matcherOf(text);
  const fitsTag = (tag: string): boolean => fits(localName(tag));
  return (node, into, trace) => {
    const before = into.found.length;
    trace?.reads?.push({ node, feature: text });
    for (const slot of node.slots)
      if ((fits(slot.feature.local) && !isXmlType(slot)) || (text === "text" && slot.feature.name === TEXT))
        addValues(node, slot, into, trace);
    for (const child of childrenWhere(node, fitsTag)) {
      if (!fits(child.feature.local)) continue;
      if (child.kind === "value") addValues(child, contentOf(child), into, trace);
      else add(into, child, child);
    }
    if (into.found.length > before) return;
    const found = text === "owner" ? ownerAbove(node) : text === "class" ? node.type.name : node.type.defaultOf(text);
    if (found !== undefined) add(into, found, typeof found === "string" ? node : found);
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

function addValues(node: ModelNode, slot: Slot | undefined, into: Results, trace: Trace | undefined): void {
  if (!slot?.values) {
    const text = slot?.text ?? "";
    const named = trace?.outside?.(node, { text, plain: text, type: undefined, target: undefined, form: undefined });
    return add(into, named ?? text, node, slot);
  }
  for (const value of slot.values) {
    const target = value.target ?? trace?.outside?.(node, value);
    if (trace && !target && (value.form ?? value.text.includes("#"))) trace.isUnsure = true;
    add(into, target ?? value.text, node, slot, value);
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

/** Whether an element is of a class that fits the pattern, or of a subclass. */
export function isInstance(node: ModelNode, pattern: string, trace?: Trace): boolean {
  trace?.reads?.push({ node, feature: "class" });
  return node.type.lineage.some(matcherOf(pattern));
}
