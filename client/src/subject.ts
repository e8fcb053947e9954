import { basename, resolve } from "node:path";
import { Uri, workspace } from "vscode";
import { pathsOf, type Settings, type Subject, type Unsaved } from "../../server/src/protocol";

const SCHEME = "modelmerge";

/** A comparison's address. The path is only the title of its tab. */
export function uriOf(subject: Subject): Uri {
  const names = subject.kind === "conflict" ? [subject.path] : [subject.ours, subject.theirs];
  const title = [...new Set(names.map((path) => basename(path)))].join(" ↔ ");
  const verb = subject.kind === "conflict" || subject.base !== undefined ? "Merge" : "Compare";
  return Uri.from({ scheme: SCHEME, path: `/${verb} ${title}`, query: JSON.stringify(subject) });
}

export function subjectOf(uri: Uri): Subject {
  return uri.scheme === SCHEME ? (JSON.parse(uri.query) as Subject) : { kind: "conflict", path: uri.fsPath };
}

export function unsavedOf(subject: Subject): Unsaved {
  const paths = pathsOf(subject);
  const dirty = workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && uri.scheme === "file" && paths.includes(uri.fsPath),
  );
  return Object.fromEntries(dirty.map((document) => [document.uri.fsPath, document.getText()]));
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
    trusted: workspace.isTrusted,
  };
}
