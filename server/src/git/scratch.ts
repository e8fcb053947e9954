// A work tree and an index of our own, in which git filters files by other attributes than the user's checkout has.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onFile } from "../files/disk";
import type { Entry } from "../files/entry";
import { placeOf } from "../files/journal";
import { raw } from "../files/names";
import { gitLine, inScratchFolder } from "./run";

export interface ScratchTree {
  readonly folder: string;
  /** What makes git use them. */
  readonly env: NodeJS.ProcessEnv;
  put(path: string, entry: Entry): void;
}

/** Before any command that uses the index. Such settings are about the user's own work tree. */
export const PLAIN_INDEX = [
  "core.sparseCheckout=false",
  "core.splitIndex=false",
  "core.fsmonitor=",
  "core.longpaths=true",
].flatMap((setting) => ["-c", setting]);

export function inScratchTree<Result>(repository: string, action: (tree: ScratchTree) => Result): Result {
  const GIT_DIR = gitLine(repository, ["rev-parse", "--absolute-git-dir"]);
  return inScratchFolder((scratch) => {
    const folder = join(scratch, "tree");
    mkdirSync(folder);
    const put = (path: string, entry: Entry): void =>
      onFile(path, "written", () => {
        const place = placeOf(folder, path);
        mkdirSync(raw(dirname(place)), { recursive: true });
        writeFileSync(raw(place), entry.read(), { mode: entry.mode === "executable" ? 0o700 : 0o600 });
      });
    return action({ folder, env: { GIT_DIR, GIT_WORK_TREE: folder, GIT_INDEX_FILE: join(scratch, "index") }, put });
  });
}
