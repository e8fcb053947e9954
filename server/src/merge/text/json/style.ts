// How a JSON file is laid out, and white space from another place or file in that layout.
import type { JsonElement } from "../../../syntax/json/document";
import type { JsonNode } from "../../../syntax/json/parse";
import { commonLineEnd, lineIndent } from "../../../syntax/layout";
import type { XmlDocument } from "../../../syntax/xml/tree";

export interface Style {
  readonly lineEnd: string;
  /** One level of indentation; undefined if the whole model is on one line. */
  readonly unit: string | undefined;
  /** Between a key and its value. */
  readonly colon: string;
  /** Between two entries on one line. */
  readonly comma: string;
}

const styles = new WeakMap<XmlDocument, Style>();

export function styleOf(document: XmlDocument): Style {
  let style = styles.get(document);
  if (!style) styles.set(document, (style = readStyle(document)));
  return style;
}

function readStyle({ text, root }: XmlDocument): Style {
  let [colon, comma]: (string | undefined)[] = [];
  const pending = [(root as JsonElement).node];
  for (const { type, children = [] } of pending) {
    if (pending.length > 10_000 || (colon && comma)) break;
    const [first, second] = children;
    const between = first && second && text.slice(endOf(first), second.offset);
    if (between && !/[\r\n]/.test(between)) {
      if (type === "property") colon ??= between;
      else comma ??= between;
    }
    pending.push(...children.slice(0, 100));
  }
  const indent = /[\r\n]([ \t]*)\S/.exec(text.slice(root.start, root.end))?.[1];
  colon ??= comma === "," ? ":" : ": ";
  return {
    lineEnd: commonLineEnd(text) ?? "\n",
    unit: indent?.replace(lineIndent(text, root.start), ""),
    colon,
    comma: comma ?? (colon === ":" ? "," : ", "),
  };
}

export function endOf({ offset, length }: JsonNode): number {
  return offset + length;
}
