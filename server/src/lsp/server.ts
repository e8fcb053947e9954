import { join } from "node:path";
import { Worker } from "node:worker_threads";
import {
  createConnection,
  createMessageConnection,
  LSPErrorCodes,
  PortMessageReader,
  PortMessageWriter,
  ResponseError,
} from "vscode-languageserver/node";
import type { CancellationToken, MessageConnection } from "vscode-languageserver/node";
import { version } from "../../../package.json";
import { methodOf, REQUEST_NAMES, UNKNOWN_COMPARISON, type RequestName } from "../protocol";

/** A comparison lives in a thread of its own: the server answers while it works, and cancelling it ends the thread. */
class Thread {
  private readonly worker = new Worker(join(__dirname, "worker.js"), { resourceLimits: { stackSizeMb: 8 } });
  private readonly channel: MessageConnection;
  private readonly ended: Promise<never>;

  constructor(onEnd: () => void) {
    this.channel = createMessageConnection(new PortMessageReader(this.worker), new PortMessageWriter(this.worker));
    this.channel.listen();
    this.ended = new Promise((_, reject) => {
      this.worker.on("error", ({ message }: Error) =>
        reject(new ResponseError(LSPErrorCodes.RequestFailed, `The comparison stopped: ${message}`)),
      );
      this.worker.on("exit", () =>
        reject(new ResponseError(LSPErrorCodes.RequestCancelled, "The comparison was cancelled.")),
      );
    });
    this.ended.catch(onEnd);
  }

  request(name: RequestName, params: object): Promise<unknown> {
    return Promise.race([this.channel.sendRequest(name, params), this.ended]);
  }

  stop(): void {
    void this.worker.terminate();
  }
}

const connection = createConnection();
const threads = new Map<string, Thread>();

function close(id: string): void {
  threads.get(id)?.stop();
  threads.delete(id);
}

async function open(params: { id: string }, token: CancellationToken): Promise<unknown> {
  const { id } = params;
  close(id);
  const thread: Thread = new Thread(() => threads.get(id) === thread && threads.delete(id));
  threads.set(id, thread);
  const listener = token.onCancellationRequested(() => thread.stop());
  try {
    return await thread.request("open", params);
  } catch (error) {
    thread.stop();
    throw error;
  } finally {
    listener.dispose();
  }
}

for (const name of REQUEST_NAMES) {
  connection.onRequest(methodOf(name), (params: { id: string }, token: CancellationToken) => {
    if (name === "open") return open(params, token);
    return (
      threads.get(params.id)?.request(name, params) ??
      new ResponseError(UNKNOWN_COMPARISON, `No comparison has the id ${params.id}.`)
    );
  });
}
connection.onNotification(methodOf("close"), ({ id }: { id: string }) => close(id));
connection.onInitialize(() => ({ capabilities: {}, serverInfo: { name: "modelmerge", version } }));
connection.listen();
