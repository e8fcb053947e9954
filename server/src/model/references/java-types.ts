// Finds the types that Java's texts name, through imports and packages among the sources of one side.
import { obtain, present } from "../../base/collections";
import type { FileBeingRead } from "../read/nodes";
import { slotOf, type ModelNode, type NamePart } from "../types";

/** A literal, which is passed over, or a name with dots that does not itself follow a dot. */
const NAMES =
  /"""(?:[^\\"]+|\\[^]|"(?!""))*"""|"(?:[^\\"]+|\\.)*"|'(?:[^\\']|\\.)*'|(?<![.\p{L}\d_$])([\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}_$][\p{L}\d_$]*)*)/gu;
/** The commonest types of java.lang, which need no import. */
const AT_HAND =
  /^(String(Builder)?|Object|Integer|Long|Double|Boolean|Math|System|Override|Class|Thread|(Runtime|Illegal\w+)?Exception|[A-Z])$/;

interface Package {
  /** One file's declaration of it. */
  readonly node: ModelNode | undefined;
  readonly types: Map<string, ModelNode>;
}

/** What a simple name stands for in a file, and the import that it rests on. */
interface Meaning {
  readonly type?: ModelNode | undefined;
  readonly imports: readonly ModelNode[];
}

export function linkJava(files: readonly FileBeingRead[]): void {
  const packages = new Map<string, Package>();
  const homes = files.map(({ nodes }) => {
    const root = present(nodes[1]);
    const [node] = childrenIn(root, "package");
    const home = obtain(packages, node ? nameOf(node) : "", () => ({ node, types: new Map<string, ModelNode>() }));
    for (const type of childrenIn(root, "declared"))
      if (!home.types.has(nameOf(type))) home.types.set(nameOf(type), type);
    return home;
  });
  files.forEach(({ nodes }, at) => {
    const scope = new FileScope(nodes, present(homes[at]), packages);
    for (const node of nodes) {
      for (const slot of node.slots) {
        const { text, feature } = slot;
        const isOwnName = feature.name === "name" && node.type.name !== "Constructor";
        if (feature.derived || feature.layout || isOwnName) continue;
        const parts = scope.partsIn(text, node.feature.name === "import");
        const target = parts.at(-1)?.target;
        if (target) slot.values = [{ text, plain: text, type: undefined, form: "name", target, parts, isText: true }];
      }
    }
  });
}

class FileScope {
  private readonly meanings = new Map<string, Meaning>();
  /** Imports with a star: those of packages and types at hand, and those of libraries. */
  private readonly onDemand: { readonly node: ModelNode; readonly find: (name: string) => ModelNode | undefined }[] =
    [];
  private readonly libraries: ModelNode[] = [];

  constructor(
    nodes: readonly ModelNode[],
    private readonly home: Package,
    private readonly packages: ReadonlyMap<string, Package>,
  ) {
    for (const node of nodes) {
      if (node.feature.name === "declared") this.meanings.set(nameOf(node), { type: node, imports: [] });
      if (node.feature.name !== "import") continue;
      const name = (slotOf(node, "caption")?.text ?? "").replace(/^static /, "");
      const last = this.qualified(name, 0).at(-1);
      const type = last?.end === name.replace(/\.\*$/, "").length ? last.target : undefined;
      const types = packages.get(name.slice(0, -2))?.types;
      if (!name.endsWith("*")) this.meanings.set(name.replace(/.*\./, ""), { type, imports: [node] });
      else if (types ?? type)
        this.onDemand.push({ node, find: (one) => types?.get(one) ?? (type && typeIn(type, one)) });
      else this.libraries.push(node);
    }
  }

  /** An import is a part of no length: a text needs it, but does not name it. */
  partsIn(text: string, isImport: boolean): NamePart[] {
    const parts: NamePart[] = [];
    for (const { 1: name, index: start } of text.matchAll(NAMES)) {
      if (name === undefined) continue;
      const [first = ""] = name.split(".", 1);
      const { type, imports } = isImport ? { type: undefined, imports: [] } : this.meaningOf(first);
      for (const target of imports) parts.push({ start, end: start, target, key: "name" });
      if (type) parts.push(...nested(type, name, start));
      else if (name !== first || isImport) parts.push(...this.qualified(name, start, isImport));
    }
    return parts;
  }

  private meaningOf(name: string): Meaning {
    return obtain(this.meanings, name, () => {
      const type = this.home.types.get(name);
      const source = type ? undefined : this.onDemand.find(({ find }) => find(name));
      if (type ?? source) return { type: type ?? source?.find(name), imports: source ? [source.node] : [] };
      return { imports: /^\p{Lu}/u.test(name) && !AT_HAND.test(name) ? this.libraries : [] };
    });
  }

  /** The package and the types in a name such as `shop.Order.Line`. */
  private qualified(name: string, start: number, mayBePackage = false): NamePart[] {
    const whole = mayBePackage ? this.packages.get(name)?.node : undefined;
    if (whole) return [{ start, end: start + name.length, target: whole, key: "name" }];
    for (let cut = name.indexOf("."); cut > 0; cut = name.indexOf(".", cut + 1)) {
      const rest = name.slice(cut + 1);
      const type = this.packages.get(name.slice(0, cut))?.types.get(rest.split(".", 1)[0] ?? "");
      const [target] = type ? childrenIn(present(type.parent), "package") : [];
      if (type && target)
        return [{ start, end: start + cut, target, key: "name" }, ...nested(type, rest, start + cut + 1)];
    }
    return [];
  }
}

/** The type that a name starts with, and those within it that the name goes on to. */
function nested(type: ModelNode, name: string, start: number): NamePart[] {
  const [first = "", second] = name.split(".", 2);
  const inner = second === undefined ? undefined : typeIn(type, second);
  const own = { start, end: start + first.length, target: type, key: "name" };
  return inner ? [own, ...nested(inner, name.slice(first.length + 1), own.end + 1)] : [own];
}

function typeIn(type: ModelNode, name: string): ModelNode | undefined {
  return childrenIn(type, "declared").find((one) => nameOf(one) === name);
}

function childrenIn({ children }: ModelNode, feature: string): ModelNode[] {
  return children.filter((child) => child.feature.name === feature);
}

function nameOf(node: ModelNode): string {
  return slotOf(node, "name")?.text ?? "";
}
