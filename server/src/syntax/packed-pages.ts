// draw.io may store a page as one deflated text. It is read as the XML that it holds, a tag to a line, and is packed
// again when it is written. A page that has not changed keeps its bytes.
import { failIn } from "../base/errors";
import { fflate } from "./libraries";

const PACKED = /(<diagram(?:\s[^>]*)?>)(\s*[A-Za-z\d+/=]{8,}\s*)(?=<\/diagram>)/g;
const UNPACKED = /(<diagram(?:\s[^>]*)?>)(\s*<mxGraphModel[^]*?)(?=<\/diagram>)/g;
const MAX_UNPACKED_BYTES = 200 * 1024 * 1024;
/** Bytes that are unpacked between two looks at the size. */
const STEP = 16_384;

export function mayHavePackedPages(text: string): boolean {
  return /^[^<]*(<[?!][^>]*>\s*)*<mxfile[\s>]/.test(text.slice(0, 1000)) && text.search(PACKED) >= 0;
}

export class PackedPages {
  /** What the file has for each unpacked page. */
  readonly #packed = new Map<string, string>();
  readonly #packsAll: boolean;
  readonly #text: string;

  constructor(file: string, text: string) {
    const lineEnd = /\r?\n/.exec(text)?.[0] ?? "\n";
    this.#packsAll = text.search(UNPACKED) < 0;
    this.#text = text.replace(PACKED, (_, tag: string, packed: string, offset: number) => {
      const xml =
        inflated(packed) ?? failIn(file, text)(offset, "this page is compressed, and is damaged or too large");
      const page = lineEnd + xml.replaceAll("><", `>${lineEnd}<`) + lineEnd;
      this.#packed.set(page, packed);
      return tag + page;
    });
  }

  get text(): string {
    return this.#text;
  }

  /** A page with a conflict stays unpacked, so that it can be read. draw.io opens either form. */
  pack(text: string): string {
    const packsChanged = this.#packsAll && !/^<{7,} /m.test(text);
    return text.replace(
      UNPACKED,
      (_, tag: string, page: string) => tag + (this.#packed.get(page) ?? (packsChanged ? deflated(page) : page)),
    );
  }
}

function inflated(packed: string): string | undefined {
  try {
    const bytes = Buffer.from(packed, "base64");
    const pieces: Uint8Array[] = [];
    let size = 0;
    const stream = new (fflate().Inflate)((piece) => {
      size += piece.length;
      pieces.push(piece);
    });
    for (let at = 0; at < bytes.length; at += STEP) {
      stream.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
      if (size > MAX_UNPACKED_BYTES) return undefined;
    }
    const xml = decodeURIComponent(Buffer.concat(pieces).toString());
    return /^\s*<mxGraphModel/.test(xml) ? xml : undefined;
  } catch {
    return undefined;
  }
}

function deflated(page: string): string {
  const text = encodeURIComponent(page.trim().replace(/>\s*\n\s*</g, "><"));
  return Buffer.from(fflate().deflateSync(Buffer.from(text))).toString("base64");
}
