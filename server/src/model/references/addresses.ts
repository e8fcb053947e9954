// The part of a link that names a file: how it is read, and how it is written.
import { groupBy, only } from "../../base/collections";
import { baseName, escapePath, foldedPath, folderOf, normalizePath, relativePath, unescapeUri } from "../../base/paths";

/** From the start of a URI, such as `pathmap://LIB/`, to the path that it stands for. */
export type UriMap = Readonly<Record<string, string>>;

export interface Addressed {
  readonly path: string;
  /** The namespace by which other files may name it. */
  readonly uri?: string | undefined;
  /** Whether its links give only a name, of a file that can be in any folder. */
  readonly byName?: boolean;
}

/** Turns the part of a reference before its `#` into a path in a set of files, and back. */
export class Addresses {
  private readonly byUri: ReadonlyMap<string, readonly Addressed[]>;
  private readonly byName: ReadonlyMap<string, readonly Addressed[]>;

  constructor(
    files: readonly Addressed[],
    private readonly uris: UriMap,
  ) {
    this.byUri = groupBy(files, ({ uri }) => uri);
    this.byName = groupBy(files, ({ path }) => foldedPath(baseName(path)));
  }

  /** The path need not exist, and may lead out of the set. Undefined for a URI that names no file. */
  resolve(from: Addressed, link: string): string | undefined {
    if (link === "" || link === from.uri) return from.path;
    const mapped = mappedPath(this.uris, link);
    if (mapped !== undefined) return normalizePath(mapped);
    if (!isRelativeLink(link)) return only(this.byUri.get(link))?.path;
    const name = unescapeUri(baseName(link));
    const namesakes = from.byName ? this.byName.get(foldedPath(name)) : undefined;
    const named = only(namesakes) ?? only(namesakes?.filter(({ path }) => baseName(path) === name));
    return named?.path ?? normalizePath(`${folderOf(from.path)}/${unescapeUri(link)}`);
  }

  /** A link in the manner of `like`, as far as that can lead there. */
  spell(from: Addressed, to: Addressed, like: string): string {
    const prefix = mappedPrefix(this.uris, like);
    const folder = prefix === undefined ? undefined : normalizePath(this.uris[prefix] ?? "");
    const inner = folder === undefined ? ".." : relativePath(folder, to.path);
    if (prefix?.endsWith("/") && !inner.startsWith("..")) return prefix + escapePath(inner);
    if (prefix === undefined && like && !isRelativeLink(like) && to.uri) return to.uri;
    return escapePath(
      from.byName && !like.includes("/") ? baseName(to.path) : relativePath(folderOf(from.path), to.path),
    );
  }
}

export function isRelativeLink(link: string): boolean {
  return link !== "" && !/^([a-z][\w+.-]*:|[/\\])/i.test(link);
}

export function mappedPath(uris: UriMap, link: string): string | undefined {
  const prefix = mappedPrefix(uris, link);
  return prefix === undefined
    ? undefined
    : `${uris[prefix] ?? ""}/${unescapeUri(link.slice(prefix.length))}`.replace(/\/$/, "");
}

function mappedPrefix(uris: UriMap, link: string): string | undefined {
  const fitting = Object.keys(uris).filter((prefix) => link.startsWith(prefix));
  return fitting.sort((a, b) => b.length - a.length)[0];
}
