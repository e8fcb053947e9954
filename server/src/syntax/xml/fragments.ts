// Finds the links to an id from other files, which all have it after a `#`, without making any node.
import { append } from "../../base/collections";
import type { Table } from "./table";
import type { Spot } from "./words";

/** It may give places too many, but none too few. */
export class FragmentIndex {
  private readonly spots = new Map<number, Spot[]>();

  constructor(tables: readonly Table[]) {
    tables.forEach(({ text }, table) => {
      for (let offset = text.indexOf("#"); offset >= 0; offset = text.indexOf("#", offset + 1))
        append(this.spots, hashOfFragment(text, offset + 1), { table, offset });
    });
  }

  linksTo(id: string): readonly Spot[] {
    return this.spots.get(hashOfFragment(id, 0)) ?? [];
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
  return hash >> 2;
}
