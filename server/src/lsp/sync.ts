import { LSPErrorCodes, ResponseError, type Connection } from "vscode-languageserver/node";
import { messageOf } from "../base/errors";
import type { LiveWorkspace } from "../projects/live-workspace";
import { CONNECTIONS, SYNC, type ConnectionStatus, type SyncRequest, type SyncResult } from "../protocol";
import { SyncManager, type SyncRunner } from "../sync/manager";
import { callOnce } from "./helper";

/** Answers `modelmerge/sync`. Without a `kind`, it gives the status of every connection. */
export function serveSync(connection: Connection, workspace: LiveWorkspace, tellsClient: boolean): SyncManager {
  const runner: SyncRunner = {
    perform: (request, signal) => callOnce("perform", [request], signal) as Promise<SyncResult>,
    statuses: (project, mayLook) => callOnce("statusesIn", [project, mayLook]) as Promise<ConnectionStatus[]>,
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
