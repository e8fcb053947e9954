// Finds the paths, such as `#//Order/total`, that have a name as one of their steps.
import { append } from "../../../base/collections";
import type { Table } from "../table";
import { SpotsByHash, type Spot } from "./spots";
import { hashOfWordAt, WORD } from "./words";

const SLASH = 0x2f;
const PATH_START = /\/(?!>)(?<=[#\s"'>]\/)/g;
/** The end of a value, or the start of the next path. A name in a link may have a space. */
const PATH_END = /<|"[\s>]|[#\s"'>]\//g;
/** What follows a slash in a path that does not name its target: a position, a key, or nothing. */
const NAMELESS_STEP = /^\/\d|\/(?![\w\u0080-\uFFFF/-])/;
/** An escape of what may be a letter, or the edge of a CDATA section within a text: the word around it is not what it seems. */
const WORD_BREAK = /&#(?!(?:x[9AD]|9|1[03]);)|%[89A-Fa-f][\dA-Fa-f]|\]\]>(?!\s|<\/)|\[CDATA\[(?<![\s>]<!\[CDATA\[)/g;

export function hasBrokenWords(text: string): boolean {
  return ["&#", "%", "]]>"].some((sign) => text.includes(sign)) && text.search(WORD_BREAK) >= 0;
}

export class StepIndex {
  /** The references that no word may lead to, by the table and the file that they name. */
  readonly unnamed = new Map<string, Spot[]>();
  private readonly spots: SpotsByHash;

  constructor(tables: readonly Table[]) {
    this.spots = new SpotsByHash(tables, 100);
    tables.forEach(({ text }, table) => {
      for (const { index: offset } of text.matchAll(PATH_START)) {
        PATH_END.lastIndex = offset;
        const path = text.slice(offset, PATH_END.exec(text)?.index);
        if (NAMELESS_STEP.test(path)) append(this.unnamed, `${table} ${linkBefore(text, offset)}`, { table, offset });
        for (let at = path.indexOf("/") + 1; at > 0; at = path.indexOf("/", at) + 1)
          if (path.charCodeAt(at) !== SLASH) this.spots.add(hashOfWordAt(path, at), table, offset);
      }
      for (const { index: offset } of text.matchAll(WORD_BREAK)) append(this.unnamed, `${table} `, { table, offset });
    });
  }

  passing(name: string): Spot[] {
    return this.spots.find(hashOfWordAt(name.match(WORD)?.[0] ?? "", 0));
  }
}

/** With its `#`. It is empty where a path names no file. */
function linkBefore(text: string, offset: number): string {
  let start = offset;
  while (start > offset - 1000 && /[^\s"'>]/.test(text.charAt(start - 1))) start--;
  return text.slice(start, offset);
}
