import { present } from "../../base/collections";
import { failIn } from "../../base/errors";
import { commonSubsequence } from "../../base/sequence";
import { VERSIONS } from "../../match/types";
import { commonLineEnd, splitLines } from "../../syntax/layout";

export interface MarkerStyle {
  readonly size: number;
  readonly ours: string;
  readonly theirs: string;
}

export const DEFAULT_MARKERS: MarkerStyle = { size: 7, ours: "ours", theirs: "theirs" };

/**
 * One text with git's markers around the lines in which two results differ. Keeping our half of every block gives
 * the first, and theirs the second. If they do not differ at all, an empty block still stands at the end.
 * There are no more blocks than `most`.
 */
export function withMarkers(
  ours: string,
  theirs: string,
  style: MarkerStyle = DEFAULT_MARKERS,
  most = Infinity,
): string {
  const lineEnd = commonLineEnd(ours) ?? "\n";
  const ended = (text: string): string => (text === "" || /[\r\n]$/.test(text) ? text : text + lineEnd);
  const marker = (sign: string, label = ""): string => `${sign.repeat(style.size)} ${label}`.trimEnd() + lineEnd;
  const block = (a: string, b: string): string =>
    marker("<", style.ours) + ended(a) + marker("=") + ended(b) + marker(">", style.theirs);
  if (ours === theirs) return ended(ours) + block("", "");

  const [left, right] = [splitLines(ours), splitLines(theirs)];
  const out: string[] = [];
  let done = 0;
  for (const { from, to } of fewer(hunksOf(left, right), most)) {
    const halves = [left, right].map((lines, side) => lines.slice(from[side], to[side]).join(""));
    out.push(left.slice(done, from[0]).join(""), block(present(halves[0]), present(halves[1])));
    done = to[0];
  }
  return out.join("") + left.slice(done).join("");
}

/** Lines that differ, by where they start and end in each of two texts. */
interface Hunk {
  readonly from: readonly [number, number];
  to: readonly [number, number];
}

function hunksOf(left: readonly string[], right: readonly string[]): Hunk[] {
  const hunks: Hunk[] = [];
  let from: Hunk["from"] = [0, 0];
  for (const to of [...commonSubsequence(left, right), [left.length, right.length] as const]) {
    if (to[0] > from[0] || to[1] > from[1]) hunks.push({ from, to });
    from = [to[0] + 1, to[1] + 1];
  }
  return hunks;
}

/** Joins the hunks that are nearest to each other. */
function fewer(hunks: readonly Hunk[], most: number): Hunk[] {
  const gapBefore = (at: number): number => present(hunks[at]).from[0] - (hunks[at - 1]?.to[0] ?? -Infinity);
  const starts = new Set([...hunks.keys()].sort((a, b) => gapBefore(b) - gapBefore(a)).slice(0, most));
  const joined: Hunk[] = [];
  hunks.forEach((hunk, at) => (starts.has(at) ? joined.push(hunk) : (present(joined.at(-1)).to = hunk.to)));
  return joined;
}

export interface MarkedText {
  /** Undefined unless every block has a base section, as git's diff3 style writes. */
  readonly base: string | undefined;
  readonly ours: string;
  readonly theirs: string;
}

/** The versions that a text with conflict markers stands for; undefined if it has none. */
export function splitMarkers(file: string, text: string): MarkedText | undefined {
  const fail = failIn(file, text);
  const parts = { base: "", ours: "", theirs: "" };
  let section: "all" | keyof typeof parts = "all";
  let [size, blockStart, offset] = [0, 0, 0];
  let hasBase = true;
  for (const line of splitLines(text)) {
    const marker = /^(<{7,}|\|{7,}|={7,}|>{7,})(?: |\r|\n|$)/.exec(line)?.[1];
    // Longer markers within a block are those of an inner merge, and so are only text here.
    const sign = marker && (section === "all" || marker.length === size) ? marker[0] : undefined;
    if (sign === "<" && section === "all") [section, size, blockStart] = ["ours", marker?.length ?? 0, offset];
    else if (sign === "|" && section === "ours") section = "base";
    else if (sign === "=" && (section === "ours" || section === "base"))
      [section, hasBase] = ["theirs", hasBase && section === "base"];
    else if (sign === ">" && section === "theirs") section = "all";
    else if (section !== "all" && (sign === "<" || sign === ">")) fail(offset, "this conflict marker is out of order");
    else for (const version of section === "all" ? VERSIONS : [section]) parts[version] += line;
    offset += line.length;
  }
  if (section !== "all") fail(blockStart, "this conflict is never closed");
  return size === 0 ? undefined : { ...parts, base: hasBase ? parts.base : undefined };
}
