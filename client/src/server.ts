import type { CancellationToken, ExtensionContext } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { methodOf, type Params, type RequestName, type Result } from "../../server/src/protocol";

/** The language server, started when it is first needed. */
export class Server {
  private readonly client: LanguageClient;

  constructor(context: ExtensionContext) {
    const module = context.asAbsolutePath("dist/server.js");
    this.client = new LanguageClient("modelmerge", "Model Merge", { module, transport: TransportKind.ipc }, {});
  }

  async request<Name extends RequestName>(
    id: string,
    name: Name,
    params: Params<Name>,
    token?: CancellationToken,
  ): Promise<Result<Name>> {
    await this.client.start();
    const [method, all] = [methodOf(name), { ...params, id }];
    return token ? this.client.sendRequest(method, all, token) : this.client.sendRequest(method, all);
  }

  close(id: string): void {
    if (this.client.isRunning()) void this.client.sendNotification(methodOf("close"), { id });
  }

  async stop(): Promise<void> {
    if (this.client.isRunning()) await this.client.stop();
  }
}
