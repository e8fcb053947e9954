// Archi zips a model that has images. To compare and merge it as one text, each other entry becomes a line
// after the model's XML. Writing takes those lines out again, and puts in the entries that they stand for.
import { InputError, messageOf } from "../base/errors";
import { fflate } from "./libraries";

export const ZIP = /^PK\x03\x04/;
const MAX_UNPACKED_BYTES = 500 * 1024 * 1024;

const MODEL = "model.xml";
const LINE = /<\?zip-entry [^?]*\?>(\r?\n)?/g;

interface Attachment {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export class Archive {
  readonly #attachments = new Map<string, Attachment>();
  readonly #file: string;
  readonly #packed: Uint8Array;
  readonly #model: Uint8Array;

  constructor(file: string, packed: Uint8Array) {
    const { [MODEL]: model, ...others } = unzip(file, packed);
    if (!model) throw new InputError(file, `this is a ZIP archive without a ${MODEL}`, { line: 1, column: 1 });
    [this.#file, this.#packed, this.#model] = [file, packed, model];
    for (const name of Object.keys(others).sort()) {
      const bytes = others[name] ?? new Uint8Array();
      const line = `<?zip-entry ${encodeURI(name).replaceAll("?", "%3F")} (${bytes.length} bytes, ${checksum(bytes)})?>`;
      this.#attachments.set(line, { name, bytes });
    }
  }

  get model(): Uint8Array {
    return this.#model;
  }

  get lines(): string[] {
    return [...this.#attachments.keys()];
  }

  /**
   * Writes a text with the entries that it lists, and those that the model names. Without any it is plain XML, as Archi
   * would write it. `own` is the archive that the text is an edit of.
   */
  static pack(text: string, encode: (xml: string) => Uint8Array, all: readonly Archive[], own?: Archive): Uint8Array {
    const known = new Map(all.flatMap((archive) => [...archive.#attachments]));
    const listed = new Set(text.match(LINE)?.map((line) => line.trimEnd()));
    const xml = text.replace(LINE, (line) => (known.has(line.trimEnd()) ? "" : line));
    const entries = new Map([[MODEL, encode(xml)]]);
    for (const { name, bytes } of [...listed].flatMap((line) => known.get(line) ?? [])) {
      if (entries.has(name) && !/^<{7,} /m.test(text))
        throw new InputError(all[0] ? all[0].#file : "", `the versions have different files named ${name}`);
      entries.set(entries.has(name) ? `${name}.theirs` : name, bytes);
    }
    for (const { name, bytes } of known.values())
      if (!entries.has(name) && xml.includes(`"${name}"`)) entries.set(name, bytes);
    if (own && own.holdsJust(entries)) return own.#packed;
    if (entries.size === 1 && (!own || own.#attachments.size > 0)) return encode(xml);
    // A fixed date keeps the output the same on every run.
    return fflate().zipSync(Object.fromEntries(entries), { mtime: new Date(1980, 0, 2) });
  }

  private holdsJust(entries: ReadonlyMap<string, Uint8Array>): boolean {
    const own = [{ name: MODEL, bytes: this.#model }, ...this.#attachments.values()];
    const isKept = ({ name, bytes }: Attachment): boolean => {
      const other = entries.get(name);
      return other !== undefined && Buffer.compare(bytes, other) === 0;
    };
    return own.length === entries.size && own.every(isKept);
  }
}

function unzip(file: string, packed: Uint8Array): Record<string, Uint8Array | undefined> {
  const fail = (reason: string): InputError =>
    new InputError(file, `this is a ZIP archive ${reason}`, { line: 1, column: 1 });
  try {
    let size = 0;
    fflate().unzipSync(packed, { filter: ({ originalSize }) => ((size += originalSize), false) });
    if (size > MAX_UNPACKED_BYTES) throw fail("that unpacks to more than the limit of 500 MB");
    return fflate().unzipSync(packed, { filter: ({ name }) => !name.endsWith("/") });
  } catch (error) {
    throw error instanceof InputError ? error : fail(`that is damaged (${messageOf(error)})`);
  }
}

/** 64 bits, so that a changed image never goes unseen by chance. */
function checksum(bytes: Uint8Array): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  for (const byte of bytes) {
    a = Math.imul(a ^ byte, 0x01000193);
    b = Math.imul(((b << 13) | (b >>> 19)) + byte, 0x85ebca6b);
  }
  return [a, b].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}
