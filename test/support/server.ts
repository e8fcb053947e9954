// The language server, as any editor would drive it: over standard input and output.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { CLI } from "./scratch";

/** By default the client has no optional capabilities. */
export async function serve(folder, { capabilities = {}, options = undefined, folders = undefined } = {}) {
  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { env: folder.env });
  const connection = createMessageConnection(server.stdout, server.stdin);
  // Its folder is removed next, so it must have stopped writing there.
  const ended = once(server, "exit");
  onTestFinished(async () => void (server.kill(), await ended));
  const uri = (name) => pathToFileURL(folder.path(name)).href;
  const published = [];
  const activities = [];
  const unasked = [];
  connection.onNotification("textDocument/publishDiagnostics", (params) => published.push(params));
  connection.onNotification("modelmerge/activity", (activity) => activities.push(activity));
  const told = [];
  connection.onNotification("window/showMessage", ({ message }) => told.push(message));
  connection.onRequest((method) => void unasked.push(method));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: uri(""),
    workspaceFolders: folders?.map((name) => ({ name, uri: uri(name) })),
    capabilities,
    initializationOptions: options,
  });
  await connection.sendNotification("initialized", {});

  const ask = (name, params = {}, ...token) =>
    connection.sendRequest(`modelmerge/${name}`, { id: "one", ...params }, ...token);
  return {
    server,
    connection,
    uri,
    published,
    activities,
    unasked,
    told,
    ask,
    act: (action) => ask("act", { action }),
    rows: async () => (await ask("rows", { start: 0, end: 500 })).rows,
    files(...names) {
      const [theirs, ours, base] = names.map(folder.path).reverse();
      return { kind: "files", base, ours, theirs };
    },
    settled: () => ask("control", { kind: "check" }),
    diagnostics: (name) => published.findLast((params) => params.uri === uri(name))?.diagnostics ?? [],
    open: (name, text) =>
      connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri: uri(name), languageId: "xml", version: 1, text },
      }),
    type: (name, text) =>
      connection.sendNotification("textDocument/didChange", {
        textDocument: { uri: uri(name), version: 2 },
        contentChanges: [{ text }],
      }),
    close: (name) => connection.sendNotification("textDocument/didClose", { textDocument: { uri: uri(name) } }),
  };
}
