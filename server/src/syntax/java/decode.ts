// A Java source does not name its encoding, so its bytes have to tell it.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors";
import { decode, detectEncoding, encode, sameBytes, type Decoded } from "../encoding";
import { iconv } from "../libraries";

/** What is neither UTF-16 nor UTF-8 is taken for Windows-1252, or else for Latin-1, which keeps any bytes. */
export function decodeJava(name: string, bytes: Uint8Array): Decoded {
  const told = detectEncoding(name, bytes);
  const isUnicode = told.mark || told.name !== "utf-8";
  if (!isUnicode && bytes.includes(0)) throw new InputError(name, "this is a binary file", { line: 1, column: 1 });
  if (isUnicode || isUtf8(bytes)) return decode(name, bytes);
  const read = (as: string): Decoded => ({
    text: iconv().decode(Buffer.from(bytes), as),
    encoding: { name: as, mark: false },
  });
  const western = read("windows-1252");
  const isWestern = !western.text.includes("\uFFFD") && sameBytes(bytes, encode(western.text, western.encoding));
  return isWestern ? western : read("iso-8859-1");
}
