import {
  commands,
  EventEmitter,
  TabInputCustom,
  Uri,
  window,
  workspace,
  type CustomDocumentBackup,
  type CustomDocumentBackupContext,
  type CustomDocumentEditEvent,
  type CustomDocumentOpenContext,
  type CustomEditorProvider,
  type Tab,
  type WebviewPanel,
} from "vscode";
import {
  pathsOf,
  type Action,
  type FromView,
  type Gesture,
  type Subject,
  type ToView,
  type ViewCommand,
} from "../../server/src/protocol";
import type { Backups } from "./backups";
import { ComparisonDocument } from "./document";
import { asPlainLabel, asPlainText, reportingErrors } from "./messages";
import { pageFor } from "./page";
import type { Server } from "./server";
import { SourceViewer } from "./source";
import { uriOf } from "./subject";

export const VIEW_TYPE = "modelmerge.comparison";

/** The custom editor that shows a comparison. */
export class ComparisonEditor implements CustomEditorProvider<ComparisonDocument> {
  private readonly edited = new EventEmitter<CustomDocumentEditEvent<ComparisonDocument>>();
  readonly onDidChangeCustomDocument = this.edited.event;
  private readonly shown = new Map<string, ComparisonDocument>();
  private readonly posters = new WeakMap<ComparisonDocument, (message: ToView) => void>();

  constructor(
    private readonly server: Server,
    private readonly assets: Uri,
    private readonly sources: SourceViewer,
    private readonly backups: Backups,
  ) {}

  get active(): ComparisonDocument | undefined {
    const input = window.tabGroups.activeTabGroup.activeTab?.input;
    return input instanceof TabInputCustom ? this.shown.get(input.uri.toString()) : undefined;
  }

  async open(subject: Subject): Promise<void> {
    const uri = uriOf(subject);
    const known = this.shown.get(uri.toString());
    if (known && !known.isDirty) void known.load();
    if (tabsOf(uri).length === 0) await this.backups.drop(uri);
    await commands.executeCommand("vscode.openWith", uri, VIEW_TYPE, { preview: false });
  }

  /** False if the user keeps it open to keep its decisions. */
  async close({ uri }: ComparisonDocument): Promise<boolean> {
    return window.tabGroups.close(tabsOf(uri));
  }

  async act(document: ComparisonDocument, action: Action): Promise<void> {
    const edit = await document.act(action);
    if (!edit) return;
    if (document.summary?.mode === "apply") return this.edited.fire({ document, label: "Decision", ...edit });
    if ("key" in action) return;
    // Against the working tree a decision takes effect at once, and so does its undoing.
    const save = (): unknown => reportingErrors(() => workspace.save(document.uri));
    const saving = (step: () => Promise<void>) => (): Promise<void> => step().then(() => void setTimeout(save));
    this.edited.fire({ document, label: "Revert", undo: saving(() => edit.undo()), redo: saving(() => edit.redo()) });
    await save();
  }

  gesture(document: ComparisonDocument, gesture: Gesture): void {
    this.posters.get(document)?.({ type: "gesture", gesture });
  }

  async completeMerge(document: ComparisonDocument): Promise<void> {
    await document.save({ complete: true });
    // The file is written; this only tells VS Code so.
    await workspace.save(document.uri);
    await this.close(document);
  }

  async openCustomDocument(uri: Uri, { backupId }: CustomDocumentOpenContext): Promise<ComparisonDocument> {
    const isDirty = tabsOf(uri).some((tab) => tab.isDirty);
    const decisions = await this.backups.read(uri, backupId, isDirty);
    const document = new ComparisonDocument(uri, this.server, decisions);
    // VS Code takes a document without a named backup for clean, and would close it without asking.
    let isUntold = decisions !== undefined && backupId === undefined;
    document.onDidChange((state) => {
      if (state.phase !== "ready" || state.refreshing) return;
      if (!state.dirty) void this.backups.drop(uri);
      else if (isUntold && decisions) this.edited.fire({ document, label: "Decisions", ...document.editTo(decisions) });
      isUntold = false;
    });
    return document;
  }

  resolveCustomEditor(document: ComparisonDocument, panel: WebviewPanel): void {
    const { webview } = panel;
    const post = (message: ToView): void => void webview.postMessage(message);
    webview.options = { enableScripts: true, localResourceRoots: [this.assets] };
    webview.html = pageFor(webview, this.assets);
    const listeners = [
      document.onDidChange((state) => {
        post({ type: "state", state });
        this.noteContext();
      }),
      panel.onDidChangeViewState(() => this.noteContext()),
      webview.onDidReceiveMessage(
        (message: FromView) => void reportingErrors(() => this.receive(document, message, post)),
      ),
    ];
    this.shown.set(document.uri.toString(), document);
    this.posters.set(document, post);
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

  backupCustomDocument(
    document: ComparisonDocument,
    { destination }: CustomDocumentBackupContext,
  ): Promise<CustomDocumentBackup> {
    return this.backups.write(document.uri, destination, document.decisions);
  }

  private async receive(
    document: ComparisonDocument,
    message: FromView,
    post: (message: ToView) => void,
  ): Promise<unknown> {
    switch (message.type) {
      case "ready":
        return post({ type: "state", state: document.state });
      case "focus":
        return commands.executeCommand("setContext", "modelmerge.rowsHaveFocus", message.inRows);
      case "source":
        return this.sources.show(await document.ask("source", { key: message.key, version: message.version }));
      case "pickMatch":
        return this.pickMatch(document, message.key);
      case "act":
        // The view has shown the decision already, and must take it back if it fails.
        return this.act(document, message.action).catch((error: unknown) => {
          post({ type: "state", state: document.state });
          throw error;
        });
      case "command":
        return this.run(document, message.command);
      case "request": {
        const answer = await document.ask(message.name, message.params).then(
          (result) => ({ result }),
          (error: Error) => ({ error: error.message }),
        );
        return post({ type: "response", number: message.number, ...answer });
      }
    }
  }

  private async pickMatch(document: ComparisonDocument, key: string): Promise<void> {
    const items = (await document.ask("candidates", { key })).map((one) => ({
      other: one.key,
      label: asPlainLabel(one.label || one.type),
      description: asPlainLabel(`${one.type} ${one.path}`),
    }));
    if (items.length === 0)
      return void window.showInformationMessage("The other side has no element without a partner.");
    const picked = await window.showQuickPick(items, { title: "Which element is the same?", matchOnDescription: true });
    if (picked) await this.act(document, { kind: "match", key, other: picked.other });
  }

  /** Menus and keybindings offer only what the comparison in front can do. */
  private noteContext(): void {
    const { active } = this;
    void commands.executeCommand("setContext", "modelmerge.mode", active?.summary?.mode);
    void commands.executeCommand("setContext", "modelmerge.subject", active?.subject.kind);
  }

  private run(document: ComparisonDocument, command: ViewCommand): unknown {
    const table: Record<ViewCommand, () => unknown> = {
      save: () => (document.isDirty ? commands.executeCommand("workbench.action.files.save") : document.save()),
      undo: () => commands.executeCommand("undo"),
      redo: () => commands.executeCommand("redo"),
      completeMerge: () => this.completeMerge(document),
      compareAgain: () => document.load(),
      cancel: () => document.cancel(),
      compareWith: () => commands.executeCommand("modelmerge.compareWith", Uri.file(pathsOf(document.subject)[0])),
      saveRules: async () => {
        const path = workspace.asRelativePath(await document.saveRules());
        void window.showInformationMessage(asPlainText(`The rule is saved in ${path}.`));
      },
    };
    return table[command]();
  }
}

function tabsOf(uri: Uri): Tab[] {
  const tabs = window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.filter(({ input }) => input instanceof TabInputCustom && input.uri.toString() === uri.toString());
}
