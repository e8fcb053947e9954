import { statSync } from "node:fs";
import { dirname } from "node:path";
import { Disposable, RelativePattern, Uri, workspace } from "vscode";
import { isAtOrIn } from "./subject";

/** A save or a checkout comes as many events, and typing as more. */
const QUIET_MS = 600;

/** Calls back some time after any of these files or folders has changed, on disk or in an editor. */
export function watchPlaces(places: readonly string[], onChange: () => void): Disposable {
  let timer: NodeJS.Timeout | undefined;
  const note = (uri: Uri): void => {
    if (uri.scheme !== "file" || !isAtOrIn(uri.fsPath, places)) return;
    clearTimeout(timer);
    timer = setTimeout(onChange, QUIET_MS);
  };
  const watchers = places.map((place) => {
    const isFolder = statSync(place, { throwIfNoEntry: false })?.isDirectory();
    return workspace.createFileSystemWatcher(
      new RelativePattern(Uri.file(isFolder ? place : dirname(place)), isFolder ? "**" : "*"),
    );
  });
  return Disposable.from(
    ...watchers.flatMap((watcher) => [
      watcher,
      watcher.onDidChange(note),
      watcher.onDidCreate(note),
      watcher.onDidDelete(note),
    ]),
    workspace.onDidChangeTextDocument(({ document }) => note(document.uri)),
    { dispose: () => clearTimeout(timer) },
  );
}
