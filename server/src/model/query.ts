// Feature paths and conditions, as rules and `show` use them.
import { only } from "../base/collections";
import { InputError } from "../base/errors";
import { matches, matchesAny } from "../base/patterns";
import type { Condition, Selectors } from "../knowledge/rules";
import { supertypesOf } from "./inheritance";
import { labelOf, pathOf } from "./names";
import { Paths } from "./references/paths";
import { rootsOf, viewOf } from "./references/resolver";
import { contentOf, fileOf, identityOf, isWrapper, TEXT, type Model, type ModelNode, type Slot } from "./types";

/** What a feature path leads to: an element, or a value as text. */
export type Found = ModelNode | string;

/** Follows a path such as `owner.name`. Each step is an attribute, a reference, a kind of child, `owner` or `class`. */
export function follow(start: Found, path: string | undefined): Found[] {
  let found = [start];
  for (const step of path?.split(".") ?? [])
    found = found.flatMap((one) => (typeof one === "string" ? [] : valuesAt(one, step)));
  return found;
}

export function elementsAt(start: ModelNode, path: string | undefined): ModelNode[] {
  return follow(start, path).filter((one) => typeof one !== "string");
}

export function valuesAt(node: ModelNode, name: string): Found[] {
  const inSlot = (slot: Slot | undefined): Found[] =>
    slot?.values?.map(({ target, text }) => target ?? text) ?? [slot?.text ?? ""];
  const found = [
    ...node.slots
      .filter(({ feature }) => matchesAny(name, feature.local) || (name === "text" && feature.name === TEXT))
      .flatMap(inSlot),
    ...node.children
      .filter(({ feature }) => matchesAny(name, feature.local))
      .flatMap((child) => (child.kind === "value" ? inSlot(contentOf(child)) : [child])),
  ];
  if (found.length) return found;
  if (name === "owner") return node.parent?.kind === "element" && !isWrapper(node.parent) ? [node.parent] : [];
  if (name === "class") return [node.type.name];
  const initial = node.type.defaultOf(name);
  return initial === undefined ? [] : [initial];
}

/** Whether an element is of a class that fits the pattern, or of a subclass. */
export function isInstance({ type }: ModelNode, pattern: string): boolean {
  return type.lineage.some((name) => matchesAny(pattern, name));
}

export function holds(subject: Found, condition: Condition): boolean {
  const { equals, empty, instanceOf, subclassOf, exists, forAll, and, or, not } = condition;
  const values = follow(subject, condition.feature);
  const texts = (): string[] => values.map((one) => (typeof one === "string" ? one : labelOf(one)));
  const someElement = (test: (node: ModelNode) => boolean): boolean =>
    values.some((one) => typeof one !== "string" && test(one));
  const inner = (other: Condition): boolean => values.some((one) => holds(one, other));
  return (
    (equals === undefined || texts().includes(String(equals))) &&
    (condition.in?.some((one) => texts().includes(String(one))) ?? true) &&
    (empty === undefined || values.every((one) => one === "") === empty) &&
    (instanceOf === undefined || someElement((node) => isInstance(node, instanceOf))) &&
    (subclassOf === undefined || someElement((node) => inheritsFrom(node, subclassOf))) &&
    (!exists || inner(exists)) &&
    (!forAll || values.every((one) => holds(one, forAll))) &&
    (and?.every(inner) ?? true) &&
    (or?.some(inner) ?? true) &&
    !(not && inner(not))
  );
}

function inheritsFrom(node: ModelNode, pattern: string): boolean {
  const supertypes = new Set(supertypesOf(node));
  for (const one of supertypes) for (const next of supertypesOf(one)) supertypes.add(next);
  return [...supertypes].some((one) => matchesAny(pattern, labelOf(one)));
}

/** The elements that a rule chooses, in the order of its selectors and then of the files. */
export function select(model: Model, selectors: Selectors): ModelNode[] {
  const chosen = [selectors].flat().flatMap((selector) => {
    const { path, file, where, class: type } = typeof selector === "string" ? { path: selector } : selector;
    return (path === undefined ? model.nodes : elementsNamed(model, path)).filter(
      (node) =>
        node.kind === "element" &&
        !isWrapper(node) &&
        (type === undefined || isInstance(node, type)) &&
        (file === undefined || matches(file, node.file?.path ?? "")) &&
        (where === undefined || holds(node, where)),
    );
  });
  return [...new Set(chosen)];
}

/**
 * The elements that a path names: a qualified name or its end, in which `*` is any text; or an id or a fragment path,
 * after a `#` and perhaps a file.
 */
export function elementsNamed(model: Model, path: string): ModelNode[] {
  const byFragment = (file: string, fragment: string): ModelNode[] =>
    model.root.children.flatMap((node) => {
      const own = node.file?.path ?? "";
      return file === "" || file === own ? (model.find(own, fragment) ?? []) : [];
    });
  const [, file, fragment] = /^([^#]*)#(.+)$/s.exec(path) ?? [];
  const linked = fragment === undefined ? [] : byFragment(file ?? "", fragment);
  if (linked.length) return linked;
  const ending = path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("*")) + 1);
  const candidates = model.nodes.filter(
    (node) =>
      node.kind === "element" && !isWrapper(node) && (labelOf(node, 1) || `@${node.feature.label}`).endsWith(ending),
  );
  const fitting = (pattern: string): ModelNode[] => candidates.filter((node) => matches(pattern, pathOf(node)));
  return [() => fitting(path), () => fitting(`*/${path}`), () => byFragment("", path)].reduce<ModelNode[]>(
    (found, next) => (found.length ? found : next()),
    [],
  );
}

/** The one element that a path names. */
export function elementNamed(model: Model, path: string, origin: string): ModelNode {
  const [node, ...others] = elementsNamed(model, path);
  if (!node) throw new InputError(origin, `no element has the path ${path}`);
  if (others.length === 0) return node;
  const some = [node, ...others].slice(0, 4).map((one) => pathFor(model, one));
  throw new InputError(origin, `${others.length + 1} elements have the path ${path}, such as ${some.join(", ")}`);
}

/** A path that names this element and no other. */
export function pathFor(model: Model, node: ModelNode): string {
  const file = node.file?.inSet ? node.file.path : "";
  const id = identityOf(node);
  const readable = [...(id === undefined ? [] : [`${file}#${id}`]), pathOf(node)];
  const paths = new Paths(viewOf(rootsOf(fileOf(node), (one) => one)));
  return (
    readable.find((path) => only(elementsNamed(model, path)) === node) ??
    `${file}#${paths.spell(node, () => undefined)}`
  );
}
