// Two texts, line by line.
import { commonSubsequence } from "../base/sequence";
import type { DiffLine } from "../protocol";
import { splitLines } from "../syntax/layout";

const MAX_LINE_LENGTH = 2000;

/** The lines that differ, with `context` unchanged ones around each run. */
export function linesBetween(old: string, now: string, context: number): DiffLine[] {
  const [left, right] = [splitLines(old), splitLines(now)];
  const all: DiffLine[] = [];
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
    all.slice(Math.max(0, at - context), at + context + 1).some(({ sign }) => sign !== " ");
  return all.flatMap((line, at) => (isNear(at) ? [line] : isNear(at + 1) ? [{ sign: "…", text: "" } as const] : []));
}
