// Measures and wraps labels without a browser. The widths are near those of Arial, in which pictures are set.
import type { Style } from "../../../knowledge/notation-schema";

const DEFAULT_SIZE = 12;
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ijl'|]/, 0.23],
  [/[ft .,:;!I/[\]]/, 0.28],
  [/[r()*"-]/, 0.35],
  [/[cksvxyzJ]/, 0.5],
  [/[mwMW%@жмфшщыюЖФШЩЫЮ]/, 0.82],
  [/[\u2e80-\uffff]/, 1],
  [/\p{Lu}/u, 0.69],
];
const widths = new Map<string, number>();

export function sizeOf({ fontSize, fontPoints }: Style): number {
  return Math.min(96, fontPoints ? Math.round(fontPoints * 12.5) / 10 : (fontSize ?? DEFAULT_SIZE));
}

export function lineHeightOf(style: Style): number {
  return Math.round(sizeOf(style) * 1.25);
}

/** Of the longest line. */
export function widthOf(text: string, style: Style): number {
  let [widest, sum] = [0, 0];
  for (const character of text) {
    let width = widths.get(character);
    if (width === undefined)
      widths.set(character, (width = WIDTHS.find(([fits]) => fits.test(character))?.[1] ?? 0.56));
    sum = character === "\n" ? 0 : sum + width;
    widest = Math.max(widest, sum);
  }
  return widest * sizeOf(style) * (style.bold ? 1.07 : 1);
}

export function shortened(text: string, width: number, style: Style): string {
  if (widthOf(text, style) <= width) return text;
  const kept = [...text];
  kept.length = Math.min(kept.length, Math.ceil(width / (0.23 * sizeOf(style))) + 1, 500);
  while (kept.length > 1 && widthOf(`${kept.join("")}…`, style) > width) kept.pop();
  return `${kept.join("").trimEnd()}…`;
}

/** Lines break between words, and within a name only where a new word of it starts. */
export function wrapped(text: string, width: number, mostLines: number, style: Style): string[] {
  const lines: string[] = [];
  const room = Math.max(width, 12);
  for (const paragraph of text.trim().split(/\r\n?|\n/)) {
    let line = "";
    for (const word of paragraph.split(/(?<=\s)/)) {
      const isLong = widthOf(word.trimEnd(), style) > room;
      for (const piece of isLong ? word.split(/(?<=[/._-])|(?<=\p{Ll})(?=\p{Lu})/u) : [word]) {
        const isFull = line.trim() && widthOf((line + piece).trimEnd(), style) > room;
        if (isFull) lines.push(line);
        line = isFull ? piece : line + piece;
      }
    }
    lines.push(line);
  }
  const most = Math.max(1, mostLines);
  if (lines.length > most)
    lines.splice(
      most - 1,
      Infinity,
      `${lines
        .slice(most - 1, most + 1)
        .join("")
        .trimEnd()}…`,
    );
  return text.trim() ? lines.map((line) => shortened(line.trim(), room + 6, style)) : [];
}

/** "OrderDate" as "Order date", as a form titles a field that has only a name. */
export function asWords(name: string): string {
  return name
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_/gu, " ")
    .replace(/(?<= )\p{Lu}(?!\p{Lu})/gu, (letter) => letter.toLowerCase());
}
