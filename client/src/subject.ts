import { basename, resolve, sep } from "node:path";
import { Uri, workspace } from "vscode";
import { pathsOf, shortRevision, type Settings, type Subject, type Unsaved } from "../../server/src/protocol";

const SCHEME = "modelmerge";

/** A comparison's address. The path is only the title of its tab. */
export function uriOf(subject: Subject): Uri {
  return Uri.from({
    scheme: SCHEME,
    path: `/${titleOf(subject).replaceAll("/", "∕")}`,
    query: JSON.stringify(subject),
  });
}

function titleOf(subject: Subject): string {
  if (subject.kind === "conflict") return `Merge ${basename(subject.path)}`;
  if (subject.kind === "merge") return `Resolve Models in ${basename(subject.path)}`;
  if (subject.kind === "migration") return `Migrate ${basename(subject.path)}`;
  if (subject.kind === "sync") return `${subject.pull ? "Pull from" : "Compare with"} ${subject.name}`;
  if (subject.kind === "git") {
    const what =
      subject.new === ":"
        ? "Staged"
        : subject.old === ":"
          ? "Changes"
          : [subject.old, subject.new].filter(Boolean).map(shortRevision).join(" ↔ ");
    return `${basename(subject.path)} (${what})`;
  }
  const names = [...new Set([subject.ours, subject.theirs].map((path) => basename(path)))].join(" ↔ ");
  return `${subject.base === undefined ? "Compare" : "Merge"} ${names}`;
}

export function subjectOf(uri: Uri): Subject {
  return uri.scheme === SCHEME ? (JSON.parse(uri.query) as Subject) : { kind: "conflict", path: uri.fsPath };
}

export function isAtOrIn(path: string, places: readonly string[]): boolean {
  return places.some((place) => `${Uri.file(path).fsPath}${sep}`.startsWith(Uri.file(place).fsPath + sep));
}

export function unsavedIn(places: readonly string[]): Unsaved {
  const dirty = workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && uri.scheme === "file" && isAtOrIn(uri.fsPath, places),
  );
  return Object.fromEntries(dirty.map((document) => [document.uri.fsPath, document.getText()]));
}

/** The files and folders that a comparison reads. A file that brings others along may bring them from anywhere. */
export function placesOf(subject: Subject): string[] {
  const folders = settingsOf(subject).followReferences ? (workspace.workspaceFolders ?? []) : [];
  return [...pathsOf(subject), ...folders.map(({ uri }) => uri.fsPath)];
}

export function settingsOf(subject: Subject): Settings {
  const target = Uri.file(pathsOf(subject)[0]);
  const configuration = workspace.getConfiguration("modelmerge", target);
  const folder = (workspace.getWorkspaceFolder(target) ?? workspace.workspaceFolders?.[0])?.uri.fsPath ?? "";
  return {
    metamodels: configuration.get<string[]>("metamodels", []).map((path) => resolve(folder, path)),
    ignoreXmiIds: configuration.get("match.ignoreXmiIds"),
    ignoreIdAttributes: configuration.get("match.ignoreIdAttributes"),
    threshold: configuration.get("match.threshold"),
    cacheSizes: { ...configuration.get<Settings["cacheSizes"]>("match.cacheSizes") },
    followReferences: configuration.get("followReferences"),
    trusted: workspace.isTrusted,
  };
}
