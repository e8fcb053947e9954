import { basename } from "node:path";
import { present } from "../../base/collections";
import { InputError } from "../../base/errors";
import { DEFAULT_MARKERS, splitMarkers } from "../../engine/engine";
import type { Source } from "../../files/models/sources";
import { WatchedFile } from "../../files/watched";
import { mergeLines } from "../../git/line-merge";
import { leftByGit, readStages, stage, type Stages } from "../../git/stages";
import { decode, encode } from "../../syntax/encoding";
import { normalizeLineEnds } from "../../syntax/xml/escape";
import { loadedFile, type LoadContext, type Loaded } from "./loaded";

/** A file that git has as unmerged, or else one with conflict markers in it. */
export function loadConflict(path: string, { unsaved, trusted }: LoadContext): Loaded {
  const target = new WatchedFile(path, unsaved[path]);
  const source = (version: string, bytes: Uint8Array): Source => ({ name: `${path} (${version})`, path, bytes });
  const stages = trusted ? readStages(path) : undefined;
  if (stages && !stages.isBaseDisputed) {
    const sources = {
      base: source("base", stages.base),
      ours: source("ours", stages.ours),
      theirs: source("theirs", stages.theirs),
    };
    return unmerged(loadedFile(sources, [target], stages.labels), target, stages);
  }
  const { text, encoding } = decode(path, target.bytes);
  const marked = splitMarkers(path, text);
  if (!marked) {
    throw new InputError(
      path,
      `this file has no conflict markers, and ${stages ? "its common ancestors conflict" : trusted ? "git does not list it as unmerged" : "git is not asked in Restricted Mode"}`,
    );
  }
  // Without a base nobody can tell an addition from a deletion, so the two halves are compared as old and new.
  const half = (version: string, content: string): Source => source(version, encode(content, encoding));
  const base = marked.base === undefined ? undefined : half("base", marked.base);
  const sources = { base, ours: half("ours", marked.ours), theirs: half("theirs", marked.theirs) };
  const loaded = loadedFile(sources, [target], {
    ours: "our half of the markers",
    theirs: "their half of the markers",
  });
  return {
    ...loaded,
    resolves: true,
    write(outcome, place, complete) {
      const written = loaded.write(outcome, place, complete);
      if (complete && stages) stage(place);
      return written;
    },
  };
}

/** Git's stages are what was compared, so an edit of the file is the user's to give up. */
function unmerged(loaded: Loaded, target: WatchedFile, stages: Stages): Loaded {
  let hasWritten = false;
  return {
    ...loaded,
    resolves: true,
    changed: () => undefined,
    questions(path, unsaved, _, ownMerge) {
      const isEdited =
        path === target.path &&
        (target.hasChanged(unsaved[path]) ||
          (!hasWritten && isEditedByHand(target, stages, () => present(ownMerge().files[0]).bytes)));
      return isEdited ? [`${basename(path)} was edited by hand, and those edits will be lost.`] : [];
    },
    write(outcome, path, complete) {
      const written = loaded.write(outcome, path, complete);
      hasWritten ||= path === target.path;
      if (complete) stage(path);
      return written;
    },
  };
}

/** Whether an unmerged file holds anything but what a merge leaves: what git noted, ours, git's line merge, or `ownMerge`. */
function isEditedByHand({ path, bytes }: WatchedFile, stages: Stages, ownMerge: () => Uint8Array): boolean {
  // Labels, the size of markers and a base section depend on git's settings, so only the two halves count.
  const halves = (content: Uint8Array): string | undefined => {
    try {
      const text = normalizeLineEnds(decode(path, content).text);
      const { ours, theirs } = splitMarkers(path, text) ?? { ours: text, theirs: text };
      return `${ours}\0${theirs}`;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const found = halves(bytes);
  const left = (): Uint8Array => leftByGit(path) ?? stages.ours;
  const candidates = [() => stages.ours, left, ownMerge, () => mergeLines(stages, DEFAULT_MARKERS).bytes];
  return found === undefined || !candidates.some((candidate) => halves(candidate()) === found);
}
