// Small helpers for the sentences that users read.
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export const MAX_SHOWN = 60;

export function short(text = ""): string {
  const head = text.slice(0, 2 * MAX_SHOWN + 2);
  const line = head.includes("\n") ? head.replace(/\r?\n/g, "⏎") : head;
  return line.length > MAX_SHOWN ? `${line.slice(0, MAX_SHOWN - 1).replace(/\p{Cs}$/u, "")}…` : line;
}
