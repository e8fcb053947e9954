// The files around a model at a revision. Git is only asked once a sentence needs a name from one.
import { join, relative } from "node:path";
import { lazily } from "../base/collections";
import { attempt } from "../base/errors";
import { withSlashes } from "../files/disk";
import type { Surroundings } from "../files/snapshot";
import { gitLine, tryGit } from "./run";
import { storedSnapshot } from "./stored";
import { inRepository } from "./work-tree";

export function aroundAt(folder: string, revisionOf: () => string | undefined): Surroundings {
  const stored = lazily(() =>
    attempt(() => {
      const revision = revisionOf();
      return revision === undefined ? undefined : storedSnapshot(inRepository(folder).top, revision, "");
    }),
  );
  return {
    read: (file) =>
      attempt(() =>
        stored()
          ?.entries.get(withSlashes(relative(stored()?.folder ?? "", file)))
          ?.read(),
      ),
    paths: () => [...(stored()?.entries.keys() ?? [])].map((key) => join(stored()?.folder ?? "", key)),
  };
}

/** A diff driver is told a file's hash, but not its commit. This takes the newest one that gave the file that content. */
export function aroundBlob(path: string, blobOf: () => string): Surroundings {
  return aroundAt(".", () => {
    const blob = blobOf();
    if (!/^[\da-f]+$/.test(blob) || /^0+$/.test(blob)) return undefined;
    const log = ["log", "--all", "--max-count=4", "--format=%H", "--no-patch", "--no-show-signature"];
    const commits = gitLine(".", [...log, `--find-object=${blob}`, "--", `:(literal)${path}`]).split("\n");
    const blobIn = (commit: string): string =>
      tryGit(".", ["rev-parse", `${commit}:${path}`])
        .output.toString()
        .trim();
    return commits.find((commit) => blobIn(commit) === blob);
  });
}
