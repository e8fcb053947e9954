import { isDefined, present } from "../../base/collections";
import { IdTable } from "../../syntax/xml/search/id-table";
import { ID_NAMES } from "../id-names";
import type { FileBeingRead } from "../read/nodes";
import { Schema } from "../read/schema";
import { childAround, nodeAround } from "../skipping";
import type { ModelNode, Value } from "../types";

/** Searching the text is cheaper than indexing it, for up to this many ids. */
const MAX_SEARCHES = 12;

/** Each looks for a value that may be an id, by what stands before it. */
interface Patterns {
  /** Ends where such a value starts. */
  readonly before: RegExp;
  /** Tests for being at its start. */
  readonly after: RegExp;
  /** Has it as its group. */
  readonly whole: RegExp;
  /** Finds one in which there is an escape or a CDATA section. */
  readonly escaped: RegExp;
}

const patterns = new WeakMap<Schema, Patterns>();

/** Finds the elements of a file by their ids. Of two with one id, it gives the first. */
export class Ids {
  /** False where it is sure that no id occurs twice. */
  readonly mayRepeat: boolean;
  private readonly known = new Map<string, ModelNode | undefined>();
  private searched: Map<string, ModelNode | undefined> | undefined = undefined;
  private readonly hasSkipped: boolean;
  private searches = 0;
  private offsets: IdTable | undefined = undefined;
  private escaped: Map<string, ModelNode> | undefined = undefined;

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
    const found = this.search(id, (offset) => this.nodeAt(offset, id)) ?? this.withEscapes().get(id);
    (this.searched ??= new Map()).set(id, found);
    return found;
  }

  /** Every id of the file, and perhaps other words. Only the elements with an escape in theirs are read for it. */
  all(): Set<string> {
    if (!this.hasSkipped) return new Set(this.known.keys());
    const { file, schema } = this.home;
    const ids = Array.from(file.document.text.matchAll(patternsOf(schema).whole), ([, id = ""]) => id);
    return new Set([...ids, ...this.withEscapes().keys()]);
  }

  /** The ids that no search of the text finds, such as `R&D`, or `Größe` in an ASCII file. */
  private withEscapes(): ReadonlyMap<string, ModelNode> {
    if (this.escaped) return this.escaped;
    const escaped = (this.escaped = new Map<string, ModelNode>());
    const { file, schema, nodes } = this.home;
    const { text } = file.document;
    for (const { index } of text.includes("&") || text.includes("[") ? text.matchAll(patternsOf(schema).escaped) : []) {
      const holder = nodeAround(present(nodes[0]), index);
      for (const node of [holder, holder.parent].filter(isDefined))
        for (const id of [node.xmiId, node.id]) if (id !== undefined && !escaped.has(id)) escaped.set(id, node);
    }
    return escaped;
  }

  /** The first answer for a place where the text has it as the value of what may be an id. */
  private search(id: string, read: (offset: number) => ModelNode | undefined): ModelNode | undefined {
    const { text } = this.home.file.document;
    // A short word is found in many places that are no ids.
    this.searches += id.length < 3 ? Infinity : id.length < 12 ? 4 : 1;
    if (this.searches > MAX_SEARCHES || this.offsets) return this.table().find(id, read);
    const { after } = patternsOf(this.home.schema);
    for (let at = text.indexOf(id); at >= 0; at = text.indexOf(id, at + 1)) {
      after.lastIndex = at;
      const found = `"'<`.includes(text.charAt(at + id.length)) && after.test(text) ? read(at) : undefined;
      if (found) return found;
    }
    return undefined;
  }

  private table(): IdTable {
    const { file, schema } = this.home;
    return (this.offsets ??= new IdTable(file.document.text, patternsOf(schema).before));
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

function patternsOf(schema: Schema): Patterns {
  if (!patterns.has(schema)) {
    const names = [...new Set(["xmi.id", ...ID_NAMES, ...schema.idNames])].map((name) =>
      name.replace(/[^\w\u0080-\uFFFF*-]/g, ".").replaceAll("*", "[\\w.-]*"),
    );
    const before = `[\\s<:](?:${names.join("|")})(?:\\s*=\\s*["']|>)`;
    patterns.set(schema, {
      before: new RegExp(before, "g"),
      after: new RegExp(`(?<=${before})`, "y"),
      whole: new RegExp(`${before}((?<=")[^"]*|(?<=')[^']*|[^<]*)`, "g"),
      escaped: new RegExp(`&(?<=${before}(?:[^"<&]*|(?<=')[^'<&]*)&)|\\[(?<=${before}[^<]*<!\\[)`, "g"),
    });
  }
  return present(patterns.get(schema));
}
