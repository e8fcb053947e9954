import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { QuickPickItemKind, window, workspace, type QuickPickItem } from "vscode";
import { shortRevision } from "../../server/src/protocol";
import { asPlainLabel } from "./messages";

const MAX_COMMITS = 30;

/** Asks for a branch, a tag or a commit of the repository that a path is in. Any other revision can be typed. */
export async function pickRevision(path: string, title: string): Promise<string | undefined> {
  if (!workspace.isTrusted) throw new Error("Comparing with a revision needs a trusted workspace.");
  const cwd = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? path : dirname(path);
  const list = async (heading: string, ...args: string[]): Promise<(QuickPickItem & { revision?: string })[]> => {
    const { stdout } = await promisify(execFile)("git", args, { cwd, maxBuffer: Infinity }).catch(
      (error: { stderr?: string }) => {
        throw new Error(error.stderr?.trim().replace(/^fatal: /, "") || "Git could not be run.");
      },
    );
    const items = stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => {
        const [revision = "", ...subject] = line.split(" ");
        return { revision, label: asPlainLabel(shortRevision(revision)), description: asPlainLabel(subject.join(" ")) };
      });
    return [{ label: heading, kind: QuickPickItemKind.Separator }, ...items];
  };
  const refs = (heading: string, ...places: string[]): ReturnType<typeof list> =>
    list(heading, "for-each-ref", "--sort=-creatordate", "--format=%(refname:short) %(subject)", ...places);
  const items = [
    ...(await refs("branches", "refs/heads", "refs/remotes")),
    ...(await refs("tags", "refs/tags")),
    ...(await list(
      "commits",
      "--literal-pathspecs",
      "log",
      `--max-count=${MAX_COMMITS}`,
      "--no-show-signature",
      "--format=%H %s",
      "--",
      path,
    )),
    { label: "$(edit) Another Revision…", alwaysShow: true },
  ];
  const picked = await window.showQuickPick(items, { title, matchOnDescription: true });
  return (
    picked && (picked.revision ?? (await window.showInputBox({ title, placeHolder: "Such as HEAD~3" })) ?? undefined)
  );
}
