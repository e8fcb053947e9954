// Watches the git repositories: offers to resolve the models where git stops, and once to set git up.
import {
  CodeLens,
  commands,
  EventEmitter,
  extensions,
  languages,
  Range,
  Uri,
  window,
  workspace,
  type CodeLensProvider,
  type Disposable,
  type Event,
  type Memento,
  type TextDocument,
} from "vscode";
import type { RepositoryState } from "../../server/src/protocol";
import type { GitDrivers } from "./git";
import { reportingErrors } from "./messages";
import { MODEL_LANGUAGES, type Server } from "./server";

/** What we use of the API of VS Code's git extension. */
interface Repository {
  readonly rootUri: Uri;
  readonly state: { readonly mergeChanges: readonly { readonly uri: Uri }[]; readonly onDidChange: Event<void> };
}

interface GitExtension {
  readonly enabled: boolean;
  getAPI(version: 1): { readonly repositories: readonly Repository[]; readonly onDidOpenRepository: Event<Repository> };
}

export class Repositories implements CodeLensProvider, Disposable {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  private readonly states = new Map<string, RepositoryState>();
  private readonly listeners: Disposable[] = [languages.registerCodeLensProvider({ scheme: "file" }, this)];

  constructor(
    private readonly server: Server,
    private readonly drivers: GitDrivers,
    private readonly memory: Memento,
  ) {}

  async start(): Promise<void> {
    if (!workspace.isTrusted)
      return void this.listeners.push(workspace.onDidGrantWorkspaceTrust(() => reportingErrors(() => this.start())));
    const git = await extensions.getExtension<GitExtension>("vscode.git")?.activate();
    if (!git?.enabled) return;
    const api = git.getAPI(1);
    for (const repository of api.repositories) this.watch(repository);
    this.listeners.push(api.onDidOpenRepository((repository) => this.watch(repository)));
  }

  /** The top of a repository in which models conflict. */
  get stopped(): string | undefined {
    return [...this.states.values()].find(({ stoppedIn, conflictedModels }) => stoppedIn && conflictedModels.length)
      ?.top;
  }

  provideCodeLenses(document: TextDocument): CodeLens[] {
    const { uri, languageId } = document;
    const state = [...this.states.values()].find(({ conflictedModels }) =>
      conflictedModels.some((path) => Uri.file(path).fsPath === uri.fsPath),
    );
    const line = state || languageId === MODEL_LANGUAGES[0] ? document.getText().search(/^<{7}/m) : -1;
    if (!state && line < 0) return [];
    const at = document.positionAt(Math.max(0, line));
    const lens = (title: string, command: string): CodeLens[] =>
      [...new Set([0, at.line])].map(
        (one) => new CodeLens(new Range(one, 0, one, 0), { title, command, arguments: [uri] }),
      );
    return state?.stoppedIn
      ? lens("Resolve Models", "modelmerge.resolveModels")
      : lens("Resolve with Model Merge", "modelmerge.resolve");
  }

  dispose(): void {
    for (const listener of [...this.listeners, this.changed]) listener.dispose();
  }

  private watch(repository: Repository): void {
    let seen: string | undefined;
    const look = (): void => {
      const unmerged = repository.state.mergeChanges.map(({ uri }) => uri.path).join("\n");
      // A repository that git cannot tell us about gets no offers.
      if (unmerged !== seen) this.update(repository.rootUri.fsPath).catch(() => undefined);
      seen = unmerged;
    };
    this.listeners.push(repository.state.onDidChange(look));
    look();
  }

  private async update(folder: string): Promise<void> {
    const state = await this.server.repository(folder);
    const wasStopped = Boolean(this.states.get(folder)?.conflictedModels.length);
    this.states.set(folder, state);
    this.changed.fire();
    const models = [...this.states.values()].flatMap(({ conflictedModels }) =>
      conflictedModels.flatMap((path) => [Uri.file(path).fsPath, Uri.file(path).path]),
    );
    await commands.executeCommand("setContext", "modelmerge.conflictedModels", models);
    await commands.executeCommand("setContext", "modelmerge.hasConflictedModels", models.length > 0);
    await commands.executeCommand("setContext", "modelmerge.isStopped", this.stopped !== undefined);
    if (state.stoppedIn && state.conflictedModels.length) {
      if (
        !wasStopped &&
        (await window.showWarningMessage(`The ${state.stoppedIn} has conflicts in models.`, "Resolve Models"))
      )
        await commands.executeCommand("modelmerge.resolveModels", Uri.file(state.top));
    } else if (state.lacksDrivers && !this.memory.get(`offered ${folder}`)) {
      await this.memory.update(`offered ${folder}`, true);
      if (
        await window.showInformationMessage(
          "Git merges this repository's models line by line, which can break them.",
          "Set Up Git",
        )
      )
        await reportingErrors(() => this.drivers.runIn(folder, "install"));
    }
  }
}
