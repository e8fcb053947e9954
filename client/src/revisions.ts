import { QuickPickItemKind, window, workspace, type QuickPickItem } from "vscode";
import { shortRevision } from "../../server/src/protocol";
import { asPlainLabel } from "./messages";
import type { Server } from "./server";

type Item = QuickPickItem & { revision?: string };

const HEADINGS = { branch: "branches", tag: "tags", commit: "commits" };

/** Asks for a branch, a tag or a commit of the repository that a path is in. Any other revision can be typed. */
export async function pickRevision(server: Server, path: string, title: string): Promise<string | undefined> {
  if (!workspace.isTrusted) throw new Error("Comparing with a revision needs a trusted workspace.");
  const choices = await server.revisions(path);
  const items: Item[] = [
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
  ];
  const picker = window.createQuickPick<Item>();
  Object.assign(picker, {
    title,
    items,
    matchOnDescription: true,
    placeholder: "Pick one, or type any revision, such as HEAD~3",
  });
  picker.onDidChangeValue((value) => {
    const revision = value.trim();
    const isListed = revision === "" || items.some((item) => item.revision === revision);
    // Text such as HEAD~3 is surely a revision. A word may be the start of a listed one, which then comes first.
    const typed = { revision, label: asPlainLabel(revision), description: "as typed", alwaysShow: true };
    picker.items = isListed ? items : /[~^@]/.test(revision) ? [typed] : [...items, typed];
  });
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      // After fast typing, the selected item may be that of an earlier text, or none.
      const [selected, typed] = [picker.selectedItems[0], picker.value.trim()];
      resolve(selected && items.includes(selected) && !/[~^@]/.test(typed) ? selected.revision : typed || undefined);
      picker.hide();
    });
    picker.onDidHide(() => (resolve(undefined), picker.dispose()));
    picker.show();
  });
}
