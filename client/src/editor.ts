import { commands, EventEmitter, TabInputCustom, Uri, window, workspace } from "vscode";
import type {
  CustomDocumentBackup,
  CustomDocumentBackupContext,
  CustomDocumentEditEvent,
  CustomDocumentOpenContext,
} from "vscode";
import type { CustomEditorProvider, WebviewPanel } from "vscode";
import type { Action, FromView, SavedDecisions, Subject, ToView, ViewCommand } from "../../server/src/protocol";
import { ComparisonDocument } from "./document";
import { reportingErrors } from "./messages";
import { pageFor } from "./page";
import type { Server } from "./server";
import { uriOf } from "./subject";

export const VIEW_TYPE = "modelmerge.comparison";

/** The custom editor that shows a comparison. */
export class ComparisonEditor implements CustomEditorProvider<ComparisonDocument> {
  private readonly edited = new EventEmitter<CustomDocumentEditEvent<ComparisonDocument>>();
  readonly onDidChangeCustomDocument = this.edited.event;
  private readonly shown = new Map<string, ComparisonDocument>();

  constructor(
    private readonly server: Server,
    private readonly assets: Uri,
  ) {}

  get active(): ComparisonDocument | undefined {
    const input = window.tabGroups.activeTabGroup.activeTab?.input;
    return input instanceof TabInputCustom ? this.shown.get(input.uri.toString()) : undefined;
  }

  async open(subject: Subject): Promise<void> {
    const uri = uriOf(subject);
    const known = this.shown.get(uri.toString());
    if (known && !known.isDirty) void known.load();
    await commands.executeCommand("vscode.openWith", uri, VIEW_TYPE, { preview: false });
  }

  /** False if the user keeps it open to keep its decisions. */
  async close({ uri }: ComparisonDocument): Promise<boolean> {
    const tabs = window.tabGroups.all.flatMap((group) => group.tabs);
    return window.tabGroups.close(
      tabs.filter(({ input }) => input instanceof TabInputCustom && input.uri.toString() === uri.toString()),
    );
  }

  async act(document: ComparisonDocument, action: Action): Promise<void> {
    const edit = await document.act(action);
    if (edit) this.edited.fire({ document, label: "Decision", ...edit });
  }

  async completeMerge(document: ComparisonDocument): Promise<void> {
    await document.save({ complete: true });
    // The file is written; this only tells VS Code so.
    await workspace.save(document.uri);
    await this.close(document);
  }

  async openCustomDocument(uri: Uri, { backupId }: CustomDocumentOpenContext): Promise<ComparisonDocument> {
    return new ComparisonDocument(
      uri,
      this.server,
      backupId === undefined ? undefined : await readBackup(Uri.parse(backupId)),
    );
  }

  resolveCustomEditor(document: ComparisonDocument, panel: WebviewPanel): void {
    const { webview } = panel;
    const post = (message: ToView): void => void webview.postMessage(message);
    webview.options = { enableScripts: true, localResourceRoots: [this.assets] };
    webview.html = pageFor(webview, this.assets);
    const listeners = [
      document.onDidChange((state) => post({ type: "state", state })),
      webview.onDidReceiveMessage(
        (message: FromView) => void reportingErrors(() => this.receive(document, message, post)),
      ),
    ];
    this.shown.set(document.uri.toString(), document);
    panel.onDidDispose(() => {
      this.shown.delete(document.uri.toString());
      for (const listener of listeners) listener.dispose();
    });
    if (document.state.phase === "loading") void document.load();
  }

  saveCustomDocument(document: ComparisonDocument): Promise<void> {
    return document.save();
  }

  saveCustomDocumentAs(document: ComparisonDocument, destination: Uri): Promise<void> {
    return document.save({ path: destination.fsPath });
  }

  revertCustomDocument(document: ComparisonDocument): Promise<void> {
    return document.revert();
  }

  async backupCustomDocument(
    document: ComparisonDocument,
    { destination }: CustomDocumentBackupContext,
  ): Promise<CustomDocumentBackup> {
    await workspace.fs.writeFile(destination, Buffer.from(JSON.stringify(document.decisions ?? null)));
    return {
      id: destination.toString(),
      delete: () => void workspace.fs.delete(destination).then(undefined, () => undefined),
    };
  }

  private async receive(
    document: ComparisonDocument,
    message: FromView,
    post: (message: ToView) => void,
  ): Promise<unknown> {
    switch (message.type) {
      case "ready":
        return post({ type: "state", state: document.state });
      case "act":
        return this.act(document, message.action);
      case "command":
        return this.run(document, message.command);
      case "request": {
        const result = await document.ask(message.name, message.params).catch(() => undefined);
        return post({ type: "response", number: message.number, result });
      }
    }
  }

  private run(document: ComparisonDocument, command: ViewCommand): unknown {
    const table: Record<ViewCommand, () => unknown> = {
      save: () => (document.isDirty ? commands.executeCommand("workbench.action.files.save") : document.save()),
      undo: () => commands.executeCommand("undo"),
      redo: () => commands.executeCommand("redo"),
      completeMerge: () => this.completeMerge(document),
      compareAgain: () => document.load(),
      cancel: () => document.cancel(),
    };
    return table[command]();
  }
}

/** A backup that is gone or damaged costs the decisions, but the comparison still opens. */
async function readBackup(uri: Uri): Promise<SavedDecisions | undefined> {
  try {
    return (JSON.parse(Buffer.from(await workspace.fs.readFile(uri)).toString()) as SavedDecisions | null) ?? undefined;
  } catch {
    void window.showWarningMessage("The unsaved decisions of a model comparison could not be read back.");
    return undefined;
  }
}
