// The problems that models had at a revision, so that only new ones need be shown.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { checkPaths, type CheckOptions } from "../analysis/batch";
import type { KnownProblem } from "../analysis/known-problems";
import { attempt } from "../base/errors";
import { baseName } from "../base/paths";
import { isFile, onFile, readIfPresent } from "../files/disk";
import { placeOf } from "../files/journal";
import { mayBeModel } from "../files/models/documents";
import { findRules, RULES_FILE } from "../files/models/knowledge";
import { inScratchFolder } from "./run";
import { storedSnapshot } from "./stored";
import { inRepository } from "./work-tree";

/** They are found by today's rules, so that a new rule makes no old model seem worse. Files are named by their paths of today. */
export function problemsAt(revision: string, paths: readonly string[], options: CheckOptions = {}): KnownProblem[] {
  const { top } = inRepository(paths[0] ?? ".");
  const snapshot = storedSnapshot(top, revision);
  const { rules } = findRules(options.rules, [top]);
  const all = [...snapshot.entries].flatMap(([path, { mode }]) => (mode === "link" ? [] : [path]));
  const read = new Set(all.filter((path) => mayBeModel(path, rules)));
  snapshot.prefetch?.([...read]);
  return inScratchFolder((scratch) => {
    const root = join(scratch, baseName(top));
    const put = (path: string, bytes: Uint8Array | string): void =>
      onFile(path, "written", () => {
        mkdirSync(dirname(placeOf(root, path)), { recursive: true });
        writeFileSync(placeOf(root, path), bytes);
      });
    // Of the other files, checks only ask whether they are there.
    for (const path of all) put(path, (read.has(path) && attempt(() => snapshot.entries.get(path)?.read())) || "");
    for (const folder of new Set([".", ...all.map((path) => dirname(path))])) {
      const now = readIfPresent(join(top, folder, RULES_FILE));
      if (now) put(folder === "." ? RULES_FILE : `${folder}/${RULES_FILE}`, now);
    }
    const inside = paths.map((path) => inRepository(path).within);
    const isThere = (within: string): boolean => all.some((path) => `${path}/`.startsWith(within && `${within}/`));
    const then = inside.filter(isThere).map((within) => join(root, within));
    return (then.length ? checkPaths(then, { ...options, cache: undefined }).problems : []).map(
      ({ file, check, message }) => {
        const path = join(top, relative(root, file));
        return { file: isFile(path) ? path : undefined, check, message };
      },
    );
  });
}
