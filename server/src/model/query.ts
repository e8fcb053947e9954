// Finds elements by the selectors and paths that rules and flags give.
import { only } from "../base/collections";
import { InputError } from "../base/errors";
import { matches } from "../base/patterns";
import type { Selectors } from "../knowledge/rules";
import { holds } from "./conditions";
import { isInstance } from "./feature-paths";
import { labelOf, pathOf } from "./names";
import { Paths } from "./references/paths";
import { rootsOf, viewOf } from "./references/resolver";
import { fileOf, identityOf, isWrapper, type Model, type ModelNode } from "./types";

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
