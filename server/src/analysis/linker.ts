import { basename, dirname, join, relative, resolve } from "node:path";
import { obtain, present } from "../base/collections";
import { InputError } from "../base/errors";
import { baseName } from "../base/paths";
import { LINKED_ID, type Resolution, type Surroundings } from "../checks/fault";
import { mayBeImplied } from "../checks/references";
import { withSlashes } from "../files/disk";
import { localPath } from "../files/models/knowledge";
import { folderRuleOf } from "../model/folders";
import { isRelativeLink, mappedPath, type UriMap } from "../model/references/addresses";
import { dottedFileOf } from "../model/references/dotted";
import type { ModelNode, Value } from "../model/types";
import { digest, MISSING } from "./inputs";
import type { Library, Loaded } from "./library";
import type { Answer, ReferenceCache } from "./reference-cache";
import { idsIn } from "./shared-ids";

export interface Address {
  readonly path: string;
  readonly fragment: string;
  /** Whether the file has to be there. One outside the project is a library that need not be at hand. */
  readonly isOurs: boolean;
}

/** Follows references between files. It is made for one check or request, in which each file is one model throughout. */
export class Linker implements Surroundings {
  private readonly loaded = new Map<string, Loaded | InputError>();
  private readonly cacheKeys = new Map<string, string>();
  private readonly places = new Map<string, Omit<Address, "fragment"> | null>();

  constructor(
    private readonly library: Library,
    private readonly cache: ReferenceCache,
  ) {}

  load(path: string): Loaded | InputError {
    return obtain(this.loaded, path, () => this.library.load(path));
  }

  readonly resolve = (holder: ModelNode, value: Value): Resolution => {
    const address = this.addressOf(holder, value);
    if (!address) return "not-at-hand";
    const { path, fragment, isOurs } = address;
    if (this.library.inputs.hash(path) === MISSING) return isOurs ? "no-file" : "not-at-hand";
    const answer = this.cache.lookUp(
      path,
      obtain(this.cacheKeys, path, () => cacheKey(this.library, path)),
      fragment,
      () => this.answer(address),
    );
    return answer === null ? "no-element" : (answer ?? "not-at-hand");
  };

  readonly nodeOf = (holder: ModelNode, value: Value): ModelNode | undefined => {
    const address = value.form ? undefined : this.addressOf(holder, value);
    return value.target ?? (address && this.modelAt(address)?.model.find(address.path, address.fragment));
  };

  readonly pathOf = (holder: ModelNode, value: Value): string | undefined => this.addressOf(holder, value)?.path;

  readonly namesIn = ({ file }: ModelNode, folder: string): string[] =>
    this.library.inputs
      .fact("listing", resolve(dirname(present(file).path), folder))
      .split("\n")
      .filter(Boolean);

  /** Of two files that refer to each other, the later one is told. Its references must have been followed before. */
  readonly sharedIds = ({ file }: ModelNode): Map<string, string> => {
    const { inputs } = this.library;
    const { path } = present(file);
    const named = (other: string): string => withSlashes(relative(dirname(path), other));
    if (folderRuleOf(present(file))) {
      const shared = JSON.parse(inputs.fact("sharedIds", path)) as [string, string][];
      return new Map(shared.map(([id, other]) => [id, named(other)]));
    }
    const shared = new Map<string, string>();
    for (const other of new Set([...this.places].map(([key, place]) => key.startsWith(`${path}\n`) && place?.path))) {
      if (!other || other === path || inputs.hash(other) === MISSING) continue;
      const [own, theirs] = [idsIn(inputs, path), idsIn(inputs, other)];
      const [few, many] = own.size < theirs.size ? [own, theirs] : [theirs, own];
      const both = [...few].filter((id) => id.length >= LINKED_ID && many.has(id));
      if (both.length === 0 || (path < other && inputs.text(other).includes(`${basename(path)}#`))) continue;
      for (const id of both) shared.set(id, named(other));
    }
    return shared;
  };

  modelAt({ path }: Address): Loaded | undefined {
    const loaded = this.library.inputs.hash(path) === MISSING ? undefined : this.load(path);
    return loaded instanceof InputError ? undefined : loaded;
  }

  addressOf(holder: ModelNode, { text }: Value): Address | undefined {
    const from = present(holder.file).path;
    const hash = text.indexOf("#");
    if (hash < 0 && !dottedFileOf(holder, text)) return undefined;
    const place = obtain(
      this.places,
      `${from}\n${hash < 0 ? dottedFileOf(holder, text)?.path : text.slice(0, hash)}`,
      () => {
        const found =
          hash < 0 ? this.dottedPlace(holder, from, text) : this.linkedPlace(holder, from, text.slice(0, hash));
        return found ? { ...found, path: this.library.onDisk(found.path) } : null;
      },
    );
    return place
      ? { ...place, fragment: hash < 0 ? present(dottedFileOf(holder, text)).name : text.slice(hash + 1) }
      : undefined;
  }

  /** A file that does not load has its own marker, and says nothing of what is in it. */
  private answer(address: Address): Answer | undefined {
    const { path, fragment } = address;
    const loaded = this.modelAt(address);
    const node = loaded?.model.find(path, fragment);
    // A class from a metamodel would tie the answer to more than the file's content.
    if (node)
      return { lineage: node.type.lineage, complete: node.type.complete && (node.file?.formats.length ?? 0) > 0 };
    return !loaded || mayBeImplied(fragment, loaded.file.file) ? undefined : null;
  }

  private linkedPlace(holder: ModelNode, from: string, link: string): Omit<Address, "fragment"> | undefined {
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
    if (holder.file?.formats.some(({ links }) => links === "by-file-name")) {
      const path = library.find("named", from, baseName(link));
      if (path) return { path, isOurs: true };
    }
    const path = localPath(dirname(from), link);
    // `../other.plugin/model/a.ecore` may well lie in the workspace folder without being part of it.
    const isOurs = !link.startsWith("..") || library.inputs.fact("exists", dirname(path)) !== MISSING;
    return { path, isOurs: isOurs && library.inputs.fact("owner", path) !== MISSING };
  }

  private dottedPlace(holder: ModelNode, from: string, name: string): Omit<Address, "fragment"> | undefined {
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
