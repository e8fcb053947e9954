import { EventEmitter, workspace, type CancellationToken, type ExtensionContext } from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, TransportKind } from "vscode-languageclient/node";
import { ACTIVITY, CONTROL, methodOf } from "../../server/src/protocol";
import type { Activity, Control, Params, RequestName, Result, ServerOptions } from "../../server/src/protocol";

/** The language server. */
export class Server {
  private readonly client: LanguageClient;
  private readonly activity = new EventEmitter<Activity>();
  readonly onActivity = this.activity.event;

  constructor(context: ExtensionContext) {
    const module = context.asAbsolutePath("dist/server.js");
    const options = (): ServerOptions => ({ ...settings(), extension: true, storage: context.storageUri?.fsPath });
    const documentSelector = ["modelxml", "xml"].map((language) => ({ scheme: "file", language }));
    this.client = new LanguageClient(
      "modelmerge",
      "Model Merge",
      { module, transport: TransportKind.ipc },
      { documentSelector, initializationOptions: options },
    );
    this.client.onNotification(ACTIVITY, (activity: Activity) => this.activity.fire(activity));
    context.subscriptions.push(
      workspace.onDidChangeConfiguration((event) => {
        if (!event.affectsConfiguration("modelmerge")) return;
        void this.client.sendNotification(DidChangeConfigurationNotification.type, {
          settings: { modelmerge: options() },
        });
      }),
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
    metamodels: configuration.get("metamodels"),
    cacheFolders: configuration.get("cacheFolders"),
  };
}
