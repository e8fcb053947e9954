// What the checks may ask about other files, where those were all read together.
import { append, lazily, obtain, present } from "../base/collections";
import { baseName, folderOf, normalizePath } from "../base/paths";
import { topFolderOf } from "../model/folders";
import { referencesOf } from "../model/references/uses";
import { descendants, identityOf, type Model, type ModelFile, type ModelNode } from "../model/types";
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
  { nodes, root }: Model,
  has: (path: string) => boolean,
): Map<ModelFile | undefined, Map<string, string>> {
  const tops = new Map<ModelFile, string | null>();
  const topOf = (file: ModelFile): string | null => obtain(tops, file, () => topFolderOf(file, has) ?? null);
  const links = new Map<ModelFile, Set<ModelFile | undefined>>();
  const nodeOf = lazily(() => new Map(root.children.map((node) => [node.file, node])));
  const refersTo = (from: ModelFile, to: ModelFile): boolean =>
    obtain(links, from, () => filesReachedFrom(present(nodeOf().get(from)))).has(to);
  const areOne = (a: ModelFile, b: ModelFile, id: string): boolean =>
    topOf(a) === null ? id.length >= LINKED_ID && (refersTo(a, b) || refersTo(b, a)) : topOf(a) === topOf(b);
  const homes = new Map<string, ModelFile[]>();
  const shared = new Map<ModelFile | undefined, Map<string, string>>();
  for (const node of nodes) {
    const [id, { file }] = [identityOf(node), node];
    if (id === undefined || !file) continue;
    // Short ids repeat in many files, and only count within one model's folders.
    if (id.length < LINKED_ID && topOf(file) === null) continue;
    const other = homes.get(id)?.find((earlier) => earlier !== file && areOne(earlier, file, id));
    if (other) obtain(shared, file, () => new Map<string, string>()).set(id, other.path);
    if (homes.get(id)?.at(-1) !== file) append(homes, id, file);
  }
  return shared;
}

function filesReachedFrom(file: ModelNode): Set<ModelFile | undefined> {
  return new Set(referencesOf(descendants(file)).map(({ value }) => value.target?.file));
}
