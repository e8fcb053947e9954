import { createHash } from "node:crypto";
import { Uri, window, workspace, type CustomDocumentBackup } from "vscode";
import type { SavedDecisions } from "../../server/src/protocol";

/**
 * Keeps unsaved decisions over a reload. Just after an edit, VS Code may restore a tab without naming its backup, or
 * even saying that it is dirty. So each comparison's latest is also kept under a name that its URI gives, until it is dropped.
 */
export class Backups {
  private readonly latest = new Map<string, CustomDocumentBackup>();

  constructor(private readonly folder: Uri) {}

  async write(uri: Uri, destination: Uri, decisions: SavedDecisions | undefined): Promise<CustomDocumentBackup> {
    const copy = this.copyOf(uri);
    const backup: CustomDocumentBackup = {
      id: destination.toString(),
      delete: () => {
        void remove(destination);
        if (this.latest.get(copy.path) === backup) void this.drop(uri);
      },
    };
    this.latest.set(copy.path, backup);
    const bytes = Buffer.from(JSON.stringify(decisions ?? null));
    await Promise.all([destination, copy].map(async (file) => workspace.fs.writeFile(file, bytes)));
    return backup;
  }

  /** A backup that is gone or damaged costs the decisions, but the comparison still opens. */
  async read(uri: Uri, backupId: string | undefined, isDirty: boolean): Promise<SavedDecisions | undefined> {
    for (const file of [...(backupId === undefined ? [] : [Uri.parse(backupId)]), this.copyOf(uri)]) {
      try {
        return (
          (JSON.parse(Buffer.from(await workspace.fs.readFile(file)).toString()) as SavedDecisions | null) ?? undefined
        );
      } catch {
        continue;
      }
    }
    if (backupId !== undefined || isDirty)
      void window.showWarningMessage("The unsaved decisions of a model comparison could not be read back.");
    return undefined;
  }

  /** For a comparison that has no unsaved decisions. */
  drop(uri: Uri): Promise<void> {
    const copy = this.copyOf(uri);
    this.latest.delete(copy.path);
    return remove(copy);
  }

  private copyOf(uri: Uri): Uri {
    return Uri.joinPath(this.folder, "backups", `${createHash("sha1").update(uri.toString()).digest("hex")}.json`);
  }
}

async function remove(file: Uri): Promise<void> {
  await workspace.fs.delete(file).then(undefined, () => undefined);
}
