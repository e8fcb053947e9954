import { createHash } from "node:crypto";
import { Uri, window, workspace, type CustomDocumentBackup } from "vscode";
import type { SavedDecisions } from "../../server/src/protocol";

/**
 * Keeps unsaved decisions over a reload. Just after an edit, VS Code may restore a dirty tab without naming its backup,
 * so each comparison's latest is also kept under a name that its URI gives.
 */
export class Backups {
  private readonly latest = new Map<string, CustomDocumentBackup>();

  constructor(private readonly folder: Uri) {}

  async write(uri: Uri, destination: Uri, decisions: SavedDecisions | undefined): Promise<CustomDocumentBackup> {
    const copy = this.copyOf(uri);
    const remove = (file: Uri): void => void workspace.fs.delete(file).then(undefined, () => undefined);
    const backup: CustomDocumentBackup = {
      id: destination.toString(),
      delete: () => {
        remove(destination);
        if (this.latest.get(copy.path) === backup && this.latest.delete(copy.path)) remove(copy);
      },
    };
    this.latest.set(copy.path, backup);
    const bytes = Buffer.from(JSON.stringify(decisions ?? null));
    await Promise.all([destination, copy].map(async (file) => workspace.fs.writeFile(file, bytes)));
    return backup;
  }

  /** A backup that is gone or damaged costs the decisions, but the comparison still opens. */
  async read(uri: Uri, backupId: string | undefined, isDirty: boolean): Promise<SavedDecisions | undefined> {
    if (backupId === undefined && !isDirty) return undefined;
    for (const file of [...(backupId === undefined ? [] : [Uri.parse(backupId)]), this.copyOf(uri)]) {
      try {
        return (
          (JSON.parse(Buffer.from(await workspace.fs.readFile(file)).toString()) as SavedDecisions | null) ?? undefined
        );
      } catch {
        continue;
      }
    }
    void window.showWarningMessage("The unsaved decisions of a model comparison could not be read back.");
    return undefined;
  }

  private copyOf(uri: Uri): Uri {
    return Uri.joinPath(this.folder, "backups", `${createHash("sha1").update(uri.toString()).digest("hex")}.json`);
  }
}
