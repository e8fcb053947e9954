// What the checks may ask about other files, where those were all read together.
import { isDefined, lazily, obtain, present } from "../base/collections";
import { baseName, folderOf, normalizePath } from "../base/paths";
import { topFolderOf } from "../model/folders";
import { identityOf, type Model, type ModelFile, type ModelNode } from "../model/types";
import { ALONE, LINKED_ID, type Surroundings } from "./fault";

/** `paths` are all files of that version; by default, its models. */
export function surroundingsOf(model: Model, paths?: Iterable<string>): Surroundings {
  if (!model.root.children[0]?.file?.inSet) return ALONE;
  const models = model.root.children.map(({ file }) => present(file)).filter(({ document }) => !document.plain);
  const folders = lazily(() => namesByFolder(paths ?? models.map(({ path }) => path)));
  const has = (path: string): boolean => folders().get(folderOf(path))?.has(baseName(path)) ?? false;
  const shared = lazily(() => sharedIdsIn(model, has));
  return {
    ...ALONE,
    namesIn: ({ file }, folder) => [
      ...(folders().get(normalizePath(`${folderOf(present(file).path)}/${folder}`)) ?? []),
    ],
    sharedIds: ({ file }) => (models.length > 1 ? shared().get(file) : undefined) ?? new Map(),
  };
}

function namesByFolder(paths: Iterable<string>): Map<string, Set<string>> {
  const folders = new Map<string, Set<string>>();
  for (const path of paths) {
    for (let inner = path; inner; inner = folderOf(inner))
      obtain(folders, folderOf(inner), () => new Set<string>()).add(baseName(inner) + (inner === path ? "" : "/"));
  }
  return folders;
}

/** Files share their ids if they lie in one model's folders, or if one refers to the other. */
function sharedIdsIn(
  { nodes }: Model,
  has: (path: string) => boolean,
): Map<ModelFile | undefined, Map<string, string>> {
  const tops = new Map<ModelFile, string | null>();
  const topOf = (file: ModelFile): string | null => obtain(tops, file, () => topFolderOf(file, has) ?? null);
  const links = lazily(() => linksBetweenFiles(nodes));
  const areOne = (a: ModelFile, b: ModelFile, id: string): boolean =>
    topOf(a) === null
      ? id.length >= LINKED_ID && (links().get(a)?.has(b) === true || links().get(b)?.has(a) === true)
      : topOf(a) === topOf(b);
  const firsts = new Map<string, ModelFile>();
  const shared = new Map<ModelFile | undefined, Map<string, string>>();
  for (const node of nodes) {
    const [id, { file }] = [identityOf(node), node];
    const first = id !== undefined && file && obtain(firsts, id, () => file);
    if (first && first !== file && areOne(first, file, id))
      obtain(shared, file, () => new Map<string, string>()).set(id, first.path);
  }
  return shared;
}

function linksBetweenFiles(nodes: readonly ModelNode[]): Map<ModelFile | undefined, Set<ModelFile>> {
  const links = new Map<ModelFile | undefined, Set<ModelFile>>();
  for (const { slots, file } of nodes) {
    for (const { values } of slots) {
      for (const other of values?.map(({ target }) => target?.file).filter(isDefined) ?? [])
        if (other !== file) obtain(links, file, () => new Set<ModelFile>()).add(other);
    }
  }
  return links;
}
