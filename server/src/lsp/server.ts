import { TextDocument } from "vscode-languageserver-textdocument";
import {
  createConnection,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
} from "vscode-languageserver/node";
import { version } from "../../../package.json";
import { present } from "../base/collections";
import { messageOf } from "../base/errors";
import { removeBaseShortcut } from "../git/install";
import { LiveWorkspace } from "../projects/live-workspace";
import {
  ACTIVITY,
  CONTROL,
  MARKERS,
  REPOSITORY,
  REVISIONS,
  type Control,
  type MarkerQuery,
  type ServerOptions,
} from "../protocol";
import { SyncManager } from "../sync/manager";
import { remoteAnalyzer } from "./analysis";
import { serveComparisons } from "./comparisons";
import { callOnce } from "./helper";
import { diagnosticOf, pathOf, serveLanguage, uriOf } from "./language";
import { NewProblems } from "./new-problems";
import { serveSync } from "./sync";

const ACTIVITY_DELAY_MS = 100;

const connection = createConnection();
const documents = new TextDocuments(TextDocument);
let capabilities: ClientCapabilities = {};
let options: ServerOptions = {};
let folders: string[] = [];
let started: LiveWorkspace | undefined;
let sync: SyncManager | undefined;
const refreshSync = (saved?: readonly string[]): void =>
  void sync?.refresh(saved).catch((error: unknown) => connection.console.warn(messageOf(error)));
const workspace = (): LiveWorkspace => present(started);

// Without its analysis the server knows nothing of the files, so it ends too, and the editor starts a new one.
const analyzer = remoteAnalyzer(() => process.exit(1));

const tell = (message: string): void =>
  void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message });
const newProblems = new NewProblems(
  (file, markers) => void connection.sendDiagnostics({ uri: uriOf(file), diagnostics: markers.map(diagnosticOf) }),
  tell,
);
const filePaths = (uris: readonly string[]): string[] => uris.filter((uri) => uri.startsWith("file:")).map(pathOf);

connection.onInitialize((params) => {
  capabilities = params.capabilities;
  options = (params.initializationOptions as ServerOptions | null | undefined) ?? {};
  folders = filePaths(params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []));
  started = new LiveWorkspace(
    analyzer,
    {
      publish: (file, markers) => newProblems.publish(file, markers),
      warn: (message) => connection.console.warn(message),
      tell,
      onSaved: refreshSync,
    },
    options,
  );
  sync = serveSync(connection, started, options.extension === true);
  sync.trusted = options.trusted === true;
  return {
    serverInfo: { name: "modelmerge", version },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      definitionProvider: true,
      referencesProvider: true,
      renameProvider: capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
      hoverProvider: true,
      documentSymbolProvider: true,
      codeActionProvider: true,
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
});

connection.onInitialized(() => {
  if (options.extension) tellActivity();
  void newProblems.update(folders, options);
  if (options.trusted) for (const folder of folders) removeBaseShortcut(folder);
  void workspace()
    .setFolders(folders)
    .then(() => refreshSync());
  if (!capabilities.workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    const gone = filePaths(removed.map(({ uri }) => uri));
    folders = [...folders.filter((folder) => !gone.includes(folder)), ...filePaths(added.map(({ uri }) => uri))];
    void workspace()
      .setFolders(folders)
      .then(() => refreshSync());
  });
});

connection.onDidChangeConfiguration(({ settings }) => {
  const given = (settings as { modelmerge?: ServerOptions } | null)?.modelmerge;
  if (!given) return;
  options = { ...options, ...given };
  void newProblems.update(folders, options);
  if (sync && given.trusted !== undefined) sync.trusted = given.trusted;
  void workspace()
    .configure(given)
    .then(() => refreshSync());
});

documents.onDidChangeContent(({ document }) =>
  filePaths([document.uri]).forEach((path) => workspace().setText(path, document.getText())),
);
documents.onDidClose(({ document }) =>
  filePaths([document.uri]).forEach((path) => workspace().setText(path, undefined)),
);

connection.onRequest(CONTROL, async (control: Control) => {
  const { orchestrator, store } = workspace();
  if (control.kind === "check") return newProblems.update(folders, options).then(() => workspace().checkAll());
  if (control.kind === "cancel") orchestrator.operations.find(({ id }) => id === control.operation)?.cancel();
  else if (control.kind === "cancelJobs") orchestrator.cancelJobs(control.project);
  else if (control.kind === "wait") await orchestrator.waitFor(control.project, control.state);
  else if (!workspace().activity.projects.some(({ id }) => id === control.project)) return null;
  else if (control.kind === "dismiss") {
    const { project, check, object, source = object } = control;
    if (object === undefined || source === undefined) store.removeCheck(project, check);
    else store.removeFrom(project, object, source, check);
    store.commit([project]);
  } else await orchestrator.restart([control.project], { clean: control.kind === "rebuild" });
  return null;
});

connection.onRequest(MARKERS, ({ where, countBy }: MarkerQuery): object => {
  const reader = workspace().store.reader();
  return countBy === undefined ? reader.find(where) : Object.fromEntries(reader.countBy(countBy, where));
});

for (const [method, name] of Object.entries({ [REVISIONS]: "listRevisions", [REPOSITORY]: "repositoryState" })) {
  connection.onRequest(method, ({ path }: { path: string }) =>
    (sync?.trusted
      ? callOnce(name, [path])
      : Promise.reject(new Error("Git is not asked until the workspace is trusted."))
    ).catch((error: unknown) => new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error))),
  );
}

function tellActivity(): void {
  let timer: NodeJS.Timeout | undefined;
  workspace().orchestrator.onChange(() => {
    timer ??= setTimeout(() => {
      timer = undefined;
      void connection.sendNotification(ACTIVITY, workspace().activity);
    }, ACTIVITY_DELAY_MS);
  });
}

serveComparisons(connection, workspace);
serveLanguage(connection, {
  analyzer: async () => (await workspace().loaded(), analyzer),
  capabilities: () => capabilities,
  hasMergeView: () => options.extension === true,
});
connection.onShutdown(() => (sync?.dispose(), started?.close()));
documents.listen(connection);
connection.listen();
