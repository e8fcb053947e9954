import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import { CancellationError, CancellationTokenSource, commands, EventEmitter, window, workspace } from "vscode";
import type { CustomDocument, Uri } from "vscode";
import { ResponseError } from "vscode-languageclient/node";
import { UNKNOWN_COMPARISON } from "../../server/src/protocol";
import type {
  Action,
  Params,
  RequestName,
  Result,
  SavedDecisions,
  SaveParams,
  Status,
  Subject,
  ViewState,
} from "../../server/src/protocol";
import type { Server } from "./server";
import { settingsOf, subjectOf, unsavedOf } from "./subject";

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
    return this.status?.decisions ?? this.backup;
  }

  get isDirty(): boolean {
    return this.status !== undefined && !areSame(this.status.decisions, this.saved);
  }

  get state(): ViewState {
    if (this.failure !== undefined) return { phase: "failed", message: this.failure };
    if (!this.status || this.loading) return { phase: "loading" };
    return { phase: "ready", summary: this.status.summary, notice: this.notice, dirty: this.isDirty };
  }

  /** Compares the files as they are now. Decisions stay if the comparison is still the same. */
  load(): Promise<void> {
    return this.inTurn(() => this.open());
  }

  cancel(): void {
    this.loading?.cancel();
  }

  ask<Name extends RequestName>(name: Name, params: Params<Name>): Promise<Result<Name>> {
    return this.inTurn(() => this.request(name, params));
  }

  /** Undefined if the action decided nothing new. */
  act(action: Action): Promise<Edit | undefined> {
    return this.inTurn(async () => {
      const before = this.decisions;
      const { decisions } = this.show(await this.request("act", { action }));
      if (!before || areSame(before, decisions)) return undefined;
      return { undo: () => this.restore(before), redo: () => this.restore(decisions) };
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
        const result = await this.request("save", { ...params, confirmed, unsaved: unsavedOf(this.subject) });
        if (result.status === "changed") {
          this.notice = `${basename(result.path)} has changed since it was compared, so nothing was saved.`;
          this.changed.fire(this.state);
          throw new Error(this.notice);
        }
        if (result.status === "saved") return this.afterSave(result.path);
        const verb = params.complete ? "Complete Merge" : "Save";
        const options = { modal: true, detail: result.questions.join("\n") };
        if (!(await window.showWarningMessage(`${verb} anyway?`, options, verb))) throw new CancellationError();
        confirmed = result.questions;
      }
    });
  }

  dispose(): void {
    this.cancel();
    this.server.close(this.id);
    this.changed.dispose();
  }

  private async afterSave(path: string): Promise<void> {
    if (path !== this.status?.summary.target) return;
    this.saved = this.status.decisions;
    this.notice = undefined;
    this.changed.fire(this.state);
    // The editor's unsaved text went into the result, and saving it later would undo the merge.
    const stale = workspace.textDocuments.find(
      ({ isDirty, uri }) => isDirty && uri.scheme === "file" && uri.fsPath === path,
    );
    if (!stale) return;
    await window.showTextDocument(stale);
    await commands.executeCommand("workbench.action.files.revert");
    await commands.executeCommand("vscode.open", this.uri);
  }

  private async open(): Promise<void> {
    const { subject, server, id } = this;
    const kept = this.isDirty || this.backup ? this.decisions : undefined;
    this.loading = new CancellationTokenSource();
    this.failure = this.notice = undefined;
    this.changed.fire(this.state);
    try {
      const params = { subject, settings: settingsOf(subject), unsaved: unsavedOf(subject) };
      this.status = await server.request(id, "open", params, this.loading.token);
      this.saved = this.status.decisions;
      if (kept) this.status = await server.request(id, "restore", { decisions: kept });
      if (kept && !areSame(kept, this.status.decisions))
        this.notice = "The files have changed, so your earlier decisions no longer apply.";
      this.backup = undefined;
    } catch (error) {
      this.failure = error instanceof Error ? error.message : String(error);
    }
    this.loading = undefined;
    this.changed.fire(this.state);
  }

  private restore(decisions: SavedDecisions): Promise<void> {
    return this.inTurn(async () => void this.show(await this.request("restore", { decisions })));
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
