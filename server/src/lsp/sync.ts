import { fork } from "node:child_process";
import { join } from "node:path";
import { LSPErrorCodes, ResponseError, type Connection } from "vscode-languageserver/node";
import type { Workspace } from "../projects/workspace";
import { CONNECTIONS, SYNC, type ConnectionStatus, type SyncRequest, type SyncResult } from "../protocol";
import { SyncManager, type SyncRunner } from "../sync/manager";
import { messageOf } from "../xml/error";
import type { Call, Reply } from "./thread";

/** Answers `modelmerge/sync`. Without a `kind`, it gives the status of every connection. */
export function serveSync(connection: Connection, workspace: Workspace, tellsClient: boolean): SyncManager {
  const runner: SyncRunner = {
    perform: (request, signal) => inProcess("perform", [request], signal) as Promise<SyncResult>,
    statuses: (project, mayLook) => inProcess("statusesIn", [project, mayLook]) as Promise<ConnectionStatus[]>,
  };
  const manager = new SyncManager(
    workspace,
    runner,
    (all) => void (tellsClient && connection.sendNotification(CONNECTIONS, all)),
  );
  connection.onRequest(SYNC, async (request: SyncRequest | Record<string, never>) => {
    try {
      await workspace.loaded();
      return await (request.kind ? manager.request(request) : manager.refresh());
    } catch (error) {
      return new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error));
    }
  });
  return manager;
}

/** A process rather than a thread: cancelling kills it, and its locks and its journal then count as after a crash. */
function inProcess(name: string, args: readonly unknown[], signal?: AbortSignal): Promise<unknown> {
  const child = fork(join(__dirname, "worker.js"), {
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    signal,
    killSignal: "SIGKILL",
  });
  let reply: Omit<Reply, "number"> | undefined;
  child.on("message", (message: Reply) => ((reply = message), child.disconnect()));
  child.on("error", (error) => (reply ??= { error: signal?.aborted ? "The operation was cancelled." : error.message }));
  child.send({ number: 1, name, args } satisfies Call);
  return new Promise((resolve, reject) => {
    child.on("exit", () =>
      reply && reply.error === undefined
        ? resolve(reply.result)
        : reject(new Error(reply?.error ?? "The operation stopped.")),
    );
  });
}
