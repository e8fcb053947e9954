import { append, obtain } from "../../base/collections";
import { sharedName } from "../../syntax/xml/names";
import { localName, prefixOf, qualify, type Scope, type XmlDocument } from "../../syntax/xml/tree";

const XMI = /^https?:\/\/(www|schema)\.omg\.org\/(spec\/)?XMI(\/|$)/;
export const XSI = "http://www.w3.org/2001/XMLSchema-instance";

/**
 * Gives each namespace a short key that is the same on all sides, so that prefixes do not matter.
 * Two versions of one namespace share a key: an upgrade is then one difference, not one for each element.
 */
export class Namespaces {
  private readonly keys = new Map<string, string>([[XSI, "xsi"]]);
  private readonly uris = new Map<string, string[]>([
    ["xsi", [XSI]],
    ["xmi", []],
    ["xml", []],
  ]);

  /** The canonical names in each scope. Scopes that declare the same share them. */
  private readonly names = new WeakMap<Scope, Map<string, string>>();
  private readonly byDeclarations = new Map<string, Map<string, string>>();
  /** Most elements share their scope with the one before. */
  private lastScope: Scope | undefined;
  private lastNames = new Map<string, string>();

  /** `base` are those of the documents that the others derive from. */
  constructor(documents: readonly XmlDocument[], base: readonly XmlDocument[]) {
    const inBase = new Set(base);
    const firstUse = new Map<string, XmlDocument>();
    for (const document of documents) {
      const { scope } = document.root;
      for (const [prefix, uri] of scope) {
        const earlier = firstUse.get(prefix);
        const earlierUri = earlier?.root.scope.get(prefix);
        if (!earlier) firstUse.set(prefix, document);
        else if (
          uri &&
          earlierUri &&
          !this.keys.has(uri) &&
          isUpgrade(prefix, earlier, document, inBase.has(earlier))
        ) {
          const key = this.keyOf(earlierUri, prefix);
          if (![...scope.values()].some((other) => this.keys.get(other) === key)) this.register(uri, key);
        }
        this.keyOf(uri, prefix);
      }
    }
  }

  keyOf(uri: string, prefix: string): string {
    if (!uri) return "";
    const known = this.keys.get(uri);
    if (known) return known;
    if (XMI.test(uri)) return this.register(uri, "xmi");
    let key = prefix || "default";
    for (let count = 2; this.uris.has(key); count++) key = `${prefix || "default"}~${count}`;
    return this.register(uri, key);
  }

  /** An undeclared prefix stands for itself: real files use `xsi` that way. */
  keyIn(scope: Scope, prefix: string): string {
    const uri = scope.get(prefix);
    return uri === undefined ? prefix : this.keyOf(uri, prefix);
  }

  /** The name of an element or a type, with its prefix replaced by its namespace's key. */
  canonical(scope: Scope, name: string): string {
    if (scope !== this.lastScope) {
      this.lastScope = scope;
      this.lastNames = this.names.get(scope) ?? this.namesFor(scope);
    }
    let canonical = this.lastNames.get(name);
    if (canonical === undefined) {
      const prefix = prefixOf(name);
      const key = this.keyIn(scope, prefix);
      canonical = sharedName(key === prefix ? name : qualify(key, localName(name)));
      this.lastNames.set(sharedName(name), canonical);
    }
    return canonical;
  }

  /** Attributes without a prefix are in no namespace. */
  canonicalAttribute(scope: Scope, name: string): string {
    return name.includes(":") ? this.canonical(scope, name) : name;
  }

  urisOf(key: string): readonly string[] {
    return this.uris.get(key) ?? [];
  }

  private namesFor(scope: Scope): Map<string, string> {
    const names = obtain(this.byDeclarations, [...scope].join("\0"), () => new Map<string, string>());
    this.names.set(scope, names);
    return names;
  }

  private register(uri: string, key: string): string {
    this.keys.set(uri, key);
    append(this.uris, key, uri);
    return key;
  }
}

/** Whether a prefix names two versions of one namespace: they differ only in numbers, or have names in common. */
function isUpgrade(prefix: string, before: XmlDocument, after: XmlDocument, isDerived: boolean): boolean {
  const [from = "", to = ""] = [before, after].map(({ root }) => root.scope.get(prefix));
  if ([...before.root.scope.values()].includes(to)) return false;
  if (from.replace(/[\d.]+/g, "") === to.replace(/[\d.]+/g, "")) return true;
  if (!isDerived) return false;
  if (!prefix) return before.root.name === after.root.name;
  const namesIn = ({ text }: XmlDocument): string[] => text.match(prefixPattern(prefix)) ?? [];
  const known = new Set(namesIn(before));
  return namesIn(after).some((name) => known.has(name));
}

/** Finds what looks like a name with this prefix, in markup or in a value. */
function prefixPattern(prefix: string): RegExp {
  return new RegExp(`(?<![\\w.:-])${prefix.replaceAll(".", "\\.")}:[\\p{L}_][\\w.-]*`, "gu");
}
