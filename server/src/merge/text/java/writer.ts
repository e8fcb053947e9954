// Copies Java's text from any version, with the target's indentation and line ends.
import type { ModelNode } from "../../../model/types";
import { JavaElement } from "../../../syntax/java/element";
import { sharedIndent, WORD_END, WORD_START } from "../../../syntax/java/tokens";
import { commonLineEnd, lineIndent } from "../../../syntax/layout";
import type { XmlDocument } from "../../../syntax/xml/tree";

/** An element's text in one version, and the indentation that its first line has there and gets in the result. */
export interface Origin {
  readonly document: XmlDocument;
  readonly from: string;
  readonly to: string;
}

const TEXT_BLOCK = /("""[ \t]*[\r\n](?:[^\\"]|\\[^]|"(?!""))*""")/;

export function javaOf({ xml }: ModelNode): JavaElement {
  return xml as JavaElement;
}

export class Writer {
  private readonly out: string[] = [];
  /** Of the line that is being written. */
  private indent = "";
  private isAtLineStart = true;
  private isInLineComment = false;
  private readonly lineEnd: string;

  constructor(private readonly target: XmlDocument) {
    this.lineEnd = commonLineEnd(target.text) ?? "\n";
  }

  get text(): string {
    return this.out.join("");
  }

  /** For an element that starts on the line which is being written, or started on one with the indentation `to`. */
  originOf(document: XmlDocument, start: number, to = this.indent): Origin {
    return { document, from: lineIndent(document.text, start), to };
  }

  copy({ document, from, to }: Origin, text: string): void {
    if (document === this.target && from === to) return this.write(text);
    const [unit, wanted] = [unitOf(document), unitOf(this.target)];
    const converted = (indent: string): string => (unit && wanted ? indent.replaceAll(unit, wanted) : indent);
    const moved = (indent: string): string => {
      if (indent.startsWith(from)) return to + converted(indent.slice(from.length));
      const less = converted(from).length - converted(indent).length;
      return indent && less > 0 && less <= to.length ? to.slice(0, -less) : converted(indent);
    };
    // Within a text block, indentation beyond what all lines share is content.
    const pieces = text.split(TEXT_BLOCK).map((piece, at) => {
      const shared = at % 2 ? sharedIndent(piece) : Infinity;
      return piece.replace(
        /(?:\r\n?|\n)([ \t]*)(?=([\r\n]?))/g,
        (_, own: string, isEmpty: string) =>
          this.lineEnd + (isEmpty ? "" : moved(own.slice(0, shared)) + own.slice(shared)),
      );
    });
    this.write(pieces.join(""));
  }

  /** Keeps it from running into the word or the comment before it. */
  write(text: string): void {
    if (text === "") return;
    if (this.isInLineComment && !/^[ \t]*[\r\n]/.test(text)) this.out.push(this.lineEnd + this.indent);
    if (WORD_START.test(text) && WORD_END.test(this.out.at(-1)?.slice(-2) ?? "")) this.out.push(" ");
    this.isInLineComment = false;
    this.out.push(text);
    if (!this.isAtLineStart && !/[\r\n]/.test(text)) return;
    const line = this.indent + text;
    this.indent = lineIndent(line, line.length);
    this.isAtLineStart = /(^|[\r\n])[ \t]*$/.test(line);
  }

  endLineBeforeMore(): void {
    this.isInLineComment = true;
  }
}

const units = new WeakMap<XmlDocument, { readonly unit: string | undefined }>();

/** One level of indentation: that of the first member which starts a line. */
function unitOf(document: XmlDocument): string | undefined {
  if (!units.has(document)) {
    const members = document.root.children.flatMap((type) => (type instanceof JavaElement ? type.children : []));
    units.set(document, { unit: members.map(({ start }) => lineIndent(document.text, start)).find(Boolean) });
  }
  return units.get(document)?.unit;
}
