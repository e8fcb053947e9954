// Writes JSON's brackets, commas and white space: as they were where an entry stays, and else in the target's style.
import { present } from "../../../base/collections";
import type { JsonNode } from "../../../syntax/json/parse";
import { lineIndent } from "../../../syntax/layout";
import type { XmlDocument } from "../../../syntax/xml/tree";
import { endOf, styleOf, type Style } from "./style";

/** A value or a property in one version's text. */
export interface Written {
  readonly document: XmlDocument;
  readonly node: JsonNode;
}

/** A member or an item of the result. */
export interface Entry {
  /** Where it comes from. */
  readonly from: Written | undefined;
  readonly write: () => void;
}

type Gap = "first" | "between" | "last";

export class Writer {
  private readonly out: string[] = [];
  /** Of the line that is being written. */
  private indent = "";

  constructor(
    private readonly target: XmlDocument,
    private readonly style: Style,
  ) {}

  get text(): string {
    return this.out.join("");
  }

  write(text: string): void {
    this.out.push(text);
  }

  blank(text: string): void {
    this.out.push(text);
    this.indent = /[\r\n]([ \t]*)[^\r\n]*$/.exec(text)?.[1] ?? this.indent;
  }

  key({ document, node: { children = [] } }: Written): void {
    const [key, value] = [present(children[0]), present(children[1])];
    this.write(document.text.slice(key.offset, endOf(key)));
    this.blank(document === this.target ? document.text.slice(endOf(key), value.offset) : this.style.colon);
  }

  newKey(key: string): void {
    this.write(JSON.stringify(key) + this.style.colon);
  }

  /** A value as a version has it. `respell` may give other text for a scalar in it. */
  copy({ document, node }: Written, respell?: (written: string) => string): void {
    if (node.type === "property") {
      this.key({ document, node });
      return this.copy({ document, node: present(node.children?.[1]) }, respell);
    }
    if (!node.children) {
      const written = document.text.slice(node.offset, endOf(node));
      return this.write(respell?.(written) ?? written);
    }
    const entries = node.children.map((child): Entry => {
      const from = { document, node: child };
      return { from, write: () => this.copy(from, respell) };
    });
    this.container(node.type === "array" ? "[]" : "{}", { document, node }, entries);
  }

  /** `shape` is the array or object that the new one is an edit of. */
  container(brackets: "[]" | "{}", shape: Written | undefined, entries: readonly Entry[]): void {
    const { indent } = this;
    if (entries.length === 0) {
      const isKept = shape?.document === this.target && shape.node.children?.length === 0;
      const inner = isKept ? shape.document.text.slice(shape.node.offset + 1, endOf(shape.node) - 1) : "";
      return this.blank(brackets.charAt(0) + inner + brackets.charAt(1));
    }
    const model = shape?.node.children?.length ? shape : holderOf(entries[0]?.from);
    const olds = model?.node.children ?? [];
    const places = new Map(olds.map((node, at) => [node, at]));
    const gap = (kind: Gap, at: number): string => {
      if (!model) return this.fresh(kind, indent);
      const { node, document } = model;
      const [before, after] = [olds[at - 1], olds[at]];
      const text = document.text.slice(before ? endOf(before) : node.offset + 1, after?.offset ?? endOf(node) - 1);
      return this.fitted(kind, text, model, indent);
    };
    const separator = (at: number | undefined): string => {
      if (olds.length > 1) return gap("between", Math.min(at || olds.length, olds.length - 1));
      const first = gap("first", 0);
      return /[\r\n]/.test(first) ? `,${first.replace(/^[^]*(?=\r\n|(?<!\r)\n)/, "")}` : this.style.comma;
    };
    this.write(brackets.charAt(0));
    entries.forEach(({ from, write }, at) => {
      this.blank(at ? separator(from && places.get(from.node)) : gap("first", 0));
      write();
    });
    this.blank(gap("last", olds.length));
    this.write(brackets.charAt(1));
  }

  private fresh(kind: Gap, indent: string): string {
    const { unit, lineEnd, comma } = this.style;
    if (unit === undefined) return kind === "between" ? comma : "";
    return (kind === "between" ? "," : "") + lineEnd + indent + (kind === "last" ? "" : unit);
  }

  /** White space from within a container, for one that opens on a line with this indentation. */
  private fitted(kind: Gap, text: string, { document, node }: Written, indent: string): string {
    const isOwn = document === this.target;
    const { unit } = styleOf(document);
    const { unit: wanted, lineEnd } = this.style;
    if (!isOwn && (unit === undefined || wanted === undefined)) return this.fresh(kind, indent);
    if (!/[\r\n]/.test(text)) return text;
    const old = lineIndent(document.text, node.offset);
    if (isOwn && old === indent) return text;
    return text.replace(/(?:\r\n?|\n)([ \t]*)(?=([\r\n]?))/g, (_, own: string, isEmpty: string) => {
      const deeper = own.startsWith(old) ? own.slice(old.length) : "";
      return lineEnd + (isEmpty ? "" : indent + (unit ? deeper.replaceAll(unit, wanted ?? unit) : deeper));
    });
  }
}

function holderOf(entry: Written | undefined): Written | undefined {
  const node = entry?.node.parent;
  return node?.type === "property" ? undefined : node && { document: present(entry).document, node };
}
