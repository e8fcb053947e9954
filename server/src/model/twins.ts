import {
  childRows,
  DECLARES,
  KIND,
  CONTENT_START,
  END,
  START,
  markupAt,
  nameAt,
  SIZE,
  startTagAt,
  type Table,
} from "../xml/table";
import { attributeValue, localName, type Scope, type XmlDocument } from "../xml/tree";
import { isDefined, obtain, present } from "./collections";
import { matches } from "./patterns";

/** The same position or count can mean another element in another version, though the text is the same. */
const POSITIONAL = /\/@|["'#\s]\/\d|#\/[^\s"'<]*\.\d/;
const IDS = /\s(?:xmi[:.]id|xml:id|xmi:uuid|id|Id|ID|uu?id|guid|identifier)\s*=\s*["'][^"']*/g;
const NAME = /\sname\s*=\s*["'][^"']*/;
/** How many runs of equal tags make up the shape of an element's content. */
const MAX_RUNS = 64;

/** One version of an element that has twins below it. */
export interface Stem {
  /** The same in every version. */
  readonly rank: number;
  /** Its children, in the table. */
  readonly rows: readonly number[];
  /** By position, a child's own stem, or its rank among the twins. */
  readonly roles: (Stem | number | undefined)[];
  /** The positions of the children that are twins, in the same order in every version. */
  readonly twins: number[];
}

/** One element in every version: its rows, or its positions among its siblings. */
type Group = readonly number[];

/**
 * Finds subtrees that have the same text at the same place in every version of a file. They are most of a large model,
 * and need not be read, matched or compared unless something leads into them. No object is made for any of them.
 */
export class TwinFinder {
  /** How many have been found. */
  stems = 0;
  private readonly sampled = new Map<string, number>();
  private readonly shapes = new Map<string, Set<string>>();
  private tables: readonly Table[] = [];
  private hasPositions = false;
  private isId: (tag: string) => boolean = () => false;

  /** `sample` nodes under each tag stay awake, for inference to learn from. */
  constructor(private readonly sample: number) {}

  /** The stem of each version's root. `isId` tells the tags that may hold their parent's id. */
  search(documents: readonly XmlDocument[], isAlone: boolean, isId: (tag: string) => boolean): Stem[] | undefined {
    const tables = documents.map(({ table }) => table).filter(isDefined);
    if (tables.length < documents.length || tables.some(({ isMixed, prolog }) => isMixed || prolog.entities.size))
      return undefined;
    const { root, text } = present(documents[0]);
    const identities = documents.map(
      ({ root }, at) =>
        root.name +
        idsIn(startTagAt(present(tables[at]), root.row)) +
        (isAlone ? "" : (attributeValue(root, "nsURI") ?? "")),
    );
    if (new Set(identities).size > 1 || !documents.every((other) => agree(root.scope, other.root.scope)))
      return undefined;
    this.tables = tables;
    this.hasPositions = POSITIONAL.test(text);
    this.isId = isId;
    return this.below(documents.map(({ root }) => root.row));
  }

  private below(parents: Group): Stem[] | undefined {
    const { tables } = this;
    if (parents.some((row, at) => tables[at]?.rows[row + SIZE] === 1)) return undefined;
    const lists = parents.map((row, at) => childRows(present(tables[at]), row));
    const shown = this.showingShape(present(parents[0]), present(lists[0]));
    let stems: Stem[] | undefined;
    const stemsNow = (): Stem[] =>
      (stems ??= lists.map((rows, at) => ({
        rank: at ? this.stems - 1 : this.stems++,
        rows,
        roles: new Array<undefined>(rows.length),
        twins: [],
      })));
    const take = (positions: Group, isOne: boolean): void => {
      const group = positions.map((position, at) => lists[at]?.[position] ?? 0);
      const verdict = this.judge(group, shown?.has(positions[0] ?? 0) ?? false);
      const inner = verdict === "searched" && isOne ? this.below(group) : undefined;
      if (verdict !== "twin" && !inner) return;
      stemsNow().forEach(({ roles, twins }, at) => {
        const position = positions[at] ?? 0;
        roles[position] = inner ? inner[at] : twins.push(position) - 1;
      });
    };
    this.byKeys(lists, this.inStep(lists, take), take);
    return stems;
  }

  /** Takes the first and last children as long as their tags are the same and have an id. Gives the positions of the rest. */
  private inStep(lists: readonly Group[], take: Take): Group[] {
    const { tables } = this;
    const most = lists.reduce((least, { length }) => Math.min(least, length), Infinity);
    const takes = (positions: Group): boolean => {
      const tag = startTagAt(present(tables[0]), lists[0]?.[positions[0] ?? 0] ?? 0);
      if (!tag.includes(" xmi:id=") || tag.startsWith("<!") || tag.startsWith("<?")) return false;
      for (let at = 1; at < lists.length; at++)
        if (startTagAt(present(tables[at]), lists[at]?.[positions[at] ?? 0] ?? 0) !== tag) return false;
      take(positions, true);
      return true;
    };
    let first = 0;
    let last = 0;
    while (first < most && takes(lists.map(() => first))) first++;
    while (first + last < most && takes(lists.map(({ length }) => length - 1 - last))) last++;
    return lists.map(({ length }) => {
      const rest: number[] = [];
      for (let position = first; position < length - last; position++) rest.push(position);
      return rest;
    });
  }

  /** Takes the children whose key each version has once. */
  private byKeys(lists: readonly Group[], open: readonly Group[], take: Take): void {
    const { tables } = this;
    for (const { keyOf, isOne } of KEYS) {
      if (open.some(({ length }) => length === 0)) return;
      const keys = open.map((positions, at) => {
        const table = present(tables[at]);
        return positions.map((position) => keyOf(table, lists[at]?.[position] ?? 0));
      });
      const finders = keys.map(finderIn);
      const left = open.map((positions) => positions.slice());
      keys[0]?.forEach((key) => {
        const found = key ? finders.map((find) => find(key)) : undefined;
        if (!found || found.includes(-1)) return;
        take(
          found.map((index, at) => open[at]?.[index] ?? 0),
          isOne,
        );
        found.forEach((index, at) => (present(left[at])[index] = -1));
      });
      open = left.map((positions) => positions.filter((position) => position >= 0));
    }
  }

  /** Of elements that are `searched`, only something below can be a twin. */
  private judge(group: Group, showsShape: boolean): "twin" | "awake" | "searched" {
    const { tables, sample } = this;
    const table = present(tables[0]);
    const row = group[0] ?? 0;
    const text = markupAt(table, row);
    for (let at = 1; at < group.length; at++)
      if (markupAt(present(tables[at]), group[at] ?? 0) !== text) return "searched";
    const name = nameAt(table, row);
    const size = table.rows[row + SIZE] ?? 1;
    const sampled = this.sampled.get(name) ?? 0;
    if (sampled < sample) {
      this.sampled.set(name, sampled + Math.min(size, sample / 4));
      return size <= sample / 4 ? "awake" : "searched";
    }
    const isNeeded = showsShape || (size === 1 && this.isId(name)) || (this.hasPositions && POSITIONAL.test(text));
    return isNeeded ? "searched" : "twin";
  }

  /** Where tags follow each other in a new way, the positions of the children from which inference can learn that. */
  private showingShape(parent: number, children: Group): Set<number> | undefined {
    if (this.sample === 0 || children.length === 1) return undefined;
    const table = present(this.tables[0]);
    const positions: number[] = [];
    let shape = "";
    let last = "";
    let repeats = 0;
    for (let at = 0; at < children.length && positions.length < 2 * MAX_RUNS; at++) {
      const name = nameAt(table, children[at] ?? 0);
      repeats = name === last ? repeats + 1 : 0;
      last = name;
      if (repeats > 1) continue;
      shape += repeats ? "+" : ` ${name}`;
      positions.push(at);
    }
    const known = obtain(this.shapes, nameAt(table, parent), () => new Set<string>());
    return known.size < known.add(shape).size ? new Set(positions) : undefined;
  }
}

/** `isOne` says whether they are one element even if their texts differ. */
type Take = (positions: Group, isOne: boolean) => void;

/** An empty key leaves a child out. */
const KEYS: readonly { readonly keyOf: (table: Table, row: number) => string; readonly isOne: boolean }[] = [
  { keyOf: (table, row) => nameAt(table, row) && startTagAt(table, row), isOne: true },
  {
    keyOf(table, row) {
      // Under a tag that may bind a prefix anew, the same text can mean something else.
      if (table.rows[row + SIZE] === 1 || (table.rows[row + KIND] ?? 0) & DECLARES) return "";
      const tag = startTagAt(table, row);
      const key = idsIn(tag) || NAME.exec(tag)?.[0];
      return key ? nameAt(table, row) + key : "";
    },
    isOne: true,
  },
  {
    keyOf: ({ rows }, row) =>
      rows[row + CONTENT_START] === rows[row + END]
        ? ""
        : `${rows[row + SIZE]} ${(rows[row + END] ?? 0) - (rows[row + START] ?? 0)}`,
    isOne: false,
  },
];

/** Gives the index of a key that occurs once, and else -1. Comparing a few long keys is cheaper than hashing them. */
function finderIn(keys: readonly string[]): (key: string) => number {
  if (keys.length <= 8) return (key) => (keys.indexOf(key) === keys.lastIndexOf(key) ? keys.indexOf(key) : -1);
  const indexes = new Map<string, number>();
  keys.forEach((key, index) => indexes.set(key, indexes.has(key) ? -1 : index));
  return (key) => indexes.get(key) ?? -1;
}

/** Tells the tags that are named as an id may be. */
export function idTags(patterns: readonly string[]): (tag: string) => boolean {
  const verdicts = new Map<string, boolean>();
  return (tag) =>
    verdicts.get(tag) ?? obtain(verdicts, tag, () => patterns.some((pattern) => matches(pattern, localName(tag))));
}

function idsIn(tag: string): string {
  return tag.match(IDS)?.join("") ?? "";
}

function agree(scope: Scope, other: Scope): boolean {
  return ["", ...scope.keys()].every(
    (prefix) => (prefix !== "" && !other.has(prefix)) || other.get(prefix) === scope.get(prefix),
  );
}
