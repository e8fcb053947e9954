import { present } from "../../base/collections";
import { ID_NAMES } from "../keys";
import type { FileBeingRead } from "../read/nodes";
import { Schema } from "../read/schema";
import { childAround } from "../skipping";
import type { ModelNode, Value } from "../types";

/** Searching the text is cheaper than indexing it, for up to this many ids. */
const MAX_SEARCHES = 24;

const patterns = new WeakMap<Schema, string>();

/** Finds the elements of a file by their ids. Of two with one id, it gives the first. */
export class Ids {
  /** False where it is sure that no id occurs twice. */
  readonly mayRepeat: boolean;
  private readonly known = new Map<string, ModelNode | undefined>();
  private searched: Map<string, ModelNode | undefined> | undefined = undefined;
  private readonly hasSkipped: boolean;
  private searches = 0;
  private offsets: Map<string, number> | undefined = undefined;

  constructor(private readonly home: FileBeingRead) {
    const { nodes } = home;
    let count = 0;
    for (const role of ["id", "xmiId"] as const) {
      for (let at = nodes.length - 1; at >= 0; at--) {
        const id = nodes[at]?.[role];
        if (id === undefined) continue;
        this.known.set(id, nodes[at]);
        count++;
      }
    }
    this.hasSkipped = nodes.length < present(nodes[0]).extent;
    this.mayRepeat = this.hasSkipped || this.known.size < count;
  }

  /** Whether only a search of the skipped text could find it. */
  needsSearch(id: string): boolean {
    return this.hasSkipped && !this.known.has(id);
  }

  find(id: string): ModelNode | undefined {
    const node = this.known.get(id) ?? this.searched?.get(id);
    if (node ?? (!this.hasSkipped || id === "" || this.searched?.has(id))) return node;
    const offset = this.offsetOf(id);
    const found = offset === undefined ? undefined : this.nodeAt(offset, id);
    (this.searched ??= new Map()).set(id, found);
    return found;
  }

  /** Where the text has it as the value of what may be an id. */
  private offsetOf(id: string): number | undefined {
    const { file, schema } = this.home;
    const { text } = file.document;
    if (!patterns.has(schema)) {
      const names = [...new Set(["xmi.id", ...ID_NAMES, ...schema.idNames])].map((name) =>
        name.replace(/[^\p{L}\d_*-]/gu, ".").replaceAll("*", "[\\w.-]*"),
      );
      patterns.set(schema, `[\\s<:](?:${names.join("|")})(?:\\s*=\\s*["']|>)`);
    }
    const before = present(patterns.get(schema));
    // A short word is found in many places that are no ids.
    this.searches += id.length < 3 ? Infinity : id.length < 12 ? 4 : 1;
    if (this.searches > MAX_SEARCHES) {
      this.offsets ??= indexOfIds(text, new RegExp(`${before}([^"'<]+)`, "gu"));
      return this.offsets.get(id);
    }
    const lead = new RegExp(`(?<=${before})`, "uy");
    for (let at = text.indexOf(id); at >= 0; at = text.indexOf(id, at + 1)) {
      lead.lastIndex = at;
      if (`"'<`.includes(text.charAt(at + id.length)) && lead.test(text)) return at;
    }
    return undefined;
  }

  private nodeAt(offset: number, id: string): ModelNode | undefined {
    for (let node: ModelNode | undefined = this.home.nodes[0]; node;) {
      if (node.xmiId === id) return node;
      // Waking a child that holds the id also tells it to its parent.
      const child: ModelNode | undefined = childAround(node, offset);
      if (node.id === id) return node;
      node = child;
    }
    return undefined;
  }
}

export class ValueWithSkippedTarget implements Value {
  readonly form = "id";
  readonly targetIsSkipped = true;

  constructor(
    readonly text: string,
    readonly type: string | undefined,
    readonly plain: string,
    private readonly ids: Ids,
    private readonly id: string,
  ) {}

  get target(): ModelNode | undefined {
    return this.ids.find(this.id);
  }
}

function indexOfIds(text: string, pattern: RegExp): Map<string, number> {
  const offsets = new Map<string, number>();
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    const id = found[1] ?? "";
    if (!offsets.has(id)) offsets.set(id, pattern.lastIndex - 1);
  }
  return offsets;
}
