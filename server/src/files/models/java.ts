// The versions of one Java file, as models, or else as lines.
import { isUtf8 } from "node:buffer";
import { present } from "../../base/collections";
import { InputError, orError } from "../../base/errors";
import { decode, sameBytes } from "../../syntax/encoding";
import { parseJava } from "../../syntax/java/document";
import { plainDocument } from "../../syntax/xml/plain";
import type { XmlDocument } from "../../syntax/xml/tree";

interface JavaVersion {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** If one version does not parse, all go by line, and `warnings` gets the reason. */
export function javaDocuments(
  versions: readonly (JavaVersion | undefined)[],
  warnings: string[],
): (XmlDocument | undefined)[] {
  const read: (XmlDocument | undefined)[] = [];
  for (const one of versions) {
    const same = one && read.find((other, at) => other && sameBytes(one.bytes, present(versions[at]).bytes));
    const document = one && (same ?? orError(() => parseJava(one.name, decode(one.name, one.bytes))));
    if (document instanceof InputError) {
      warnings.push(`${document.message}, so the file is compared by line`);
      const isUnicode = versions.every((other) => !other || isUtf8(other.bytes));
      return versions.map((other) => other && plainDocument(other.name, other.bytes, undefined, isUnicode));
    }
    read.push(document);
  }
  return read;
}
