// The files of a commit or of the index, as a checkout would write them: with their line ends, encoding and LFS content.
import { randomUUID } from "node:crypto";
import { lazily, present } from "../base/collections";
import { attempt, InputError, orError } from "../base/errors";
import { baseName, foldersAround } from "../base/paths";
import { entryOf, hashOf, type Entry, type Mode } from "../files/entry";
import { isReserved } from "../files/lock";
import { nameFrom } from "../files/names";
import type { Snapshot } from "../files/snapshot";
import { git, gitItems, tryGit } from "./run";
import { inScratchTree } from "./scratch";

/** Stands for the index where a revision is wanted, as in `git show :FILE`. */
export const INDEX = ":";

const ATTRIBUTES = ".gitattributes";
const MODES: Readonly<Record<string, Mode>> = { "100755": "executable", "120000": "link" };

interface Listed {
  readonly path: string;
  readonly mode: Mode;
  readonly blob: string;
}

type Git = (args: readonly string[], input?: string) => Buffer;

export function commitOf(folder: string, revision: string): string {
  const found = revision.startsWith("-")
    ? undefined
    : tryGit(folder, ["rev-parse", "--quiet", "--verify", `${revision}^{commit}`]);
  if (found?.status !== 0)
    throw new InputError(folder, found?.message || `git knows no branch, tag or commit ${revision}`);
  return found.output.toString().trim();
}

/** Reads what `ls-tree` or `ls-files --stage` lists. Of an unmerged file it takes ours, and it leaves out submodules. */
export function listedIn(items: readonly string[]): Listed[] {
  return items.flatMap((item) => {
    const [, bits = "", blob = "", path] = /^(1[02]0\d+) (?:blob )?([\da-f]+)(?: [02])?\t([^]*)/.exec(item) ?? [];
    return path === undefined ? [] : [{ path, blob, mode: MODES[bits] ?? "file" }];
  });
}

/** What several snapshots of one repository have read, so that git is asked only once for a file that they share. */
export class Contents {
  readonly files = new Map<string, Entry | InputError>();
  /** As it was last listed. */
  index: readonly Listed[] | undefined;
}

/** `within` limits the files to one, or to a folder. */
export function storedSnapshot(top: string, revision: string, within = "", shared = new Contents()): Snapshot {
  const contents = shared.files;
  const limit = within ? ["--", within, ...["", ...foldersAround(within)].map((folder) => folder + ATTRIBUTES)] : [];
  const listIndex = (): readonly Listed[] =>
    (shared.index = listedIn(gitItems(top, ["ls-files", "--stage", "-z", ...limit])));
  const treeOf = (name: string): string =>
    /^(AUTO_MERGE|[\da-f]{40}|[\da-f]{64})$/.test(name) ? name : commitOf(top, name);
  const listed =
    revision === INDEX
      ? listIndex()
      : listedIn(gitItems(top, ["ls-tree", "-r", "-z", "--full-tree", treeOf(revision), ...limit]));
  const isWithin = (path: string): boolean => !within || `${path}/`.startsWith(`${within}/`);
  const files = new Map(
    listed.filter(({ path }) => isWithin(path) && !path.split("/").some(isReserved)).map((file) => [file.path, file]),
  );
  const nameOf = (path: string): string => `${revision === INDEX ? "" : revision}:${path}`;
  const withAttributes = <Result>(action: (run: Git) => Result): Result =>
    underAttributes(top, listed, shared.index ?? listIndex(), action);

  const attributes = listed.flatMap(({ path, blob }) => (baseName(path) === ATTRIBUTES ? [path + blob] : [])).join();
  const attributesKey = attributes && hashOf(Buffer.from(attributes));
  const keyOf = ({ path, blob, mode }: Listed): string => `${attributesKey} ${blob} ${mode} ${path}`;
  const prefetch = (paths: readonly string[]): void => {
    const wanted = paths.flatMap((path) => files.get(path) ?? []).filter((file) => !contents.has(keyOf(file)));
    if (wanted.length === 0) return;
    withAttributes((run) => {
      const together = attempt(() => readTogether(run, wanted));
      for (const file of wanted) {
        const bytes = together?.get(file.path) ?? orError(() => readAlone(run, file));
        const problem = (reason: string): InputError =>
          new InputError(nameOf(file.path), `git cannot give this file: ${reason}`);
        contents.set(keyOf(file), bytes instanceof InputError ? problem(bytes.reason) : entryOf(bytes));
      }
    });
  };
  const contentOf = (path: string): Entry => {
    prefetch([path]);
    const content = present(contents.get(keyOf(present(files.get(path)))));
    if (content instanceof InputError) throw content;
    return content;
  };
  const filtered = lazily(() => {
    const answer = withAttributes((run) =>
      run(["check-attr", "-z", "--stdin", "filter"], [...files.keys()].join("\0")),
    );
    const triples = [...nameFrom(answer).matchAll(/([^\0]*)\0filter\0([^\0]*)\0/g)];
    return new Set(triples.flatMap(([, path, value]) => (value === "unspecified" || value === "unset" ? [] : [path])));
  });
  const entryFor = ({ path, mode, blob }: Listed): Entry => ({
    mode,
    blob,
    read: () => contentOf(path).read(),
    hash: () => contentOf(path).hash(),
  });
  const entries = new Map([...files].map(([path, file]) => [path, entryFor(file)]));
  return { folder: top, entries, nameOf, prefetch, isFiltered: (path) => filtered().has(path) };
}

/** Git takes the attributes from the work tree. A revision that has other ones gets a work tree with just those. */
function underAttributes<Result>(
  top: string,
  listed: readonly Listed[],
  inIndex: readonly Listed[],
  action: (run: Git) => Result,
): Result {
  const [own = [], current] = [listed, inIndex].map((all) => all.filter(({ path }) => baseName(path) === ATTRIBUTES));
  if (JSON.stringify(own) === JSON.stringify(current)) return action((args, input) => git(top, args, input));
  return inScratchTree(top, (tree) => {
    for (const { path, blob } of own) tree.put(path, entryOf(git(top, ["cat-file", "blob", blob])));
    return action((args, input) => git(tree.folder, args, input, tree.env));
  });
}

/** Leaves out what a batch cannot ask for, and what git lacks. */
function readTogether(run: Git, all: readonly Listed[]): Map<string, Uint8Array> {
  const files = all.filter(({ path, mode }) => mode !== "link" && !/^\s|[\r\n]/.test(path));
  // Git tells the size from before the filters, so after each file we ask for a name that it cannot know.
  const mark = randomUUID();
  const lines = files.map(({ blob, path }) => `${blob} ${path}\n${mark}\n`);
  const output = run(["cat-file", "--batch=%(objecttype)%(rest)", "--filters"], lines.join(""));
  const end = `${mark} missing\n`;
  const contents = new Map<string, Uint8Array>();
  let start = 0;
  for (const { path } of files) {
    const answer = output.subarray(start, output.indexOf(end, start));
    if (answer.toString("latin1", 0, 4) === "blob") contents.set(path, answer.subarray(answer.indexOf(10) + 1, -1));
    start += answer.length + end.length;
  }
  return contents;
}

function readAlone(run: Git, { path, mode, blob }: Listed): Uint8Array {
  return run(mode === "link" ? ["cat-file", "blob", blob] : ["cat-file", "--filters", `--path=${path}`, blob]);
}
