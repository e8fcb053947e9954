// Finds the links to an id from other files, which all have it after a `#`.
import type { Table } from "../table";
import { SpotsByHash, type Spot } from "./spots";

export class FragmentIndex {
  private readonly spots: SpotsByHash;

  constructor(tables: readonly Table[]) {
    this.spots = new SpotsByHash(tables, 100);
    tables.forEach(({ text }, table) => {
      for (let offset = text.indexOf("#"); offset >= 0; offset = text.indexOf("#", offset + 1))
        this.spots.add(hashOfFragment(text, offset + 1), table, offset);
    });
  }

  linksTo(id: string): readonly Spot[] {
    return this.spots.find(hashOfFragment(id, 0));
  }
}

/** Those that end a link, or that XML may write in another way. */
const ENDS = new Set(Array.from(`"'<>&?#`, (character) => character.charCodeAt(0)));

function hashOfFragment(text: string, start: number): number {
  let hash = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20 || (code < 0x40 && ENDS.has(code))) break;
    hash = Math.imul(hash ^ code, 0x1000193);
  }
  return hash;
}
