// Finds the types that Java's texts name, and links those that are among the sources of one side.
import { only, present } from "../../base/collections";
import type { FileBeingRead } from "../read/nodes";
import type { ModelFile, ModelNode, NamePart, Slot } from "../types";
import { Declared, FileScope, isType, packageIn, qualifiedNameOf, typeIn } from "./java-scope";

/** A literal, which is passed over, or a name with dots that does not itself follow a dot. */
const NAMES =
  /"""(?:[^\\"]+|\\[^]|"(?!""))*"""|"(?:[^\\"]+|\\.)*"|'(?:[^\\']|\\.)*'|(?<![.\p{L}\d_$]|::)([\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}_$][\p{L}\d_$]*)*)/gu;

/** A name with dots in a text, such as `java.util.List`, `Order.Line.of` or `cart.total`. */
export interface Name {
  readonly start: number;
  readonly text: string;
  /** The innermost type in it, if that is among the sources, and what follows that. */
  readonly type: ModelNode | undefined;
  readonly rest: string;
  /** The whole name with the package of its type. For a library's type there may be several choices. */
  readonly qualified: readonly string[];
  /** The imports that it may rest on. */
  readonly imports: readonly ModelNode[];
}

const scopes = new WeakMap<ModelFile, FileScope>();

export function linkJava(files: readonly FileBeingRead[]): void {
  const declared = new Declared(files.map(({ nodes }) => present(nodes[1])));
  for (const { file, nodes } of files) {
    const scope = new FileScope(present(nodes[1]), declared);
    scopes.set(file, scope);
    for (const node of nodes) {
      for (const slot of node.slots) {
        if (!mayNameTypes(node, slot)) continue;
        const { text } = slot;
        const parts: NamePart[] = [];
        for (const { 1: name, index: start } of text.matchAll(NAMES)) {
          if (name === undefined) continue;
          const isCall = text[start + name.length] === "(" && /^\p{Ll}[^.]*$/u.test(name);
          if (isCall) parts.push(...importParts(scope, scope.importsForCall(name), start));
          parts.push(...partsOf(scope, node, name, start));
        }
        const target = parts.at(-1)?.target;
        if (target) slot.values = [{ text, plain: text, type: undefined, form: "name", target, parts, isText: true }];
      }
    }
  }
}

/** Of the names that elements give themselves, only a constructor's is another's. */
export function mayNameTypes({ type }: ModelNode, { feature }: Slot): boolean {
  return !feature.derived && !feature.layout && (feature.name !== "name" || type.name === "Constructor");
}

export function isJava({ file }: ModelNode): boolean {
  return file?.document.syntax === "java";
}

/** All names in a text of an element, with what they stand for there. */
export function namesIn(node: ModelNode, text: string): Name[] {
  const scope = present(scopes.get(present(node.file)));
  return [...text.matchAll(NAMES)].flatMap(({ 1: name, index: start }): Name[] => {
    if (name === undefined) return [];
    const parts = partsOf(scope, node, name, 0);
    const imports = parts.flatMap(({ end, target }) => (end === 0 ? [target] : []));
    const last = parts.findLast(({ target }) => isType(target));
    const first = firstStepOf(name);
    const rest = name.slice(last?.end ?? first.length);
    const meaning = isImport(node) ? undefined : scope.meaningOf(first);
    const types = last ? [qualifiedNameOf(last.target)] : (meaning?.types ?? [first]);
    return [{ start, text: name, type: last?.target, rest, qualified: types.map((one) => one + rest), imports }];
  });
}

function partsOf(scope: FileScope, node: ModelNode, name: string, start: number): NamePart[] {
  const { packages, types } = scope.declared;
  if (isImport(node)) {
    const target = packages.get(name);
    return target ? [{ start, end: start + name.length, target, key: "name" }] : qualified(scope, name, start);
  }
  const first = firstStepOf(name);
  const own = scope.ownType(first, node);
  if (own) return nested(own, name, start);
  const meaning = scope.meaningOf(first);
  if (!meaning) return qualified(scope, name, start);
  const type = types.get(only(meaning.types) ?? "");
  return [...importParts(scope, meaning.imports, start), ...(type ? nested(type, name, start) : [])];
}

/** An import is a part of no length: a text needs it, but does not name it. */
function importParts(scope: FileScope, imports: readonly string[], start: number): NamePart[] {
  return imports
    .flatMap((written) => scope.imports.get(written) ?? [])
    .map((target) => ({ start, end: start, target, key: "name" }));
}

/** The package and the types in a name such as `shop.Order.Line`. */
function qualified({ declared }: FileScope, name: string, start: number): NamePart[] {
  for (let cut = name.indexOf("."); cut > 0; cut = name.indexOf(".", cut + 1)) {
    if (!declared.packages.has(name.slice(0, cut))) continue;
    const rest = name.slice(cut + 1);
    const type = declared.types.get(name.slice(0, cut + 1) + firstStepOf(rest));
    const target = type && packageIn(type);
    if (target) return [{ start, end: start + cut, target, key: "name" }, ...nested(type, rest, start + cut + 1)];
  }
  return [];
}

/** The type that a name starts with, and those within it that the name goes on to. */
function nested(type: ModelNode, name: string, start: number): NamePart[] {
  const [first = "", second] = name.split(".", 2);
  const inner = second === undefined ? undefined : typeIn(type, second);
  const own = { start, end: start + first.length, target: type, key: "name" };
  return inner ? [own, ...nested(inner, name.slice(first.length + 1), own.end + 1)] : [own];
}

function firstStepOf(name: string): string {
  const dot = name.indexOf(".");
  return dot < 0 ? name : name.slice(0, dot);
}

export function isImport({ feature }: ModelNode): boolean {
  return feature.name === "import";
}
