import { commands, ExtensionMode, Uri, window, workspace, type ExtensionContext } from "vscode";
import { ActivityView } from "./activity";
import { Backups } from "./backups";
import { COMMANDS, type Target } from "./commands";
import { ConnectionsView } from "./connections-view";
import { ComparisonEditor, VIEW_TYPE } from "./editor";
import { GitDrivers } from "./git";
import { keepJsonFormsJson } from "./json-forms";
import { reportingErrors } from "./messages";
import { Repositories } from "./repositories";
import { MODEL_LANGUAGES, Server } from "./server";
import { SourceViewer } from "./source";
import { SyncCommands } from "./sync";

let server: Server | undefined;

export function activate(extension: ExtensionContext): void {
  extension.subscriptions.push(keepJsonFormsJson());
  server = new Server(extension);
  const sources = new SourceViewer();
  const editor = new ComparisonEditor(
    server,
    Uri.joinPath(extension.extensionUri, "dist"),
    sources,
    new Backups(extension.storageUri ?? extension.globalStorageUri),
  );
  const drivers = new GitDrivers(extension);
  const context = {
    editor,
    extension,
    drivers,
    repositories: new Repositories(server, drivers, extension.workspaceState),
    activity: new ActivityView(server),
    server,
    sync: new SyncCommands(server, editor),
  };
  extension.subscriptions.push(
    context.activity,
    context.repositories,
    sources,
    new ConnectionsView(server),
    window.registerCustomEditorProvider(VIEW_TYPE, editor, { supportsMultipleEditorsPerDocument: false }),
    ...Object.entries(COMMANDS).map(([name, run]) =>
      commands.registerCommand(`modelmerge.${name}`, (target: Target, selection: unknown) =>
        reportingErrors(() => run(context, target, selection)),
      ),
    ),
    window.onDidChangeActiveTextEditor(noteConflictMarkers),
    workspace.onDidSaveTextDocument(noteConflictMarkers),
    // A merge changes the text without making it dirty; typing is not worth a search of the whole file.
    workspace.onDidChangeTextDocument(({ document }) => document.isDirty || noteConflictMarkers()),
  );
  noteConflictMarkers();
  void reportingErrors(() => server?.start());
  void reportingErrors(() => drivers.refresh());
  void reportingErrors(() => context.repositories.start());
  if (extension.extensionMode === ExtensionMode.Development)
    void openExample(editor, extension.asAbsolutePath("dist/example"));
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** Shows "Resolve with Model Merge" in the title of a model file that has markers, in git or not. */
function noteConflictMarkers(): void {
  const document = window.activeTextEditor?.document;
  const isModel = document !== undefined && MODEL_LANGUAGES.includes(document.languageId);
  void commands.executeCommand(
    "setContext",
    "modelmerge.hasConflictMarkers",
    isModel && /^<{7}/m.test(document.getText()),
  );
}

/** `npm start` opens this folder. */
async function openExample(editor: ComparisonEditor, folder: string): Promise<void> {
  if (workspace.workspaceFolders?.[0]?.uri.fsPath !== Uri.file(folder).fsPath) return;
  const [ours = "", theirs = ""] = ["old.ecore", "new.ecore"].map(
    (name) => Uri.joinPath(Uri.file(folder), name).fsPath,
  );
  await editor.open({ kind: "files", ours, theirs });
}
