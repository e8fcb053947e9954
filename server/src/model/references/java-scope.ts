// What a simple name means in a Java file, by its imports and its package among the sources of one side.
import { obtain, present } from "../../base/collections";
import type { XmlDocument } from "../../syntax/xml/tree";
import { documentOf, slotOf, type ModelNode } from "../types";

export interface Meaning {
  /** The qualified names that it may stand for. A library's type has several unless it is imported by name. */
  readonly types: readonly string[];
  /** The imports that it may rest on, as they are written after `import`. */
  readonly imports: readonly string[];
}

/** Keeps meanings from one comparison to the next. */
export interface TypeCache {
  /** A short key for all that some meanings depend on. */
  keyOf(text: string): string;
  lookUp(file: string, key: string, name: string, resolve: () => Meaning): Meaning;
  save(): void;
}

const caches = new WeakMap<XmlDocument, TypeCache>();

export function setTypeCache(document: XmlDocument, cache: TypeCache): void {
  caches.set(document, cache);
}

/** The commonest types of java.lang, and type parameters. They need no import. */
const AT_HAND =
  /^(String(Builder)?|Object|Integer|Long|Double|Boolean|Math|System|Override|Class|Thread|(Runtime|Illegal\w+)?Exception|[A-Z])$/;

/** A name that starts with a capital and is no constant's. */
export const TYPE_NAME = /^\p{Lu}.*\p{Ll}/u;

/** The packages and types that the sources of one side declare. */
export class Declared {
  /** One file's declaration of each. */
  readonly packages = new Map<string, ModelNode>();
  /** By their qualified names. Of namesakes, the first. */
  readonly types = new Map<string, ModelNode>();
  /** The simple names in each package and type. */
  private readonly members = new Map<string, string[]>();
  private readonly keys = new Map<string, string>();

  constructor(roots: readonly ModelNode[]) {
    for (const root of roots) {
      const node = packageIn(root);
      if (node) obtain(this.packages, nameOf(node), () => node);
      this.addTypesIn(root, node ? nameOf(node) : "");
    }
  }

  holdsTypes(owner: string): boolean {
    return this.members.has(owner);
  }

  keyOfTypesIn(owner: string, cache: TypeCache): string {
    return obtain(this.keys, owner, () => cache.keyOf(this.members.get(owner)?.toSorted().join() ?? ""));
  }

  private addTypesIn(holder: ModelNode, owner: string): void {
    for (const type of holder.children.filter(isType)) {
      obtain(this.types, within(owner, nameOf(type)), () => type);
      obtain(this.members, owner, () => []).push(nameOf(type));
      this.addTypesIn(type, within(owner, nameOf(type)));
    }
  }
}

export class FileScope {
  /** By what is written after `import`. */
  readonly imports = new Map<string, ModelNode>();
  /** The simple names of the types that the file declares, at any depth. */
  private readonly ownTypes = new Set<string>();
  private readonly ownMethods = new Set(["this", "super"]);
  private readonly home: string;
  private readonly byName = new Map<string, string>();
  private readonly onDemand: string[] = [];
  private readonly meanings = new Map<string, Meaning>();
  private readonly lookUp: (name: string) => Meaning;

  constructor(
    root: ModelNode,
    readonly declared: Declared,
  ) {
    this.home = packageNameOf(root);
    for (const node of root.children.filter(({ feature }) => feature.name === "import")) {
      const written = captionIn(node);
      this.imports.set(written, node);
      if (written.endsWith("*")) this.onDemand.push(written);
      else this.byName.set(written.slice(written.lastIndexOf(".") + 1), written);
    }
    const types = root.children.filter(isType);
    for (const type of types) types.push(...type.children.filter(isType));
    for (const type of types) this.ownTypes.add(nameOf(type));
    for (const member of types.flatMap(({ children }) => children))
      if (member.feature.name === "method") this.ownMethods.add(nameOf(member));
    const cache = caches.get(documentOf(root));
    const key = cache && this.keyIn(cache);
    this.lookUp = (name) =>
      key ? cache.lookUp(documentOf(root).name, key, name, () => this.resolve(name)) : this.resolve(name);
  }

  /** The type of this file that a name stands for in an element: the innermost. */
  ownType(name: string, at: ModelNode): ModelNode | undefined {
    if (!this.ownTypes.has(name)) return undefined;
    return typeIn(at, name) ?? (at.parent && this.ownType(name, at.parent));
  }

  /** Undefined for the name of a variable or a method, unless that is imported. */
  meaningOf(name: string): Meaning | undefined {
    const mayBeType =
      /^\p{Lu}/u.test(name) || this.byName.has(name) || this.declared.types.has(within(this.home, name));
    return mayBeType ? obtain(this.meanings, name, () => this.lookUp(name)) : undefined;
  }

  /** The static imports with a star, any of which may bring a method that is called by its bare name. */
  importsForCall(name: string): readonly string[] {
    return this.ownMethods.has(name) || this.byName.has(name) ? [] : this.onDemand.filter(isStatic);
  }

  private resolve(name: string): Meaning {
    const single = this.byName.get(name);
    if (single !== undefined) {
      const isMember = isStatic(single) && !TYPE_NAME.test(name);
      return { types: [isMember ? name : importedName(single)], imports: [single] };
    }
    const isDeclared = (owner: string): boolean => this.declared.types.has(within(owner, name));
    if (isDeclared(this.home)) return { types: [within(this.home, name)], imports: [] };
    const source = this.onDemand.find((one) => isDeclared(importedName(one)));
    if (source !== undefined) return { types: [within(importedName(source), name)], imports: [source] };
    const owners = new Set([this.home, ...this.onDemand.map(importedName), "java.lang", ""]);
    const libraries = this.onDemand.filter((one) => isStatic(one) || !this.declared.holdsTypes(importedName(one)));
    return { types: [...owners].map((owner) => within(owner, name)), imports: AT_HAND.test(name) ? [] : libraries };
  }

  /** All that `resolve` reads. */
  private keyIn(cache: TypeCache): string {
    const visible = [this.home, ...this.onDemand.map(importedName)];
    const types = visible.map((owner) => this.declared.keyOfTypesIn(owner, cache));
    return cache.keyOf(JSON.stringify([this.home, [...this.imports.keys()], types]));
  }
}

function isStatic(written: string): boolean {
  return written.startsWith("static ");
}

/** The type, member or package in what is written after `import`. */
export function importedName(written: string): string {
  return written.replace(/^static |\.\*$/g, "");
}

export function captionIn(node: ModelNode): string {
  return slotOf(node, "caption")?.text ?? "";
}

export function nameOf(node: ModelNode): string {
  return slotOf(node, "name")?.text ?? "";
}

export function isType({ feature }: ModelNode): boolean {
  return feature.name === "declared";
}

export function typeIn(holder: ModelNode, name: string): ModelNode | undefined {
  return holder.children.find((one) => isType(one) && nameOf(one) === name);
}

/** The declaration of the package that a file, or anything in it, is in. */
export function packageIn(node: ModelNode): ModelNode | undefined {
  if (node.kind === "file") return packageIn(present(node.children[0]));
  if (node.parent?.kind === "element") return packageIn(node.parent);
  return node.children.find(({ feature }) => feature.name === "package");
}

export function packageNameOf(node: ModelNode): string {
  const declaration = packageIn(node);
  return declaration ? nameOf(declaration) : "";
}

export function qualifiedNameOf(type: ModelNode): string {
  const owner = present(type.parent);
  return within(isType(owner) ? qualifiedNameOf(owner) : packageNameOf(owner), nameOf(type));
}

function within(owner: string, name: string): string {
  return owner ? `${owner}.${name}` : name;
}
