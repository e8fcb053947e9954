// What we keep for a user outside of any project, where no repository can bring it along and no sync can delete it.
import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { join } from "node:path";

export function stateHome(): string {
  return join(
    process.env.XDG_STATE_HOME || process.env.LOCALAPPDATA || join(homedir(), ".local", "state"),
    "modelmerge",
  );
}

export function fileNameFor(key: unknown): string {
  return createHash("sha256").update(JSON.stringify(key)).digest("hex");
}
