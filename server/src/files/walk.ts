// Finds the files of a project that may be models.
import { dirname, join } from "node:path";
import { attempt } from "../base/errors";
import { isFile, onFile } from "./disk";
import { settleSave } from "./journal";
import { OWN_FOLDER } from "./lock";
import { findUpwards } from "./models/knowledge";
import { mayMatter, PROJECT_FILES } from "./models/recognise";
import { listFolder, type Listed } from "./names";

export function isSkippedFolder(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** The files that may matter under a folder. Links to folders are not followed, so no walk is endless. */
export function* filesUnder(folder: string, enters: (folder: string) => boolean = () => true): Iterable<string, void> {
  const entries = attempt(() => onFile(folder, "read", () => listFolder(folder))) ?? [];
  if (entries.some(({ name }) => name === OWN_FOLDER) && attempt(() => settleSave(folder)))
    return yield* filesUnder(folder, enters);
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.kind === "folder") {
      if (!isSkippedFolder(entry.name) && enters(path)) yield* filesUnder(path, enters);
    } else if (mayMatter(entry.name) && (entry.kind === "file" || isFile(path))) yield path;
  }
}

/** The files in a folder, and with a slash the folders that have any. What is hidden does not count. */
export function namesIn(folder: string): string[] {
  const listed = (one: string): Listed[] =>
    (attempt(() => onFile(one, "read", () => listFolder(one))) ?? []).filter(({ name }) => !isSkippedFolder(name));
  const hasFiles = (one: string): boolean =>
    listed(one).some(({ name, kind }) => kind !== "folder" || hasFiles(join(one, name)));
  return listed(folder).flatMap(({ name, kind }) =>
    kind !== "folder" ? [name] : hasFiles(join(folder, name)) ? [`${name}/`] : [],
  );
}

/** The folder of the nearest project file at or above a folder. */
export function projectRootOf(folder: string): string | undefined {
  const found = PROJECT_FILES.flatMap((name) => findUpwards(folder, name) ?? []).sort(
    (a, b) => dirname(b).length - dirname(a).length,
  );
  return found[0] && dirname(found[0]);
}
