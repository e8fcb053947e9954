import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FileChange } from "../workspace/transaction";
import { GIT_MODES } from "./revisions";
import { git, gitLine } from "./run";

/** Makes a commit on top of another, with an index of its own: no work tree, index or branch is touched. */
export function commitChanges(
  repository: string,
  parent: string,
  changes: readonly FileChange[],
  message: string,
): string {
  const scratch = mkdtempSync(join(tmpdir(), "modelmerge-"));
  try {
    const env = { GIT_INDEX_FILE: join(scratch, "index") };
    const written = changes.flatMap(({ after }, at) =>
      after ? [(writeFileSync(join(scratch, `${at}`), after.read()), join(scratch, `${at}`))] : [],
    );
    const ids = gitLine(repository, ["hash-object", "-w", "--no-filters", "--stdin-paths"], written.join("\n"))
      .split("\n")
      .reverse();
    const none = "0".repeat(parent.length);
    const lines = changes.map(
      ({ path, after }) => `${after ? `${GIT_MODES[after.mode]} ${ids.pop() ?? ""}` : `0 ${none}`}\t${path}\0`,
    );
    git(repository, ["read-tree", parent], undefined, env);
    git(repository, ["update-index", "-z", "--index-info"], lines.join(""), env);
    const tree = gitLine(repository, ["write-tree"], undefined, env);
    return gitLine(repository, ["commit-tree", "-p", parent, tree], message);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
