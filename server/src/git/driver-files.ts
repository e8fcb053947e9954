// Git hands a merge driver the stored form of a file, and the base as best it could make it. This gets what we need.
import { isDefined } from "../base/collections";
import { attempt } from "../base/errors";
import { splitMarkers } from "../engine/engine";
import { decode, encode } from "../syntax/encoding";
import { basesOfFile } from "./ancestors";
import { hasBaseShortcut, removeBaseShortcut } from "./install";
import { git, gitLine, tryGit } from "./run";

export interface Forms {
  /** As the modeller's tool has it, such as in its own encoding. */
  checkedOut(stored: Uint8Array): Uint8Array;
  stored(checkedOut: Uint8Array): Uint8Array;
}

export function formsOf(path: string): Forms {
  const { output } = tryGit(".", ["check-attr", "-z", "filter", "working-tree-encoding", "--", path]);
  const values = output
    .toString()
    .split("\0")
    .filter((_, at) => at % 3 === 2);
  if (values.every((value) => value === "unspecified" || value === "unset"))
    return { checkedOut: (bytes) => bytes, stored: (bytes) => bytes };
  const blobOf = (bytes: Uint8Array, flag: string): string =>
    gitLine(".", ["hash-object", "-w", "--stdin", flag], bytes);
  return {
    checkedOut: (bytes) =>
      bytes.length ? git(".", ["cat-file", "--filters", `--path=${path}`, blobOf(bytes, "--no-filters")]) : bytes,
    stored: (bytes) => git(".", ["cat-file", "blob", blobOf(bytes, `--path=${path}`)]),
  };
}

/** The base, or the two that it may be, where git's merge of several bases had conflicts. */
export function basesIn(path: string, given: Uint8Array): Uint8Array[] {
  const decoded = attempt(() => decode(path, given));
  const marked = decoded && /^<{8}/m.test(decoded.text) ? splitMarkers(path, decoded.text) : undefined;
  return decoded && marked ? [marked.ours, marked.theirs].map((half) => encode(half, decoded.encoding)) : [given];
}

/**
 * Removes `recursive = binary` from the configuration. The git that runs us has read it already, so in a merge with
 * several bases we give the right ones instead, and leave the setting as a sign for this merge's other files.
 */
export function basesDespiteShortcut(path: string): Uint8Array[] | undefined {
  if (!hasBaseShortcut(".")) return undefined;
  const incoming = Object.keys(process.env).flatMap((name) => /^GITHEAD_([\da-f]+)$/i.exec(name)?.[1] ?? []);
  const bases = incoming.map((commit) => basesOfFile(path, commit)).find(isDefined);
  if (!bases) removeBaseShortcut(".");
  return bases;
}
