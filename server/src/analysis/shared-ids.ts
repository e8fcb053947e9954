// Finds the ids that a file shares with other files of its model, from a scan of their text.
import { existsSync } from "node:fs";
import { append, obtain } from "../base/collections";
import { attempt } from "../base/errors";
import { matches } from "../base/patterns";
import { LINKED_ID } from "../checks/fault";
import { withSlashes } from "../files/disk";
import type { Format } from "../knowledge/rules";
import { topFolderOf } from "../model/folders";
import { hashAt } from "../syntax/xml/id-table";
import type { Inputs } from "./inputs";

function idsIn(text: string): string[] {
  return text.match(/(?<=\s(?:xmi:id|id|uuid|uid)=")[^"]+/g) ?? [];
}

/** Beyond this many ids, all are forgotten and gathered again. */
const MAX_IDS = 5_000_000;

/** The long ids of files that refer to each other. It keeps a hash of each, and reads the texts only where two agree. */
export class LinkedIds {
  private readonly homes = new Map<number, string | string[]>();
  /** The content with which each file was added. What an older one had only costs a look. */
  private readonly added = new Map<string, string>();
  private readonly suspects = new Set<string>();

  add(inputs: Inputs, path: string, textOf: (path: string) => string): void {
    const content = inputs.isOneRun ? "" : inputs.hash(path);
    if (this.added.get(path) === content) return;
    this.added.set(path, content);
    const text = textOf(path);
    for (ID.lastIndex = 0; ID.test(text);) {
      const start = ID.lastIndex;
      if (text.indexOf('"', start) - start >= LINKED_ID) this.note(hashAt(text, start), path);
    }
  }

  /** Both files must have been added. */
  inBoth(path: string, other: string, textOf: (path: string) => string): string[] {
    if (!this.suspects.has(path) || !this.suspects.has(`${path}\n${other}`)) return [];
    const theirs = new Set(idsIn(textOf(other)));
    return idsIn(textOf(path)).filter((id) => id.length >= LINKED_ID && theirs.has(id));
  }

  /** To be called between checks. */
  trim(): void {
    if (this.homes.size > MAX_IDS) for (const kept of [this.homes, this.added, this.suspects]) kept.clear();
  }

  private note(hash: number, path: string): void {
    const known = this.homes.get(hash) ?? path;
    const others = known === path ? undefined : [known].flat().filter((one) => one !== path);
    this.homes.set(hash, others ? [...others, path] : path);
    for (const other of others ?? [])
      this.suspects.add(path).add(other).add(`${path}\n${other}`).add(`${other}\n${path}`);
  }
}

const ID = /\s(?:xmi:id|id|uuid|uid)="/g;

/** Among the files of formats whose folders make up a model: for each, the ids that another has too, with that one. */
export function sharedWithinModels(
  inputs: Inputs,
  paths: Iterable<string>,
  formats: readonly Format[],
): Map<string, [id: string, other: string][]> {
  const known = new Map<string, boolean>();
  const has = (path: string): boolean => obtain(known, path, () => existsSync(path));
  const withFolders = formats.flatMap((format) =>
    format.folder ? [[format, ...formats.filter(({ name }) => format.includes?.includes(name))] as const] : [],
  );
  const homes = new Map<string, string[]>();
  for (const path of paths) {
    const name = withSlashes(path).split("/").at(-1) ?? "";
    const own = withFolders.find(([{ folder }]) => matches(folder?.holds ?? folder?.owner ?? "", name));
    const top = own && topFolderOf({ path: withSlashes(path), formats: own }, has);
    if (top === undefined) continue;
    const scan = (): Set<string> => new Set(idsIn(attempt(() => inputs.decode(path))?.text ?? ""));
    for (const id of inputs.derive(`ids ${path}`, scan, ({ size }) => 4 * size)) append(homes, `${top}\n${id}`, path);
  }
  const shared = new Map<string, [string, string][]>();
  for (const [key, all] of homes) {
    const [first = "", ...others] = all.length > 1 ? all.sort() : [];
    for (const path of others) append(shared, path, [key.slice(key.indexOf("\n") + 1), first]);
  }
  return shared;
}
