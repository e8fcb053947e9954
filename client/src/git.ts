import { execFile } from "node:child_process";
import { delimiter } from "node:path";
import { window, workspace, type ExtensionContext } from "vscode";
import { CommandLineCopy } from "./command-line";

/** Tells our own programs of VS Code's `git.path`, which is one path or a list, and which no workspace can set. */
export function gitEnvironment(): Record<string, string> {
  const paths = [workspace.getConfiguration("git").get<string | string[] | null>("path") ?? []].flat();
  return paths.length ? { MODELMERGE_GIT: paths.join(delimiter) } : {};
}

/** Sets up git with a copy of the command line in the extension's storage. */
export class GitDrivers {
  private readonly copy: CommandLineCopy;

  constructor(context: ExtensionContext) {
    this.copy = new CommandLineCopy(context.asAbsolutePath("dist"), context.globalStorageUri.fsPath);
  }

  /** After an update of the extension, brings the copy up to date, if there is one. */
  async refresh(): Promise<void> {
    if (this.copy.exists) await this.copy.update();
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
        folder: this.copy.folder,
        flags: ["--global"],
      },
    ];
    const place = await window.showQuickPick(places, { title: `Where to ${verb} the git drivers` });
    if (place) await this.runIn(place.folder, verb, ...place.flags);
  }

  async runIn(folder: string, ...args: string[]): Promise<void> {
    await this.copy.update();
    const report = await new Promise<string>((resolve, reject) => {
      const options = { cwd: folder, env: { ...process.env, ...gitEnvironment(), ELECTRON_RUN_AS_NODE: "1" } };
      execFile(process.execPath, [this.copy.script, "git", ...args], options, (error, output, trouble) => {
        if (error) reject(new Error(trouble.trim() || error.message));
        else resolve(output.trim());
      });
    });
    void window.showInformationMessage(report);
  }
}
