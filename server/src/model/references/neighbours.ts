// Follows links from one file of a set to another.
import { groupBy, lazily, obtain, only } from "../../base/collections";
import { baseName, foldedPath, folderOf, normalizePath } from "../../base/paths";
import { folderRuleOf } from "../folders";
import type { FileBeingRead } from "../read/nodes";
import type { ModelNode, Value } from "../types";
import { Addresses, type Addressed, type UriMap } from "./addresses";
import { dottedFileOf } from "./dotted";

/** What following a link needs of the files at both of its ends. */
export interface LinkedFile extends Addressed {
  readonly folder: string;
  readonly hasDottedNames: boolean;
  readonly home: FileBeingRead;
  find(fragment: string): ModelNode | undefined;
  deferred(id: string, text: string, type: string | undefined, plain: string): Value | undefined;
}

/** A file that a link names. It has no resolver if it is not on this side. */
export interface Neighbour {
  readonly path: string;
  readonly resolver: LinkedFile | undefined;
  /** Whether any side has it, so that a link to it must lead somewhere. */
  readonly isKnown: boolean;
}

/** The files of one side, as the references in them find each other. */
export class Neighbours {
  private readonly addresses: Addresses;
  private readonly byPath: ReadonlyMap<string, LinkedFile>;
  private readonly byFoldedPath = lazily(() => groupBy(this.byPath.values(), ({ path }) => foldedPath(path)));
  private readonly knownByName = lazily(() => groupBy(this.known, baseName));
  private readonly found = new Map<LinkedFile | string, Map<string, Neighbour | null>>();
  private readonly endings: ReadonlySet<string>;
  private readonly anchors = new Map<string, string | null>();

  constructor(
    resolvers: readonly LinkedFile[],
    uris: UriMap,
    /** The paths of the files of all sides. */
    private readonly known: ReadonlySet<string>,
  ) {
    this.addresses = new Addresses(resolvers, uris);
    this.byPath = new Map(resolvers.map((resolver) => [resolver.path, resolver]));
    this.endings = new Set(resolvers.map(({ path }) => path.slice(-4)));
  }

  at(from: LinkedFile, link: string): Neighbour | undefined {
    // Most links are relative, and mean the same from every file of a folder.
    const isOwn = link === "" || link === from.uri || from.byName;
    const own = obtain(this.found, isOwn ? from : from.folder, () => new Map<string, Neighbour | null>());
    const find = (): Neighbour | undefined => {
      const file = this.withPath(this.addresses.resolve(from, link));
      // A file that goes by its name may be missing from this side, and lie in any folder of another.
      const namesake =
        file && from.byName && !file.isKnown ? this.knownByName().get(baseName(file.path))?.[0] : undefined;
      return namesake === undefined ? file : { path: namesake, resolver: undefined, isKnown: true };
    };
    return obtain(own, link, () => find() ?? null) ?? undefined;
  }

  /** A text that is nothing but the name of a file, as in a list of resources, or a dotted name in another file. */
  wholeValue(from: LinkedFile, node: ModelNode, text: string): Value | undefined {
    const value = { text, type: undefined, plain: text };
    const dotted = node.kind === "value" && from.hasDottedNames ? dottedFileOf(node, text) : undefined;
    const anchor = dotted && this.anchorOf(from.path, dotted.anchor);
    if (dotted && anchor !== undefined) {
      const file = this.withPath(normalizePath(`${anchor}/${dotted.path}`));
      return file?.isKnown ? { ...value, form: "dotted", target: file.resolver?.find(dotted.name) } : undefined;
    }
    const listed = node.kind === "value" && from.hasDottedNames ? this.listed(from, node, text) : undefined;
    if (listed) return listed;
    const mayBeFile = text.length < 1000 && text.includes(".") && this.endings.has(text.slice(-4));
    const target = mayBeFile ? this.at(from, text)?.resolver?.home.nodes[0] : undefined;
    return target && { ...value, form: "file", target };
  }

  /** The bare name by which an owner lists another in a folder of its own. */
  private listed(from: LinkedFile, { feature, file, parent }: ModelNode, text: string): Value | undefined {
    const pattern = file && parent?.parent?.kind === "file" && folderRuleOf(file)?.parts?.[feature.local];
    const home = pattern ? this.byPath.get(`${from.folder}/${pattern.replaceAll("*", () => text)}`)?.home : undefined;
    const target = home?.nodes.find(({ kind }) => kind === "element");
    const parts = target && [{ start: 0, end: text.length, target, key: "name" }];
    return parts && { text, type: undefined, plain: text, form: "name", target, parts };
  }

  private anchorOf(from: string, anchor: string): string | undefined {
    const find = (): string | null => {
      for (let folder = folderOf(from); ; folder = folderOf(folder)) {
        if (this.known.has(normalizePath(`${folder}/${anchor}`))) return folder;
        if (folder === "") return null;
      }
    };
    return obtain(this.anchors, from, find) ?? undefined;
  }

  /** A link in another letter case works on Windows and macOS, so it counts everywhere, and results are the same. */
  private withPath(path: string | undefined): Neighbour | undefined {
    if (path === undefined) return undefined;
    const resolver = this.byPath.get(path) ?? only(this.byFoldedPath().get(foldedPath(path)));
    return { path, resolver, isKnown: resolver !== undefined || this.known.has(path) };
  }
}
