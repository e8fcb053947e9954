// Follows references from the file that is being checked into others.
import { dirname, join, relative, resolve } from "node:path";
import { lazily, obtain, present } from "../base/collections";
import { InputError } from "../base/errors";
import { baseName } from "../base/paths";
import { LINKED_ID, type Resolution, type Surroundings, type Target } from "../checks/fault";
import { mayBeImplied, referencesIn } from "../checks/references";
import { withSlashes } from "../files/disk";
import { localPath } from "../files/models/knowledge";
import { folderRuleOf } from "../model/folders";
import { isRelativeLink, mappedPath, type UriMap } from "../model/references/addresses";
import { dottedFileOf } from "../model/references/dotted";
import { linksByName } from "../model/references/resolver";
import type { Model, ModelFile, ModelNode, Value } from "../model/types";
import type { IndexedFile } from "./id-index";
import { digest, MISSING } from "./inputs";
import type { Library, Loaded } from "./library";
import type { Answer, ReferenceCache } from "./reference-cache";

export interface Address {
  readonly path: string;
  readonly fragment: string;
  /** Whether the file has to be there. One outside the project is a library that need not be at hand. */
  readonly isOurs: boolean;
  readonly isThere: boolean;
}

/** The file that a link leads to. */
type Place = Omit<Address, "fragment">;
type Named = Omit<Place, "isThere">;

const ANY_CLASS: Target = { lineage: [], complete: false };

export interface LinkerOptions {
  readonly cache?: ReferenceCache | undefined;
  /** Where links lead, by the folder that they are in. Linkers may share this while no file comes or goes. */
  readonly places?: Map<string, Map<string, Place | null>>;
  /** Whether other files are read whole, as they must be where their own references are followed too. */
  readonly readsWhole?: boolean;
}

/** Follows references between files. It is made for one check or request, in which each file is one model throughout. */
export class Linker {
  // Not as fields of the class: V8 puts a function that is assigned to a field into the old heap, and each model would follow it.
  readonly surroundings: Surroundings = {
    resolve: (holder, value, needsClass) => this.resolve(holder, value, needsClass),
    nodeOf: (holder, value) => this.nodeOf(holder, value),
    pathOf: (holder, value) => this.addressOf(holder, value)?.path,
    namesIn: (holder, folder) => this.namesIn(holder, folder),
    sharedIds: (file) => this.sharedIds(file),
  };
  private readonly loaded = new Map<string, Loaded | InputError>();
  private readonly cacheKeys = new Map<string, string>();
  private readonly places: NonNullable<LinkerOptions["places"]>;
  /** By each file whose links were followed: its folder's places, and those that it used. */
  private readonly links = new Map<ModelFile, { inFolder: Map<string, Place | null>; used: Set<Place> }>();

  constructor(
    private readonly library: Library,
    private readonly options: LinkerOptions,
  ) {
    library.ids.trim();
    this.places = options.places ?? new Map<string, Map<string, Place | null>>();
  }

  load(path: string): Loaded | InputError {
    return obtain(this.loaded, path, () => this.library.load(path));
  }

  private resolve(holder: ModelNode, value: Value, needsClass: boolean): Resolution {
    const address = this.addressOf(holder, value);
    if (!address) return "not-at-hand";
    const { path, fragment, isOurs, isThere } = address;
    if (!isThere) return isOurs ? "no-file" : "not-at-hand";
    const { cache } = this.options;
    const mayBeAnyId = !cache && !needsClass && !fragment.startsWith("/");
    if (mayBeAnyId && this.library.ids.hasXmiId(this.idsOf(path), fragment)) return ANY_CLASS;
    const key = cache && obtain(this.cacheKeys, path, () => cacheKey(this.library, path));
    const answer = key ? cache.lookUp(path, key, fragment, () => this.answer(address)) : this.answer(address);
    return answer === null ? "no-element" : (answer ?? "not-at-hand");
  }

  nodeOf(holder: ModelNode, value: Value): ModelNode | undefined {
    const address = value.form ? undefined : this.addressOf(holder, value);
    return value.target ?? (address && this.modelAt(address)?.model.find(address.path, address.fragment));
  }

  private namesIn({ file }: ModelNode, folder: string): string[] {
    return this.library.inputs
      .fact("listing", resolve(dirname(present(file).path), folder))
      .split("\n")
      .filter(Boolean);
  }

  /** Of two files that refer to each other, the later one is told. Its references must have been followed before. */
  private sharedIds({ file }: ModelNode): Map<string, string> {
    const { inputs } = this.library;
    const { path } = present(file);
    const named = (other: string): string => withSlashes(relative(dirname(path), other));
    if (folderRuleOf(present(file))) {
      const shared = JSON.parse(inputs.fact("sharedIds", path)) as [string, string][];
      return new Map(shared.map(([id, other]) => [id, named(other)]));
    }
    const others = [...(this.links.get(present(file))?.used ?? [])].filter((one) => one.isThere && one.path !== path);
    const shared = new Map<string, string>();
    const own = lazily(() => this.idsOf(path));
    const longIds = lazily(() =>
      [...(this.modelOf(path)?.model.idsIn(path) ?? [])].filter(({ length }) => length >= LINKED_ID),
    );
    for (const { path: other } of others) {
      const { number } = this.idsOf(other);
      const theirs = own().sharesWith.has(number) ? this.modelOf(other) : undefined;
      if (!theirs || (path < other && this.refersTo(theirs.model, path))) continue;
      const candidates = theirs.model.idsIn(other);
      for (const id of longIds()) if (candidates.has(id) && theirs.model.find(other, id)) shared.set(id, named(other));
    }
    return shared;
  }

  private refersTo(model: Model, path: string): boolean {
    return referencesIn(model).some(({ node, value }) => !value.form && this.addressOf(node, value)?.path === path);
  }

  private idsOf(path: string): IndexedFile {
    const { ids, inputs } = this.library;
    const content = inputs.isOneRun ? "" : inputs.hash(path);
    return ids.fileAt(path, content, () => this.modelOf(path)?.document);
  }

  /** For a file that is known to be there. */
  private modelOf(path: string): Loaded | undefined {
    return this.modelAt({ path, isThere: true });
  }

  modelAt({ path, isThere }: Pick<Address, "path" | "isThere">): Loaded | undefined {
    const { library, options } = this;
    let loaded = this.loaded.get(path);
    if (!loaded && isThere)
      this.loaded.set(path, (loaded = options.readsWhole ? library.load(path) : library.sketch(path)));
    return loaded instanceof InputError ? undefined : loaded;
  }

  addressOf(holder: ModelNode, { text }: Value): Address | undefined {
    const hash = text.indexOf("#");
    const dotted = hash < 0 ? dottedFileOf(holder, text) : undefined;
    if (hash < 0 && !dotted) return undefined;
    const file = present(holder.file);
    const { inFolder, used } = this.links.get(file) ?? this.linksOf(file);
    const link = dotted ? `#${dotted.path}` : text.slice(0, hash);
    let place = inFolder.get(link);
    if (place === undefined) {
      const named = dotted ? this.dottedPlace(holder, file.path, text) : this.linkedPlace(holder, file.path, link);
      const path = named && this.library.onDisk(named.path);
      place = named && path ? { path, isOurs: named.isOurs, isThere: this.library.inputs.isThere(path) } : null;
      inFolder.set(link, place);
    }
    if (!place) return undefined;
    used.add(place);
    return {
      path: place.path,
      isOurs: place.isOurs,
      isThere: place.isThere,
      fragment: dotted?.name ?? text.slice(hash + 1),
    };
  }

  private linksOf(file: ModelFile): { inFolder: Map<string, Place | null>; used: Set<Place> } {
    const key = `${linksByName(file)} ${dirname(file.path)}`;
    const inFolder = obtain(this.places, key, () => new Map<string, Place | null>());
    return obtain(this.links, file, () => ({ inFolder, used: new Set() }));
  }

  /** A file that does not load has its own marker, and says nothing of what is in it. */
  private answer(address: Address): Answer | undefined {
    const { path, fragment } = address;
    const loaded = this.modelAt(address);
    const node =
      loaded?.model.find(path, fragment) ??
      (loaded?.isWhole === false ? this.library.findInWhole(path, fragment) : undefined);
    // A class from a metamodel would tie the answer to more than the file's content.
    if (node)
      return { lineage: node.type.lineage, complete: node.type.complete && (node.file?.formats.length ?? 0) > 0 };
    return !loaded || mayBeImplied(fragment, loaded.file.file) ? undefined : null;
  }

  private linkedPlace(holder: ModelNode, from: string, link: string): Named | undefined {
    const { library } = this;
    const mapped = mappedPath(
      JSON.parse(library.inputs.fact("uris", library.inputs.fact("owner", from) || dirname(from))) as UriMap,
      link,
    );
    if (mapped !== undefined)
      return { path: resolve(mapped), isOurs: library.inputs.fact("owner", resolve(mapped)) !== MISSING };
    const [, project, inProject] = /^platform:\/resource\/([^/]+)\/(.*)$/.exec(link) ?? [];
    if (project && inProject) {
      const root = library.inputs.fact("project", project);
      return root ? { path: localPath(root, inProject), isOurs: true } : undefined;
    }
    // Any other URI names a plug-in or a namespace, and is never opened.
    if (!isRelativeLink(link) || !/\.\w+$/.test(link)) return undefined;
    if (linksByName(present(holder.file))) {
      const path = library.find("named", from, baseName(link));
      if (path) return { path, isOurs: true };
    }
    const path = localPath(dirname(from), link);
    // `../other.plugin/model/a.ecore` may well lie in the workspace folder without being part of it.
    const isOurs = !link.startsWith("..") || library.inputs.fact("exists", dirname(path)) !== MISSING;
    return { path, isOurs: isOurs && library.inputs.fact("owner", path) !== MISSING };
  }

  private dottedPlace(holder: ModelNode, from: string, name: string): Named | undefined {
    const file = dottedFileOf(holder, name);
    for (let folder = dirname(from); file && folder !== dirname(folder); folder = dirname(folder)) {
      if (this.library.inputs.fact("exists", join(folder, file.anchor)))
        return { path: join(folder, file.path), isOurs: true };
    }
    return undefined;
  }
}

export function cacheKey(library: Library, path: string): string {
  return digest(
    library.inputs.hash(path) + library.inputs.fact("rules", library.projectOf(path)?.root ?? dirname(path)),
  );
}
