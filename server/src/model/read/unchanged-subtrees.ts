// Finds, in the text alone, the subtrees that can be skipped.
import { obtain, present } from "../../base/collections";
import { matches } from "../../base/patterns";
import {
  childRows,
  CONTENT_START,
  DECLARES,
  END,
  KIND,
  markupAt,
  nameAt,
  openingAt,
  SIZE,
  START,
  WIDTH,
  type Table,
} from "../../syntax/xml/table";
import { attributeValue, localName, type Scope, type XmlDocument } from "../../syntax/xml/tree";
import { ID_NAMES } from "../id-names";
import { mayHavePaths } from "../references/paths";

/** The same position or count can mean another element in another version, though the text is the same. */
const POSITIONAL = /\/@|["'#\s>]\/\d|#\/[^\s"'<]*\.\d/;
const IDS = new RegExp(`\\s(?:xmi[:.]id|${[...ID_NAMES].join("|")})\\s*=\\s*["'][^"']*`, "g");
const XMI_ID = " xmi:id=";
const NAME = /\sname\s*=\s*["'][^"']*/;
/** How many runs of equal tags make up the shape of an element's content. */
const MAX_RUNS = 64;

/** One version of an element that has skipped subtrees below it, or that skips its own slots. */
export interface Ancestor {
  /** The same in every version. */
  readonly rank: number;
  /** Whether it has an xmi:id, no text, and the same start tag in every version. */
  readonly skipsSlots: boolean;
  /** Its children, in the table. */
  readonly rows: readonly number[];
  /** By position, what is skipped below a child, or its rank among the skipped children. */
  readonly roles: (Ancestor | number | undefined)[];
}

/** Text between children has no row in the table, and an entity may stand for anything. */
export function maySkipIn({ table }: XmlDocument): boolean {
  return table !== undefined && !table.isMixed && table.prolog.entities.size === 0;
}

/** For a root with all below it skipped. */
export function skippingAll({ table, root }: XmlDocument, rank: number): Ancestor {
  const rows = childRows(present(table), root.row);
  return { rank, skipsSlots: false, rows, roles: rows.map((_, position) => position) };
}

/** One element in every version: its rows, or its positions among its siblings. */
type Group = readonly number[];

/**
 * Finds subtrees that have the same text at the same place in every version of a file. They are most of a large model,
 * and need not be read, matched or compared unless something leads into them. No object is made for any of them.
 */
export class UnchangedFinder {
  /** How many have been found. */
  ancestors = 0;
  private readonly sampled = new Map<string, number>();
  private readonly shapes = new Map<string, Set<string>>();
  private tables: readonly Table[] = [];
  private hasPositions = false;
  private isId: (tag: string) => boolean = () => false;

  /** `sample` nodes under each tag are read all the same, for inference to learn from. */
  constructor(private readonly sample: number) {}

  /** What may be skipped under each version's root. `isId` tells the tags that may hold their parent's id. */
  search(documents: readonly XmlDocument[], isAlone: boolean, isId: (tag: string) => boolean): Ancestor[] | undefined {
    if (!documents.every(maySkipIn)) return undefined;
    const tables = documents.map(({ table }) => present(table));
    const { root, text } = present(documents[0]);
    const identities = documents.map(
      ({ root }, at) =>
        root.name +
        idsIn(openingAt(present(tables[at]), root.row)) +
        (isAlone ? "" : (attributeValue(root, "nsURI") ?? "")),
    );
    if (new Set(identities).size > 1 || !documents.every((other) => agree(root.scope, other.root.scope)))
      return undefined;
    this.tables = tables;
    this.hasPositions = mayHavePaths(present(documents[0])) && POSITIONAL.test(text);
    this.isId = isId;
    return this.below(documents.map(({ root }) => root.row));
  }

  private below(parents: Group, skipsSlots = false): Ancestor[] | undefined {
    const { tables } = this;
    const hasLeaf = parents.some((row, at) => tables[at]?.rows[row + SIZE] === 1);
    if (hasLeaf && !skipsSlots) return undefined;
    if (!skipsSlots && this.holdUnlikeLeaves(parents)) return undefined;
    const lists = parents.map((row, at) => childRows(present(tables[at]), row));
    if (hasLeaf) return this.newAncestors(lists, skipsSlots);
    const shown = this.showingShape(parents[0] ?? 0, present(lists[0]));
    const family: Family = {
      lists,
      shown,
      unchanged: 0,
      ancestors: skipsSlots ? this.newAncestors(lists, skipsSlots) : undefined,
    };
    const most = lists.reduce((least, { length }) => Math.min(least, length), Infinity);
    const first = this.inStep(
      family,
      lists.map(() => 0),
      1,
      most,
    );
    if (lists.every(({ length }) => length === first)) return family.ancestors;
    const last = this.inStep(
      family,
      lists.map(({ length }) => length - 1),
      -1,
      most - first,
    );
    if (first + last < most)
      this.byKeys(
        family,
        lists.map(({ length }) => range(first, length - last)),
      );
    return family.ancestors;
  }

  /** Whether each has one leaf and no more, and their tags differ. Most changed annotations are like that. */
  private holdUnlikeLeaves(parents: Group): boolean {
    const holdOne = parents.every((row, at) => this.tables[at]?.rows[row + SIZE] === 2);
    return holdOne && !this.agreeIn((table, row) => openingAt(table, row + WIDTH), parents);
  }

  /** Takes children from one end, as long as they have the same text or the same tag with an id. Gives their number. */
  private inStep(family: Family, positions: number[], step: number, most: number): number {
    const table = present(this.tables[0]);
    const group = positions.slice();
    for (let count = 0; count < most; count++) {
      for (let at = 0; at < group.length; at++) group[at] = family.lists[at]?.[positions[at] ?? 0] ?? 0;
      const row = group[0] ?? 0;
      if (!nameAt(table, row)) return count;
      const isSame = this.agreeIn(markupAt, group);
      // Of equal siblings without ids, only what refers to them by position tells which is which.
      if (!isSame || this.hasPositions) {
        if (!openingAt(table, row).includes(XMI_ID) || !this.agreeIn(openingAt, group)) return count;
      }
      this.take(family, positions, group, isSame);
      for (let at = 0; at < group.length; at++) positions[at] = (positions[at] ?? 0) + step;
    }
    return most;
  }

  /** Takes the children whose key each version has once. */
  private byKeys(family: Family, open: readonly Group[]): void {
    const { tables } = this;
    const { lists } = family;
    for (const { keyOf, isOne } of KEYS) {
      if (open.some(({ length }) => length === 0)) return;
      const keysIn = (at: number): string[] =>
        present(open[at]).map((position) => keyOf(present(tables[at]), lists[at]?.[position] ?? 0));
      const first = keysIn(0);
      if (!first.some(Boolean)) continue;
      const finders = open.map((_, at) => finderIn(at ? keysIn(at) : first));
      const left = open.map((positions) => positions.slice());
      const indexes = open.map(() => 0);
      const positions = indexes.slice();
      const group = indexes.slice();
      const locates = (key: string): boolean =>
        finders.every((find, at) => {
          const index = (indexes[at] = find(key));
          if (index < 0) return false;
          const position = (positions[at] = open[at]?.[index] ?? 0);
          group[at] = lists[at]?.[position] ?? 0;
          return true;
        });
      first.forEach((key) => {
        if (!key || !locates(key)) return;
        const isSame = this.agreeIn(markupAt, group);
        if (isSame || isOne) this.take(family, positions, group, isSame);
        for (let at = 0; at < left.length; at++) present(left[at])[indexes[at] ?? 0] = -1;
      });
      open = left.map((own) => own.filter((position) => position >= 0));
    }
  }

  private agreeIn(textAt: (table: Table, row: number) => string, group: Group): boolean {
    const first = textAt(present(this.tables[0]), group[0] ?? 0);
    for (let at = 1; at < group.length; at++)
      if (textAt(present(this.tables[at]), group[at] ?? 0) !== first) return false;
    return true;
  }

  private take(family: Family, positions: Group, group: Group, isSame: boolean): void {
    const verdict = isSame ? this.judge(group[0] ?? 0, family.shown?.has(positions[0] ?? 0) ?? false) : "searched";
    const inner = verdict === "searched" ? this.below(group, !isSame && this.skipsSlots(group)) : undefined;
    if (verdict !== "skipped" && !inner) return;
    const ancestors = (family.ancestors ??= this.newAncestors(family.lists, false));
    for (let at = 0; at < ancestors.length; at++) {
      const position = positions[at] ?? 0;
      present(ancestors[at]).roles[position] = inner ? inner[at] : family.unchanged;
    }
    if (!inner) family.unchanged++;
  }

  private skipsSlots(group: Group): boolean {
    const table = present(this.tables[0]);
    const row = group[0] ?? 0;
    const hasText = (one: number, at: number): boolean => {
      const { rows } = present(this.tables[at]);
      return rows[one + SIZE] === 1 && rows[one + CONTENT_START] !== rows[one + END];
    };
    const tag = openingAt(table, row);
    if (!tag.includes(XMI_ID) || group.some(hasText) || (this.hasPositions && POSITIONAL.test(tag))) return false;
    return this.agreeIn(openingAt, group) && !this.joinsSample(nameAt(table, row), 1);
  }

  private joinsSample(name: string, size: number): boolean {
    const sampled = this.sampled.get(name) ?? 0;
    if (sampled < this.sample) this.sampled.set(name, sampled + size);
    return sampled < this.sample;
  }

  private newAncestors(lists: readonly Group[], skipsSlots: boolean): Ancestor[] {
    const rank = this.ancestors++;
    return lists.map((rows) => ({ rank, skipsSlots, rows, roles: new Array<undefined>(rows.length) }));
  }

  /** For an element that has the same text in every version. If it is `searched`, only something below can be skipped. */
  private judge(row: number, showsShape: boolean): "skipped" | "read" | "searched" {
    const { sample } = this;
    const table = present(this.tables[0]);
    const name = nameAt(table, row);
    const size = table.rows[row + SIZE] ?? 1;
    if (this.joinsSample(name, Math.min(size, sample / 4))) return size <= sample / 4 ? "read" : "searched";
    if (showsShape || (size === 1 && this.isId(name))) return "searched";
    return this.hasPositions && POSITIONAL.test(markupAt(table, row)) ? "searched" : "skipped";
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

/** The children of one element, in every version. */
interface Family {
  readonly lists: readonly Group[];
  /** The positions, in the first version, of those that are read to show its shape. */
  readonly shown: ReadonlySet<number> | undefined;
  ancestors: Ancestor[] | undefined;
  /** How many are skipped. */
  unchanged: number;
}

function range(start: number, end: number): number[] {
  const numbers: number[] = [];
  for (let number = start; number < end; number++) numbers.push(number);
  return numbers;
}

/** An empty key leaves a child out. `isOne` says whether children with one key are one element even if their texts differ. */
const KEYS: readonly { readonly keyOf: (table: Table, row: number) => string; readonly isOne: boolean }[] = [
  { keyOf: (table, row) => nameAt(table, row) && openingAt(table, row), isOne: true },
  {
    keyOf(table, row) {
      // Under a tag that may bind a prefix anew, the same text can mean something else.
      if (table.rows[row + SIZE] === 1 || (table.rows[row + KIND] ?? 0) & DECLARES) return "";
      const tag = openingAt(table, row);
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
