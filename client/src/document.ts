import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import {
  CancellationError,
  CancellationTokenSource,
  commands,
  EventEmitter,
  Uri,
  window,
  workspace,
  type CustomDocument,
  type Disposable,
} from "vscode";
import { ResponseError } from "vscode-languageclient/node";
import {
  pathsOf,
  UNKNOWN_COMPARISON,
  type Action,
  type Params,
  type RequestName,
  type Result,
  type SavedDecisions,
  type SaveParams,
  type Status,
  type Subject,
  type Summary,
  type ViewState,
} from "../../server/src/protocol";
import { asPlainText } from "./messages";
import type { Server } from "./server";
import { placesOf, settingsOf, subjectOf, unsavedIn } from "./subject";
import { watchPlaces } from "./watch";

/** The view gets its rows first. */
const KEYS_DELAY_MS = 300;

export interface Edit {
  undo(): Promise<void>;
  redo(): Promise<void>;
}

/** A comparison as VS Code sees it. It keeps a copy of the decisions, for undo, backups and a server that restarts. */
export class ComparisonDocument implements CustomDocument {
  readonly subject: Subject;
  private readonly changed = new EventEmitter<ViewState>();
  readonly onDidChange = this.changed.event;
  private readonly id = randomUUID();
  private status: Status | undefined;
  private saved: SavedDecisions | undefined;
  private failure: string | undefined;
  private notice: string | undefined;
  private loading: CancellationTokenSource | undefined;
  /** The keys of the differences, by the fingerprint of each comparison that decisions were made in. */
  private readonly keys = new Map<string, string>();
  private watcher: Disposable | undefined;
  private isDisposed = false;
  /** Each step starts from the decisions that the one before left. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly uri: Uri,
    private readonly server: Server,
    /** Decisions from before a reload of the window, until they are restored. */
    private backup?: SavedDecisions,
  ) {
    this.subject = subjectOf(uri);
  }

  get decisions(): SavedDecisions | undefined {
    return this.backup ?? (this.status && this.withKeys(this.status.decisions));
  }

  get summary(): Summary | undefined {
    return this.status?.summary;
  }

  get isDirty(): boolean {
    return this.status !== undefined && !areSame(this.status.decisions, this.saved);
  }

  get state(): ViewState {
    if (this.failure !== undefined) return { phase: "failed", message: this.failure };
    if (!this.status) return { phase: "loading" };
    return {
      phase: "ready",
      summary: this.status.summary,
      notice: this.notice,
      dirty: this.isDirty,
      refreshing: this.loading !== undefined,
    };
  }

  /** Compares the files as they are now, and keeps the decisions that still apply. */
  load(): Promise<void> {
    return this.inTurn(() => this.open());
  }

  /** Compares again if an input has changed. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const params = { unsaved: unsavedIn(placesOf(this.subject)) };
      if (this.failure !== undefined || (await this.server.request(this.id, "stale", params).catch(() => true)))
        await this.open();
    });
  }

  cancel(): void {
    this.loading?.cancel();
  }

  ask<Name extends RequestName>(name: Name, params: Params<Name>): Promise<Result<Name>> {
    // A request that waited for a comparison that was cancelled must not start it again.
    return this.inTurn(() =>
      this.failure === undefined ? this.request(name, params) : Promise.reject(new Error(this.failure)),
    );
  }

  /** Undefined if the action decided nothing new. */
  act(action: Action): Promise<Edit | undefined> {
    // A click was meant for the rows that were shown, and a refresh that comes first gives their keys other meanings.
    const seen = this.status?.decisions.fingerprint;
    return this.inTurn(async () => {
      const before = this.status?.decisions;
      if (!before || before.fingerprint !== seen) return undefined;
      if ("key" in action) await this.learnKeys();
      const { decisions } = this.show(await this.request("act", { action }));
      if (areSame(before, decisions)) return undefined;
      setTimeout(() => void this.inTurn(() => this.learnKeys()), KEYS_DELAY_MS);
      return { undo: () => this.restore(before), redo: () => this.restore(decisions) };
    });
  }

  /** The step from the saved state to some decisions. */
  editTo(decisions: SavedDecisions): Edit {
    return { undo: () => this.revert(), redo: () => this.restore(decisions) };
  }

  saveRules(): Promise<string> {
    return this.inTurn(async () => {
      const path = await this.request("saveRules", {
        folder: workspace.getWorkspaceFolder(Uri.file(pathsOf(this.subject)[0]))?.uri.fsPath,
      });
      if (this.status) this.show(await this.request("restore", { decisions: this.status.decisions }));
      return path;
    });
  }

  async revert(): Promise<void> {
    this.backup = undefined;
    if (this.saved && this.status) await this.restore(this.saved);
  }

  /** Throws, with nothing written, if a file has changed or the user declines. */
  save(params: Pick<SaveParams, "path" | "complete"> = {}): Promise<void> {
    return this.inTurn(async () => {
      let confirmed: readonly string[] = [];
      for (;;) {
        const result = await this.request("save", { ...params, confirmed, unsaved: unsavedIn(placesOf(this.subject)) });
        if (result.status === "changed") {
          this.notice = `${basename(result.path)} has changed since it was compared, so nothing was saved.`;
          this.changed.fire(this.state);
          throw new Error(this.notice);
        }
        if (result.status === "saved" && result.left !== undefined && params.complete)
          void window.showInformationMessage(asPlainText(result.left));
        if (result.status === "saved") return this.afterSave(result.path, result.files ?? [result.path]);
        const verb = params.complete ? "Complete Merge" : "Save";
        const options = { modal: true, detail: result.questions.join("\n") };
        if (!(await window.showWarningMessage(`${verb} anyway?`, options, verb))) throw new CancellationError();
        confirmed = result.questions;
      }
    });
  }

  dispose(): void {
    this.isDisposed = true;
    this.watcher?.dispose();
    this.cancel();
    this.server.close(this.id);
    this.changed.dispose();
  }

  private async afterSave(path: string, files: readonly string[]): Promise<void> {
    if (path !== this.status?.summary.target) return;
    this.saved = this.status.decisions;
    this.notice = undefined;
    this.changed.fire(this.state);
    // The editor's unsaved text went into the result, and saving it later would undo the merge.
    const stale = workspace.textDocuments.filter(
      ({ isDirty, uri }) => isDirty && uri.scheme === "file" && files.includes(uri.fsPath),
    );
    for (const document of stale) {
      await window.showTextDocument(document);
      await commands.executeCommand("workbench.action.files.revert");
    }
    if (stale.length) await commands.executeCommand("vscode.open", this.uri);
  }

  private async open(): Promise<void> {
    const { subject, server, id } = this;
    if (this.isDisposed) return;
    if (this.isDirty) await this.learnKeys();
    const corrections = this.status?.decisions.corrections;
    // Until they are restored, the decisions count as a backup, so that a file that is broken for a while costs none.
    this.backup ??= this.isDirty
      ? this.decisions
      : corrections && { version: 1, fingerprint: "", states: "", typed: {}, corrections };
    this.loading = new CancellationTokenSource();
    this.failure = this.notice = undefined;
    this.changed.fire(this.state);
    try {
      const params = { subject, settings: settingsOf(subject), unsaved: unsavedIn(placesOf(subject)) };
      this.status = await server.request(id, "open", params, this.loading.token);
      this.saved = this.status.decisions;
      const kept = this.backup;
      if (kept) this.status = await server.request(id, "restore", { decisions: kept });
      if (kept?.states && kept.fingerprint !== this.status.decisions.fingerprint) {
        this.notice = `The files have changed, ${kept.keys === undefined ? "so your earlier decisions no longer apply" : "and were compared again. Your decisions that still apply are kept"}.`;
        if (kept.keys !== undefined) this.keys.set(kept.fingerprint, kept.keys);
      }
      this.backup = undefined;
      if (this.isDirty) await this.learnKeys();
    } catch (error) {
      this.failure = error instanceof Error ? error.message : String(error);
    }
    this.loading = undefined;
    this.watcher?.dispose();
    if (!this.isDisposed)
      this.watcher = watchPlaces([...placesOf(subject), ...(this.summary?.watch ?? [])], () => void this.refresh());
    this.changed.fire(this.state);
  }

  private async learnKeys(): Promise<void> {
    const fingerprint = this.status?.decisions.fingerprint;
    if (fingerprint === undefined || this.keys.has(fingerprint)) return;
    const keys = await this.server.request(this.id, "keys", {}).catch(() => undefined);
    if (keys !== undefined) this.keys.set(fingerprint, keys);
  }

  private withKeys(decisions: SavedDecisions): SavedDecisions {
    return { ...decisions, keys: this.keys.get(decisions.fingerprint) };
  }

  private restore(decisions: SavedDecisions): Promise<void> {
    return this.inTurn(
      async () => void this.show(await this.request("restore", { decisions: this.withKeys(decisions) })),
    );
  }

  private async request<Name extends RequestName>(name: Name, params: Params<Name>): Promise<Result<Name>> {
    try {
      return await this.server.request(this.id, name, params);
    } catch (error) {
      if (!(error instanceof ResponseError) || error.code !== UNKNOWN_COMPARISON) throw error;
      const before = this.decisions?.fingerprint;
      await this.open();
      // The request was meant for what the user saw, and must not be made of anything else.
      if (this.failure !== undefined || this.decisions?.fingerprint !== before) {
        throw new Error(this.failure ?? "The files have changed, and were compared again.", { cause: error });
      }
      return this.server.request(this.id, name, params);
    }
  }

  private show(status: Status): Status {
    this.status = status;
    this.changed.fire(this.state);
    return status;
  }

  private inTurn<Value>(step: () => Promise<Value>): Promise<Value> {
    const result = this.queue.then(step);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

function areSame(a: SavedDecisions, b: SavedDecisions | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
