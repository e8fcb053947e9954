import { commands, ProgressLocation, StatusBarAlignment, window, type Disposable } from "vscode";
import type { Activity, Control } from "../../server/src/protocol";
import { asPlainText } from "./messages";
import type { Server } from "./server";

/** Shorter work comes and goes without a notification. */
const PROGRESS_DELAY_MS = 2000;

interface Work {
  readonly key: string;
  readonly label: string;
  readonly description: string;
  readonly cancel: Control;
}

/** Shows what the server is doing: in the status bar, and as progress that can be cancelled. */
export class ActivityView implements Disposable {
  private readonly item = window.createStatusBarItem("modelmerge.activity", StatusBarAlignment.Left);
  private readonly shown = new Map<string, () => void>();
  private activity: Activity = { projects: [], operations: [] };

  constructor(private readonly server: Server) {
    this.item.name = "Model Merge";
    this.item.command = "modelmerge.showOperations";
    server.onActivity((activity) => this.update(activity));
  }

  async checkWorkspace(): Promise<void> {
    const counts = (await this.server.control({ kind: "check" })) ?? {};
    const parts = Object.entries(counts).map(([severity, count]) => `${count} ${severity}${count === 1 ? "" : "s"}`);
    if (parts.length) await commands.executeCommand("workbench.actions.view.problems");
    void window.showInformationMessage(
      parts.length ? `The models have ${parts.join(", ")}.` : "The models have no problems.",
    );
  }

  async restart(kind: "restart" | "rebuild"): Promise<void> {
    const items = this.activity.projects.map(({ id, name, state }) => ({
      label: name,
      description: id,
      detail: state,
    }));
    if (items.length === 0) throw new Error("Open a folder first: there is no project.");
    const picked =
      items.length === 1 ? items[0] : await window.showQuickPick(items, { title: `The project to ${kind}` });
    if (picked) await this.server.control({ kind, project: picked.description });
  }

  async showOperations(): Promise<void> {
    const work = this.work();
    if (work.length === 0) return void window.showInformationMessage("Model Merge is idle.");
    const picked = await window.showQuickPick(work, {
      title: "Model Merge operations",
      placeHolder: "Pick one to cancel it",
    });
    if (picked) await this.server.control(picked.cancel);
  }

  dispose(): void {
    this.item.dispose();
    for (const end of this.shown.values()) end();
  }

  private work(): Work[] {
    const { operations, projects } = this.activity;
    return [
      ...operations.map(({ id, name, kind, state }): Work => ({
        key: `${id}`,
        label: name,
        description: `${kind}, ${state}`,
        cancel: { kind: "cancel", operation: id },
      })),
      ...projects.flatMap(({ id, name, stage }): Work[] =>
        stage
          ? [{ key: id, label: `Check ${name}`, description: stage, cancel: { kind: "cancelJobs", project: id } }]
          : [],
      ),
    ];
  }

  private update(activity: Activity): void {
    this.activity = activity;
    const work = this.work();
    this.item.text = `$(${work.length ? "sync~spin" : "check"}) Models`;
    this.item.tooltip =
      work.map(({ label, description }) => `${label} (${description})`).join("\n") || "Model Merge is idle";
    this.item.show();
    for (const [key, end] of this.shown) if (!work.some((one) => one.key === key)) end();
    for (const one of work) if (!this.shown.has(one.key)) this.follow(one);
  }

  private follow({ key, label, cancel }: Work): void {
    const ended = new Promise<void>((resolve) => {
      this.shown.set(key, () => {
        clearTimeout(timer);
        this.shown.delete(key);
        resolve();
      });
    });
    const options = { location: ProgressLocation.Notification, title: asPlainText(label), cancellable: true };
    const show = (): unknown =>
      window.withProgress(options, (_, token) => {
        token.onCancellationRequested(() => this.server.control(cancel));
        return ended;
      });
    const timer = setTimeout(show, PROGRESS_DELAY_MS);
  }
}
