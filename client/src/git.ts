import { execFile } from "node:child_process";
import { copyFile, mkdir, readFile, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { window, workspace, type ExtensionContext } from "vscode";

/** Sets up git with a copy of the command line in the extension's storage, whose path no update changes. */
export class GitDrivers {
  private readonly bundled: string;
  private readonly stable: string;

  constructor(context: ExtensionContext) {
    this.bundled = context.asAbsolutePath("dist/cli.js");
    this.stable = join(context.globalStorageUri.fsPath, "modelmerge.cjs");
  }

  /** After an update of the extension, brings the copy up to date, if there is one. */
  async refresh(): Promise<void> {
    const copy = await readFile(this.stable).catch(() => undefined);
    if (copy && !copy.equals(await readFile(this.bundled))) await this.copy();
  }

  async run(verb: "install" | "uninstall"): Promise<void> {
    if (!workspace.isTrusted) throw new Error("Setting up git needs a trusted workspace.");
    const places = [
      ...(workspace.workspaceFolders ?? []).map(({ name, uri }) => ({
        label: name,
        description: "this repository",
        folder: uri.fsPath,
        flags: [],
      })),
      {
        label: "All repositories",
        description: "your global git configuration",
        folder: dirname(this.stable),
        flags: ["--global"],
      },
    ];
    const place = await window.showQuickPick(places, { title: `Where to ${verb} the git drivers` });
    if (!place) return;
    await this.copy();
    const report = await new Promise<string>((resolve, reject) => {
      const options = { cwd: place.folder, env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" } };
      execFile(process.execPath, [this.stable, "git", verb, ...place.flags], options, (error, output, trouble) => {
        if (error) reject(new Error(trouble.trim() || error.message));
        else resolve(output.trim());
      });
    });
    void window.showInformationMessage(report);
  }

  private async copy(): Promise<void> {
    // Git may be running the copy, so it is replaced in one step.
    const partial = `${this.stable}.${process.pid}`;
    await mkdir(dirname(this.stable), { recursive: true });
    await copyFile(this.bundled, partial);
    await rename(partial, this.stable);
  }
}
