// Writes what stands between the items of a list: white space, separators, and comments that belong to no item.
import { isDefined, present } from "../../../base/collections";
import { documentOf, type ModelNode } from "../../../model/types";
import type { JavaElement, List } from "../../../syntax/java/element";
import { versionsOf, type Merged } from "../../tree";
import { javaOf, type Origin, type Writer } from "./writer";

/** One version of the list. Its gap `n` is the one before its item `n`. */
class ListVersion {
  readonly length: number;
  private readonly places: ReadonlyMap<JavaElement, number>;

  constructor(
    private readonly list: List<JavaElement>,
    readonly origin: Origin,
  ) {
    this.length = list.items.length;
    this.places = new Map(list.items.map((element, at) => [element, at]));
  }

  placeOf(item: Merged): number | undefined {
    return versionsOf(item)
      .map((one) => this.places.get(javaOf(one)))
      .find(isDefined);
  }

  gap(at: number): string {
    const { start, end, items } = this.list;
    return this.origin.document.text.slice(items[at - 1]?.end ?? start, items[at]?.start ?? end);
  }

  /** The same number, if that gap has an item on each side. */
  inner(at = 0): number | undefined {
    return at > 0 && at < this.length ? at : undefined;
  }
}

type Choice = (version: ListVersion) => number | undefined;

const OPENING: Choice = ({ length }) => (length ? 0 : undefined);

export class Gaps {
  private readonly versions: readonly ListVersion[];

  /** `owners` are the versions of the list's element. The first is the one being edited, and `list` is its own. */
  constructor(
    private readonly writer: Writer,
    owners: readonly ModelNode[],
    private readonly list: List<JavaElement>,
    private readonly origin: Origin,
  ) {
    this.versions = owners.flatMap((owner) => {
      const { lists, outline } = javaOf(owner);
      const own = lists.find(({ name }) => name === list.name);
      return own ? [new ListVersion(own, writer.originOf(documentOf(owner), outline.start, origin.to))] : [];
    });
  }

  /** Between two items stands what a version has there, or else what one has before the second or after the first. */
  writeBefore(item: Merged, previous: Merged | undefined): void {
    if (previous) {
      const before: Choice = (version) => version.inner(version.placeOf(item));
      const after: Choice = (version) => version.inner((version.placeOf(previous) ?? -1) + 1);
      const between: Choice = (version) => (before(version) === after(version) ? before(version) : undefined);
      if ([between, before, after, (version: ListVersion) => version.inner(1)].some((one) => this.copy(one))) return;
    }
    const { separator } = this.list;
    if (previous && separator) this.writer.write(separator === "," ? ", " : " else ");
    else this.copy(OPENING);
  }

  /** A list that gets its first items is closed as it is in a version that has some. */
  writeEnd(hasItems: boolean): void {
    const own = present(this.versions[0]);
    const end = own.gap(own.length);
    const filled = hasItems && !own.length && !end.trim() ? this.versions.find(({ length }) => length) : undefined;
    if (filled) this.writer.copy(filled.origin, /\s*$/.exec(filled.gap(filled.length))?.[0] ?? "");
    else this.writer.copy(this.origin, end);
  }

  /** From the first version in which the choice finds a gap. */
  private copy(choose: Choice): boolean {
    return this.versions.some((version) => {
      const at = choose(version);
      if (at !== undefined) this.writer.copy(version.origin, version.gap(at));
      return at !== undefined;
    });
  }
}
