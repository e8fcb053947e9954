import { basename } from "node:path";
import { LSPErrorCodes, ResponseError, type CancellationToken, type Connection } from "vscode-languageserver/node";
import { messageOf } from "../base/errors";
import type { LiveWorkspace } from "../projects/live-workspace";
import {
  methodOf,
  pathsOf,
  REQUEST_NAMES,
  UNKNOWN_COMPARISON,
  type Params,
  type RequestName,
  type SaveResult,
} from "../protocol";
import { Helper } from "./helper";

interface Open {
  readonly helper: Helper;
  /** The file that saving writes to comes first. */
  readonly paths: readonly string[];
}

type WithId<Name extends RequestName> = Params<Name> & { readonly id: string };

/** Answers the requests about comparisons. Comparing and saving take their turns through the orchestrator. */
export function serveComparisons(connection: Connection, workspace: () => LiveWorkspace): void {
  const opened = new Map<string, Open>();

  const close = (id: string): void => {
    opened.get(id)?.helper.stop();
    opened.delete(id);
  };

  const open = async (params: WithId<"open">, token: CancellationToken): Promise<unknown> => {
    const { id, subject } = params;
    close(id);
    const paths = pathsOf(subject);
    const controller = new AbortController();
    const helper = new Helper("comparison");
    void helper.ended.then(() => {
      if (helper.isCancelled) controller.abort();
      if (opened.get(id)?.helper === helper) opened.delete(id);
    });
    opened.set(id, { helper, paths });
    const listener = token.onCancellationRequested(() => helper.stop());
    if (token.isCancellationRequested) helper.stop();
    const spec = {
      name: `Compare ${basename(paths[0])}`,
      projects: workspace().projectsOf(paths),
      kind: "half-exclusive",
      after: "load",
    } as const;
    const compare = (signal: AbortSignal): Promise<unknown> => {
      signal.addEventListener("abort", () => helper.stop());
      return helper.call("open", { ...params, cacheFolders: workspace().cacheFolders });
    };
    try {
      return await workspace().orchestrator.run(spec, compare, controller.signal);
    } catch (error) {
      helper.stop();
      if (opened.get(id)?.helper === helper) opened.delete(id);
      throw error;
    } finally {
      listener.dispose();
    }
  };

  const save = async ({ helper, paths }: Open, params: WithId<"save">): Promise<SaveResult> => {
    const path = params.path ?? paths[0] ?? "";
    const spec = {
      name: `Save ${basename(path)}`,
      projects: workspace().projectsOf([path]),
      kind: "exclusive",
    } as const;
    const result = (await workspace().orchestrator.run(spec, () => helper.call("save", params))) as SaveResult;
    if (result.status === "saved") workspace().changed(result.files ?? [result.path]);
    return result;
  };

  for (const name of REQUEST_NAMES) {
    connection.onRequest(methodOf(name), async (params: { id: string }, token: CancellationToken) => {
      const known = opened.get(params.id);
      try {
        if (name === "open") return await open(params as WithId<"open">, token);
        if (!known) return new ResponseError(UNKNOWN_COMPARISON, `No comparison has the id ${params.id}.`);
        return await (name === "save" ? save(known, params) : known.helper.call(name, params));
      } catch (error) {
        return new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error));
      } finally {
        workspace().giveWay();
      }
    });
  }
  connection.onNotification(methodOf("close"), ({ id }: { id: string }) => close(id));
}
