// Paths with forward slashes, as links and sets of files have them. Nothing here looks at a disk.
export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function normalizePath(path: string): string {
  const steps: string[] = [];
  for (const step of path.split("/")) {
    if (step === ".." && steps.length && steps.at(-1) !== "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return steps.join("/");
}

export function relativePath(folder: string, path: string): string {
  const [from, to] = [folder ? folder.split("/") : [], path.split("/")];
  let shared = 0;
  while (shared < from.length && shared < to.length - 1 && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/");
}

export function escapePath(path: string): string {
  return path.replace(/[\0- "#%:<>?]/g, (character) => encodeURIComponent(character));
}

/** The same for all spellings of a path that Windows or macOS takes for one file. */
export function foldedPath(path: string): string {
  return path.normalize("NFC").toLowerCase();
}

export function unescapeUri(text: string): string {
  if (!text.includes("%")) return text;
  return text.replace(/(%[\dA-Fa-f]{2})+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** The folders around a path, each with its last slash, the nearest first. */
export function foldersAround(path: string): string[] {
  const folders: string[] = [];
  for (let folder = folderOf(path); folder; folder = folderOf(folder)) folders.push(`${folder}/`);
  return folders;
}
