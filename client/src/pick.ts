import { statSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { TabInputCustom, TabInputText, Uri, window, workspace, type QuickPickItem } from "vscode";

const MAX_OFFERED = 500;

export function activeFile(): Uri | undefined {
  const input = window.tabGroups.activeTabGroup.activeTab?.input;
  return (input instanceof TabInputText || input instanceof TabInputCustom) && input.uri.scheme === "file"
    ? input.uri
    : undefined;
}

export function pathOf(uri: Uri): string {
  if (uri.scheme !== "file") throw new Error(`${basename(uri.path)} is not a file on disk. Save it first.`);
  return uri.fsPath;
}

/** Asks for a file, and offers the workspace's files of the same kind as `like`. Undefined if the user cancels. */
export async function pickFile(
  title: string,
  like: Uri | undefined,
  except: readonly Uri[] = [],
): Promise<Uri | undefined> {
  if (like && statSync(like.fsPath, { throwIfNoEntry: false })?.isDirectory())
    return (
      await window.showOpenDialog({ title, defaultUri: like, canSelectFolders: true, canSelectFiles: false })
    )?.[0];
  const extension = like && extname(like.path);
  const found = extension ? await workspace.findFiles(`**/*${extension}`, undefined, MAX_OFFERED) : [];
  const items: (QuickPickItem & { uri?: Uri })[] = found
    .filter((uri) => !except.some(({ path }) => path === uri.path))
    .sort((a, b) => a.path.localeCompare(b.path))
    .map((uri) => ({
      uri,
      label: basename(uri.path),
      description: dirname(workspace.asRelativePath(uri)).replace(/^\.$/, ""),
    }));
  if (items.length) {
    const picked = await window.showQuickPick([...items, { label: "$(folder-opened) Browse…", alwaysShow: true }], {
      title,
      matchOnDescription: true,
    });
    if (!picked || picked.uri) return picked?.uri;
  }
  return (await window.showOpenDialog({ title, defaultUri: like }))?.[0];
}

export async function pickAmong(title: string, uris: readonly Uri[]): Promise<Uri | undefined> {
  const items = uris.map((uri) => ({ uri, label: workspace.asRelativePath(uri) }));
  return (await window.showQuickPick(items, { title }))?.uri;
}
