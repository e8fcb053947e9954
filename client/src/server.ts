import { EventEmitter, workspace, type CancellationToken, type ExtensionContext } from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, TransportKind } from "vscode-languageclient/node";
import {
  ACTIVITY,
  CONNECTIONS,
  CONTROL,
  methodOf,
  REPOSITORY,
  REVISIONS,
  SYNC,
  type Activity,
  type Connections,
  type Control,
  type Params,
  type RepositoryState,
  type RequestName,
  type Result,
  type RevisionChoice,
  type ServerOptions,
  type SyncRequest,
  type SyncResult,
} from "../../server/src/protocol";
import { gitEnvironment } from "./git";

/** The languages that a model may be opened in. The server tells which of their files are models. */
export const MODEL_LANGUAGES = ["modelxml", "xml", "json"];

/** The language server. */
export class Server {
  private readonly client: LanguageClient;
  private readonly activity = new EventEmitter<Activity>();
  readonly onActivity = this.activity.event;
  private readonly connections = new EventEmitter<Connections>();
  readonly onConnections = this.connections.event;

  constructor(context: ExtensionContext) {
    const module = context.asAbsolutePath("dist/server.js");
    const options = (): ServerOptions => ({
      ...settings(),
      extension: true,
      trusted: workspace.isTrusted,
      storage: context.storageUri?.fsPath,
    });
    const documentSelector = [
      ...MODEL_LANGUAGES.map((language) => ({ scheme: "file", language })),
      {
        scheme: "file",
        pattern:
          "**/*.{bpmn,form,arxml,reqif,scxml,fbt,sys,sub,adp,Tc*,tsproj,xti,plcproj,edmx,drawio,dio,gaphor,mps,ui}",
      },
    ];
    this.client = new LanguageClient(
      "modelmerge",
      "Model Merge",
      { module, transport: TransportKind.ipc, options: { env: gitEnvironment() } },
      { documentSelector, initializationOptions: options },
    );
    this.client.onNotification(ACTIVITY, (activity: Activity) => this.activity.fire(activity));
    this.client.onNotification(CONNECTIONS, (connections: Connections) => this.connections.fire(connections));
    const configure = (): void =>
      void this.client.sendNotification(DidChangeConfigurationNotification.type, {
        settings: { modelmerge: options() },
      });
    context.subscriptions.push(
      workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("modelmerge") && configure()),
      workspace.onDidChangeWorkspaceFolders(configure),
      workspace.onDidGrantWorkspaceTrust(configure),
    );
  }

  start(): Promise<void> {
    return this.client.start();
  }

  async request<Name extends RequestName>(
    id: string,
    name: Name,
    params: Params<Name>,
    token?: CancellationToken,
  ): Promise<Result<Name>> {
    await this.start();
    const [method, all] = [methodOf(name), { ...params, id }];
    return token ? this.client.sendRequest(method, all, token) : this.client.sendRequest(method, all);
  }

  async control(control: Control): Promise<Record<string, number> | null> {
    await this.start();
    return this.client.sendRequest(CONTROL, control);
  }

  async sync(request: SyncRequest): Promise<SyncResult> {
    await this.start();
    return this.client.sendRequest(SYNC, request);
  }

  async refreshConnections(): Promise<Connections> {
    await this.start();
    return this.client.sendRequest(SYNC, {});
  }

  async revisions(path: string): Promise<RevisionChoice[]> {
    await this.start();
    return this.client.sendRequest(REVISIONS, { path });
  }

  async repository(path: string): Promise<RepositoryState> {
    await this.start();
    return this.client.sendRequest(REPOSITORY, { path });
  }

  close(id: string): void {
    if (this.client.isRunning()) void this.client.sendNotification(methodOf("close"), { id });
  }

  async stop(): Promise<void> {
    if (this.client.isRunning()) await this.client.stop();
  }
}

function settings(): ServerOptions {
  const configuration = workspace.getConfiguration("modelmerge");
  return {
    checks: { ...configuration.get<ServerOptions["checks"]>("checks") },
    exclude: configuration.get("exclude"),
    problemsSince: configuration.get("problemsSince"),
    metamodels: configuration.get("metamodels"),
    folders: Object.fromEntries(
      (workspace.workspaceFolders ?? []).map(({ uri }) => [
        uri.fsPath,
        { metamodels: workspace.getConfiguration("modelmerge", uri).get<string[]>("metamodels") },
      ]),
    ),
    cacheFolders: configuration.get("cacheFolders"),
  };
}
