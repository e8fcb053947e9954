import { Uri, window, type SourceControlResourceState } from "vscode";
import type { ActivityView } from "./activity";
import type { ComparisonDocument } from "./document";
import type { ComparisonEditor } from "./editor";
import type { GitDrivers } from "./git";
import { activeFile, pathOf, pickAmong, pickFile } from "./pick";

export interface Context {
  readonly editor: ComparisonEditor;
  readonly drivers: GitDrivers;
  readonly activity: ActivityView;
}

/** The Explorer passes the clicked file and the selection, Source Control a resource, a quick fix a URI as text, and the palette nothing. */
export type Target = Uri | SourceControlResourceState | string | undefined;
type Command = (context: Context, target: Target, selection: unknown) => unknown;

export const COMMANDS: Readonly<Record<string, Command>> = {
  compareSelected: compare,
  compareWith: compare,
  swapSides: onActive(async ({ editor }, document) => {
    const { subject } = document;
    if (subject.kind !== "files") throw new Error("The sides of a conflict cannot be swapped.");
    if (await editor.close(document)) await editor.open({ ...subject, ours: subject.theirs, theirs: subject.ours });
  }),
  acceptAll: onActive(({ editor }, document) => editor.act(document, { kind: "accept", selection: "all" })),
  rejectAll: onActive(({ editor }, document) => editor.act(document, { kind: "reject", selection: "all" })),
  compareAgain: onActive((_, document) => document.load()),
  // VS Code's own Save As opens no dialog for a document that is not a file.
  saveAs: onActive(async (_, document) => {
    const { state } = document;
    const file =
      state.phase === "ready"
        ? await window.showSaveDialog({ title: "Save Result As", defaultUri: Uri.file(state.summary.target) })
        : undefined;
    if (file) await document.save({ path: pathOf(file) });
  }),
  completeMerge: onActive(({ editor }, document) => editor.completeMerge(document)),
  mergeFiles,
  resolve: async ({ editor }, target) => {
    const file = uriOf(target) ?? activeFile() ?? (await pickFile("The file with the conflict", undefined));
    if (file) await editor.open({ kind: "conflict", path: pathOf(file) });
  },
  checkWorkspace: ({ activity }) => activity.checkWorkspace(),
  rebuildProject: ({ activity }) => activity.restart("rebuild"),
  restartProject: ({ activity }) => activity.restart("restart"),
  showOperations: ({ activity }) => activity.showOperations(),
  installGitDrivers: ({ drivers }) => drivers.run("install"),
  uninstallGitDrivers: ({ drivers }) => drivers.run("uninstall"),
};

async function compare({ editor }: Context, target: Target, selection: unknown): Promise<void> {
  const selected = urisIn(selection);
  const old =
    selected[0] ?? uriOf(target) ?? activeFile() ?? (await pickFile("The old model, which Save writes to", undefined));
  const now = old && (selected[1] ?? (await pickFile("The new model to compare it with", old, [old])));
  if (old && now) await editor.open({ kind: "files", ours: pathOf(old), theirs: pathOf(now) });
}

async function mergeFiles({ editor }: Context, _: Target, selection: unknown): Promise<void> {
  const selected = urisIn(selection);
  const chosen: Uri[] = [];
  for (const title of ["Base: the common ancestor", "Ours: Save writes the result to this file", "Theirs"]) {
    const left = selected.filter((uri) => !chosen.includes(uri));
    const file = await (selected.length >= 3
      ? left.length === 1
        ? left[0]
        : pickAmong(title, left)
      : pickFile(title, chosen[0] ?? activeFile(), chosen));
    if (!file) return;
    chosen.push(file);
  }
  const [base, ours = "", theirs = ""] = chosen.map(pathOf);
  await editor.open({ kind: "files", base, ours, theirs });
}

function onActive(action: (context: Context, document: ComparisonDocument) => unknown): Command {
  return (context) => {
    const document = context.editor.active;
    if (!document) throw new Error("No model comparison is in front.");
    return action(context, document);
  };
}

function uriOf(target: Target): Uri | undefined {
  if (typeof target === "string") return Uri.parse(target);
  return target instanceof Uri ? target : target?.resourceUri;
}

function urisIn(selection: unknown): Uri[] {
  return Array.isArray(selection) ? selection.filter((item) => item instanceof Uri) : [];
}
