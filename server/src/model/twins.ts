import { childElements, type Scope, type XmlDocument, type XmlElement } from "../xml/tree";
import { present } from "./collections";

/** The same position or count can mean another element in another version, though the text is the same. */
const POSITIONAL = /\/@|["'#\s]\/\d|#\/[^\s"'<]*\.\d/;
const KEY = /\s(?:xmi:id|id|uu?id|name)\s*=\s*["'][^"']*/;

/**
 * Finds subtrees that have the same text at the same place in every version of a file. They are most of a large model,
 * and need not be read, matched or compared unless something leads into them.
 */
export class TwinFinder {
  /** Each has an element for each version. */
  readonly twins: (readonly XmlElement[])[] = [];
  private readonly agreeing = new Map<Scope, Scope>();
  private readonly sampled = new Map<string, number>();

  /** `sample` nodes under each tag stay awake, for inference to learn from. */
  constructor(private readonly sample: number) {}

  search(documents: readonly XmlDocument[]): void {
    if (documents.some(({ plain, isMixed, entities }) => plain ?? (isMixed || entities.size > 0))) return;
    const texts = documents.map(({ text }) => text);
    this.below(
      documents.map(({ root }) => root),
      texts,
      POSITIONAL.test(texts[0] ?? ""),
    );
  }

  private below(parents: readonly XmlElement[], texts: readonly string[], hasPositions: boolean): void {
    const { scope } = present(parents[0]);
    if (!parents.every((parent) => parent.size > 1 && this.agree(scope, parent.scope))) return;
    let lists = parents.map((parent) => childElements(parent));
    if (lists.every(({ length }) => length === 1)) {
      const group = lists.map(([only]) => present(only));
      if (group.every(({ size }) => size === 1)) return void this.takes(group, texts, hasPositions);
    }
    lists = this.inStep(lists, texts, hasPositions);
    const keys = [
      tagOf,
      (element: XmlElement, text: string) =>
        element.name + (KEY.exec(tagOf(element, text))?.[0] ?? element.end - element.start),
    ];
    for (const keyOf of keys) {
      if (lists.some(({ length }) => length === 0)) return;
      const indexes = lists.map((list, at) => {
        const [index, text] = [new Map<string, XmlElement | null>(), texts[at] ?? ""];
        for (const element of list) {
          const key = keyOf(element, text);
          index.set(key, index.has(key) ? null : element);
        }
        return index;
      });
      const taken = new Set<XmlElement>();
      for (const key of present(indexes[0]).keys()) {
        const group = indexes.map((index) => index.get(key));
        if (!group.every((element): element is XmlElement => Boolean(element))) continue;
        for (const element of group) taken.add(element);
        if (!this.takes(group, texts, hasPositions)) this.below(group, texts, hasPositions);
      }
      lists = lists.map((list) => list.filter((element) => !taken.has(element)));
    }
  }

  private agree(scope: Scope, other: Scope): boolean {
    if (other === scope || this.agreeing.get(other) === scope) return true;
    const isAlike = (prefix: string): boolean =>
      (prefix !== "" && !other.has(prefix)) || other.get(prefix) === scope.get(prefix);
    if (!["", ...scope.keys()].every(isAlike)) return false;
    this.agreeing.set(other, scope);
    return true;
  }

  /** Takes the first and last children as long as their tags are the same and have an id, and returns the rest. */
  private inStep(lists: XmlElement[][], texts: readonly string[], hasPositions: boolean): XmlElement[][] {
    const most = Math.min(...lists.map(({ length }) => length));
    const take = (at: number): boolean => {
      const group = lists.map((list) => present(list.at(at)));
      const tag = tagOf(present(group[0]), texts[0] ?? "");
      if (
        !tag.includes(" xmi:id=") ||
        !group.every(({ start }, side) => side === 0 || texts[side]?.startsWith(tag, start))
      )
        return false;
      if (!this.takes(group, texts, hasPositions)) this.below(group, texts, hasPositions);
      return true;
    };
    let [first, last] = [0, 0];
    while (first < most && take(first)) first++;
    while (first + last < most && take(-last - 1)) last++;
    return lists.map((list) => list.slice(first, list.length - last));
  }

  /** Returns whether nothing below them is left to search. */
  private takes(group: readonly XmlElement[], texts: readonly string[], hasPositions: boolean): boolean {
    const { name, start, end, size } = present(group[0]);
    const text = texts[0]?.slice(start, end) ?? "";
    if (
      !group.every(
        (other, at) => other.end - other.start === text.length && texts[at]?.slice(other.start, other.end) === text,
      )
    )
      return false;
    const sampled = this.sampled.get(name) ?? 0;
    if (sampled < this.sample) {
      this.sampled.set(name, sampled + Math.min(size, this.sample / 4));
      return size <= this.sample / 4;
    }
    if (hasPositions && POSITIONAL.test(text)) return false;
    this.twins.push(group);
    return true;
  }
}

function tagOf({ start, contentStart }: XmlElement, text: string): string {
  return text.slice(start, contentStart);
}
