// Where a text has the values that may be ids. It is a hash table of numbers, so that no string is kept for any of them.

export class IdTable {
  /** Two numbers for each: its hash, and its offset. */
  private readonly entries: Int32Array;

  /** `before` is a global pattern for what stands before such a value. */
  constructor(
    private readonly text: string,
    before: RegExp,
  ) {
    const offsets: number[] = [];
    for (before.lastIndex = 0; before.test(text);) offsets.push(before.lastIndex);
    const entries = (this.entries = new Int32Array(2 * 2 ** Math.ceil(Math.log2(1.5 * offsets.length + 2))));
    for (const offset of offsets) {
      const hash = hashAt(text, offset);
      let at = (2 * hash) & (entries.length - 1);
      while (entries[at + 1]) at = (at + 2) & (entries.length - 1);
      entries[at] = hash;
      entries[at + 1] = offset;
    }
  }

  /** The first answer that `read` gives, for the places of an id in the order of the text. */
  find<Found>(id: string, read: (offset: number) => Found | undefined): Found | undefined {
    const { entries, text } = this;
    const hash = hashAt(id, 0);
    for (let at = (2 * hash) & (entries.length - 1); entries[at + 1]; at = (at + 2) & (entries.length - 1)) {
      const offset = entries[at + 1] ?? 0;
      const found = entries[at] === hash && text.startsWith(id, offset) ? read(offset) : undefined;
      if (found !== undefined) return found;
    }
    return undefined;
  }
}

/** Of the characters up to a quote or a tag. */
function hashAt(text: string, start: number): number {
  let hash = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x22 || code === 0x27 || code === 0x3c) break;
    hash = Math.imul(hash ^ code, 0x1000193);
  }
  return (hash ^ (hash >>> 15)) & 0x1fffffff;
}
