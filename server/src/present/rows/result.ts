import { present } from "../../base/collections";
import { commonSubsequence } from "../../base/sequence";
import type { Comparison } from "../../diff/types";
import type { Outcome } from "../../engine/outcome";
import type { Side } from "../../match/types";
import { documentOf } from "../../model/types";
import type { ResultPreview } from "../../protocol";
import { splitLines } from "../../syntax/layout";

type Lines = ResultPreview["files"][number]["lines"];

const CONTEXT = 3;
const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 2000;

/** What a save would change, line by line, in the files of the side that it writes to. */
export function resultPreview({ sides }: Comparison, { files, faults }: Outcome, target: Side): ResultPreview {
  const before = new Map(sides[target].root.children.map((node) => [present(node.file).path, documentOf(node).text]));
  const stays = new Set(files.map(({ origins }) => origins[target]));
  const changes = [
    ...files.map(({ path, text, origins: { [target]: old } }) => ({
      title: old === undefined ? `${path} (new)` : old === path ? path : `${old} → ${path}`,
      old: (old !== undefined && before.get(old)) || "",
      text,
      isChanged: old !== path,
    })),
    ...[...before].flatMap(([path, old]) =>
      stays.has(path) ? [] : [{ title: `${path} (removed)`, old, text: "", isChanged: true }],
    ),
  ].filter(({ old, text, isChanged }) => isChanged || old !== text);
  let room = MAX_LINES;
  const shown = changes.flatMap(({ title, old, text }) => {
    const lines = linesBetween(old, text);
    const part = room > 0 ? [{ title, lines: lines.slice(0, room) }] : [];
    room -= lines.length;
    return part;
  });
  return { files: shown, omitted: Math.max(0, -room), problems: faults.slice(0, 50).map(({ problem }) => problem) };
}

function linesBetween(old: string, now: string): Lines {
  const [left, right] = [splitLines(old), splitLines(now)];
  const all: Lines[number][] = [];
  const add = (sign: "+" | "-" | " ", text = "", at?: number): void =>
    void all.push({
      sign,
      text: text.replace(/[\r\n]+$/, "").slice(0, MAX_LINE_LENGTH),
      ...(at !== undefined && { number: at + 1 }),
    });
  let [a, b] = [0, 0];
  for (const [nextA, nextB] of [...commonSubsequence(left, right), [left.length, right.length] as const]) {
    while (a < nextA) add("-", left[a++]);
    while (b < nextB) add("+", right[b], b++);
    if (b < right.length) add(" ", right[b], b++);
    a++;
  }
  const isNear = (at: number): boolean =>
    all.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).some(({ sign }) => sign !== " ");
  return all.flatMap((line, at) => (isNear(at) ? [line] : isNear(at + 1) ? [{ sign: "…", text: "" } as const] : []));
}
