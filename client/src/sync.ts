import { basename } from "node:path";
import { window, workspace } from "vscode";
import type { ConnectionStatus, SyncRequest, TargetKind } from "../../server/src/protocol";
import type { ConnectionItem } from "./connections-view";
import { ComparisonEditor } from "./editor";
import { asPlainLabel } from "./messages";
import type { Server } from "./server";
import { unsavedIn } from "./subject";

const MAX_LISTED = 15;

/** The commands of connections. Each takes an item of the view, or asks which one is meant. */
export class SyncCommands {
  constructor(
    private readonly server: Server,
    private readonly editor: ComparisonEditor,
  ) {}

  async connect(): Promise<void> {
    const folders = workspace.workspaceFolders ?? [];
    if (folders.length === 0) throw new Error("Open a folder first: there is no project.");
    const project = (folders.length === 1 ? folders[0] : await window.showWorkspaceFolderPick())?.uri.fsPath;
    const kinds = [
      { label: "A Folder", description: "such as a shared drive or a deployment folder", isBranch: false },
      { label: "A Branch", description: "of a git repository on this machine", isBranch: true },
    ];
    const kind = project && (await window.showQuickPick(kinds, { title: "Connect the project to" }));
    if (!kind) return;
    const ask = (prompt: string, value?: string): Thenable<string | undefined> =>
      window.showInputBox({ title: "Connect", prompt, value, ignoreFocusOut: true });
    const place = await ask(
      `The path of the ${kind.isBranch ? "repository" : "folder"}: absolute, or from the project`,
      kind.isBranch ? "." : undefined,
    );
    const branch =
      place && kind.isBranch ? await ask("The branch, which must not be checked out for a push") : undefined;
    if (!place || (kind.isBranch && !branch)) return;
    const name = await ask("A name for the connection", basename(branch ?? place).replace(/[^\p{L}\d_.-]+/gu, "-"));
    const strategy = name && (await this.pickStrategy(kind.isBranch ? "branch" : "folder"));
    if (strategy)
      await this.run({ kind: "connect", project, name, strategy, target: branch ? `git:${place}#${branch}` : place });
  }

  async act(kind: Exclude<SyncRequest["kind"], "connect" | "backups"> | "compare", item: unknown): Promise<void> {
    const status = (item as ConnectionItem | undefined)?.status ?? (await this.pickConnection());
    if (!status) return;
    const { project, name, target } = status;
    if (kind === "compare") return this.editor.open({ kind: "sync", path: project, name, pull: false });
    if (kind === "strategy") {
      const strategy = await this.pickStrategy(status.kind);
      return strategy === undefined ? undefined : this.run({ kind, project, name, strategy });
    }
    const detail = `It came with the project. Model Merge would read and write ${target}, with the strategy ${status.strategy}.`;
    if (
      kind === "allow" &&
      !(await window.showWarningMessage(`Allow the connection ${name}?`, { modal: true, detail }, "Allow"))
    )
      return;
    // What is pulled goes into the files, and an editor's unsaved text would later be saved over it.
    const unsaved = kind === "push" || kind === "pull" || kind === "restore" ? Object.keys(unsavedIn([project])) : [];
    if (unsaved[0]) throw new Error(`Save or revert ${basename(unsaved[0])} first.`);
    if (kind !== "restore") return this.run({ kind, project, name });
    const backup = await this.pickBackup(status);
    if (backup !== undefined) await this.run({ kind, project, name, backup });
  }

  private async pickBackup({ project, name }: ConnectionStatus): Promise<string | undefined> {
    const result = await this.server.sync({ kind: "backups", project, name });
    if (result.status !== "done" || !result.backups?.length) throw new Error(result.message);
    const items = result.backups.map(({ id, time, end, files }) => ({
      id,
      label: new Date(time).toLocaleString(),
      description: `in the ${end}`,
      detail: asPlainLabel(files.slice(0, MAX_LISTED).join(", ")),
    }));
    return (await window.showQuickPick(items, { title: "Restore the files that were deleted or overwritten at" }))?.id;
  }

  private async run(request: SyncRequest): Promise<void> {
    const result = await this.server.sync(request);
    if (result.status === "done") return void window.setStatusBarMessage(asPlainLabel(result.message), 6000);
    if (result.status === "refused") throw new Error(result.message);
    if (result.status === "conflicts")
      return this.editor.open({ kind: "sync", path: request.project, name: request.name, pull: true });
    const { items, message } = result;
    const detail = [
      ...items.slice(0, MAX_LISTED),
      ...(items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : []),
    ].join("\n");
    const isAgreed = await window.showWarningMessage(
      message,
      { modal: true, detail },
      request.kind === "push" ? "Push" : request.kind === "pull" ? "Pull" : "Reload",
    );
    if (isAgreed && (request.kind === "push" || request.kind === "pull" || request.kind === "reload"))
      await this.run({ ...request, confirmed: items });
  }

  private async pickConnection(): Promise<ConnectionStatus | undefined> {
    const { connections } = await this.server.refreshConnections();
    if (connections.length === 0) throw new Error("There is no connection yet. Make one with Connect to a Target.");
    const items = connections.map((status) => ({
      status,
      label: status.name,
      description: asPlainLabel(status.target),
    }));
    return (items.length === 1 ? items[0] : await window.showQuickPick(items, { title: "Which connection?" }))?.status;
  }

  private async pickStrategy(kind: TargetKind): Promise<string | undefined> {
    const { strategies } = await this.server.refreshConnections();
    const items = strategies
      .filter(({ kinds }) => kinds.includes(kind))
      .map(({ id, name, description }) => ({ id, label: name, description }));
    return (await window.showQuickPick(items, { title: "When should changes go out?" }))?.id;
  }
}
