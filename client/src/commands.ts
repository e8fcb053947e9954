import { cp } from "node:fs/promises";
import { basename, join } from "node:path";
import { Uri, window, workspace, type ExtensionContext, type SourceControlResourceState } from "vscode";
import type { Gesture } from "../../server/src/protocol";
import type { ActivityView } from "./activity";
import type { ComparisonDocument } from "./document";
import type { ComparisonEditor } from "./editor";
import type { GitDrivers } from "./git";
import { activeFile, pathOf, pickAmong, pickFile } from "./pick";
import type { Repositories } from "./repositories";
import { pickRevision } from "./revisions";
import { Server } from "./server";
import { SyncCommands } from "./sync";

export interface Context {
  readonly editor: ComparisonEditor;
  readonly drivers: GitDrivers;
  readonly activity: ActivityView;
  readonly sync: SyncCommands;
  readonly server: Server;
  readonly repositories: Repositories;
  readonly extension: ExtensionContext;
}

/** The Explorer passes the clicked file and the selection, Source Control a resource, a quick fix a URI as text, and the palette nothing. */
export type Target = Uri | SourceControlResourceState | string | undefined;
type Command = (context: Context, target: Target, selection: unknown) => unknown;

const GESTURES: readonly Gesture[] = [
  "accept",
  "reject",
  "reset",
  "takeOurs",
  "takeTheirs",
  "nextDifference",
  "previousDifference",
  "nextConflict",
  "previousConflict",
  "find",
  "goToSource",
  "toggleBase",
  "nextTab",
  "correctMatch",
];

export const COMMANDS: Readonly<Record<string, Command>> = {
  ...Object.fromEntries(
    GESTURES.map((gesture) => [gesture, onActive(({ editor }, document) => editor.gesture(document, gesture))]),
  ),
  openChanges: ({ editor }, target) => editor.open({ kind: "git", path: placeOf(target), old: ":" }),
  openStagedChanges: ({ editor }, target) => editor.open({ kind: "git", path: placeOf(target), old: "HEAD", new: ":" }),
  compareWithRevision: async ({ editor, server }, target) => {
    const path = placeOf(target);
    const old = await pickRevision(server, path, `Compare ${basename(path)} with`);
    if (old) await editor.open({ kind: "git", path, old });
  },
  compareRevisions: async ({ editor, server }, target) => {
    const path = placeOf(target);
    const old = await pickRevision(server, path, `The old revision of ${basename(path)}`);
    const now = old && (await pickRevision(server, path, "The new revision"));
    if (old && now) await editor.open({ kind: "git", path, old, new: now });
  },
  ...Object.fromEntries(
    (
      ["push", "pull", "reload", "restore", "compare", "pause", "resume", "allow", "strategy", "disconnect"] as const
    ).map((kind): [string, Command] => [`sync.${kind}`, ({ sync }, item) => sync.act(kind, item)]),
  ),
  "sync.connect": ({ sync }) => sync.connect(),
  "sync.refresh": ({ server }) => server.refreshConnections(),
  migrate: ({ editor }, target) => editor.open({ kind: "migration", path: placeOf(target) }),
  resetAll: onActive(({ editor }, document) => editor.act(document, { kind: "reset", selection: "all" })),
  compareSelected: compare,
  compareWith: compare,
  swapSides: onActive(async ({ editor }, document) => {
    const { subject } = document;
    if (subject.kind !== "files") throw new Error("Only the sides of files or folders can be swapped.");
    if (await editor.close(document)) await editor.open({ ...subject, ours: subject.theirs, theirs: subject.ours });
  }),
  acceptAll: onActive(({ editor }, document) => editor.act(document, { kind: "accept", selection: "all" })),
  rejectAll: onActive(({ editor }, document) => editor.act(document, { kind: "reject", selection: "all" })),
  compareAgain: onActive((_, document) => document.load()),
  // VS Code's own Save As opens no dialog for a document that is not a file.
  saveAs: onActive(async (_, document) => {
    const { summary } = document;
    const options = { title: "Save Result As", defaultUri: Uri.file(summary?.target ?? "") };
    const file = summary?.isSet
      ? (
          await window.showOpenDialog({
            ...options,
            canSelectFolders: true,
            canSelectFiles: false,
            openLabel: "Save Here",
          })
        )?.[0]
      : await window.showSaveDialog(options);
    if (file) await document.save({ path: pathOf(file) });
  }),
  completeMerge: onActive(({ editor }, document) => editor.completeMerge(document)),
  mergeFiles,
  // A copy, which Save may write to.
  openSample: async ({ editor, extension }) => {
    const folder = join(extension.globalStorageUri.fsPath, "sample");
    await cp(extension.asAbsolutePath("dist/sample"), folder, { recursive: true });
    const [base, ours = "", theirs = ""] = ["base", "ours", "theirs"].map((name) => join(folder, `${name}.bpmn`));
    await editor.open({ kind: "files", base, ours, theirs });
  },
  resolve: async ({ editor }, target) => {
    const file = uriOf(target) ?? activeFile() ?? (await pickFile("The file with the conflict", undefined));
    if (file) await editor.open({ kind: "conflict", path: pathOf(file) });
  },
  resolveModels: async ({ editor, server, repositories }, target) => {
    // Source Control passes its repository.
    const given = (target as { rootUri?: Uri } | undefined)?.rootUri ?? uriOf(target);
    const { top } = await server.repository(given?.fsPath ?? repositories.stopped ?? placeOf(undefined));
    await editor.open({ kind: "merge", path: top });
  },
  checkWorkspace: ({ activity }) => activity.checkWorkspace(),
  rebuildProject: ({ activity }) => activity.restart("rebuild"),
  restartProject: ({ activity }) => activity.restart("restart"),
  showOperations: ({ activity }) => activity.showOperations(),
  installGitDrivers: ({ drivers }) => drivers.run("install"),
  uninstallGitDrivers: ({ drivers }) => drivers.run("uninstall"),
};

async function compare({ editor }: Context, target: Target, selection: unknown): Promise<void> {
  const selected = urisIn(selection);
  const old =
    selected[0] ?? uriOf(target) ?? activeFile() ?? (await pickFile("The old model, which Save writes to", undefined));
  const now = old && (selected[1] ?? (await pickFile("The new model to compare it with", old, [old])));
  if (old && now) await editor.open({ kind: "files", ours: pathOf(old), theirs: pathOf(now) });
}

async function mergeFiles({ editor }: Context, _: Target, selection: unknown): Promise<void> {
  const selected = urisIn(selection);
  const chosen: Uri[] = [];
  for (const title of ["Base: the common ancestor", "Ours: Save writes the result to this file", "Theirs"]) {
    const left = selected.filter((uri) => !chosen.includes(uri));
    const file = await (selected.length >= 3
      ? left.length === 1
        ? left[0]
        : pickAmong(title, left)
      : pickFile(title, chosen[0] ?? activeFile(), chosen));
    if (!file) return;
    chosen.push(file);
  }
  const [base, ours = "", theirs = ""] = chosen.map(pathOf);
  await editor.open({ kind: "files", base, ours, theirs });
}

function onActive(action: (context: Context, document: ComparisonDocument) => unknown): Command {
  return (context) => {
    const document = context.editor.active;
    if (!document) throw new Error("No model comparison is in front.");
    return action(context, document);
  };
}

/** The file or folder that a command is about; without one, the first folder of the workspace. */
function placeOf(target: Target): string {
  const uri = uriOf(target) ?? activeFile() ?? workspace.workspaceFolders?.[0]?.uri;
  if (!uri) throw new Error("Open a model or a folder first.");
  // Git's own diff editor names a file by its path, under another scheme.
  return uri.scheme === "git" ? uri.fsPath : pathOf(uri);
}

function uriOf(target: Target): Uri | undefined {
  if (typeof target === "string") return Uri.parse(target);
  return target instanceof Uri ? target : target?.resourceUri;
}

function urisIn(selection: unknown): Uri[] {
  return Array.isArray(selection) ? selection.filter((item) => item instanceof Uri) : [];
}
