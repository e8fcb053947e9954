import { QuickPickItemKind, window, workspace, type QuickPickItem } from "vscode";
import { shortRevision } from "../../server/src/protocol";
import { asPlainLabel } from "./messages";
import type { Server } from "./server";

const HEADINGS = { branch: "branches", tag: "tags", commit: "commits" };

/** Asks for a branch, a tag or a commit of the repository that a path is in. Any other revision can be typed. */
export async function pickRevision(server: Server, path: string, title: string): Promise<string | undefined> {
  if (!workspace.isTrusted) throw new Error("Comparing with a revision needs a trusted workspace.");
  const choices = await server.revisions(path);
  const items: (QuickPickItem & { revision?: string })[] = [
    ...Object.entries(HEADINGS).flatMap(([kind, label]) => [
      { label, kind: QuickPickItemKind.Separator },
      ...choices
        .filter((choice) => choice.kind === kind)
        .map(({ revision, subject }) => ({
          revision,
          label: asPlainLabel(shortRevision(revision)),
          description: asPlainLabel(subject),
        })),
    ]),
    { label: "$(edit) Another Revision…", alwaysShow: true },
  ];
  const picked = await window.showQuickPick(items, { title, matchOnDescription: true });
  return (
    picked && (picked.revision ?? (await window.showInputBox({ title, placeHolder: "Such as HEAD~3" })) ?? undefined)
  );
}
