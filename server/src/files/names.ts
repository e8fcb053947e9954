// File names as disks have them: in any bytes, and on Windows and macOS in any letter case.
import { isUtf8 } from "node:buffer";
import { lstatSync, readdirSync, type Stats } from "node:fs";
import { join, sep } from "node:path";
import { obtain } from "../base/collections";
import { foldedPath } from "../base/paths";

/** A byte of a name that is not UTF-8 stands in our strings as a lone surrogate, which no real name has. */
const STRAY_BYTE = /([\udc80-\udcff])/u;

export function nameFrom(bytes: Buffer): string {
  if (isUtf8(bytes) || process.platform === "win32") return bytes.toString();
  const escape = (byte: string): string => String.fromCharCode(0xdc00 + byte.charCodeAt(0));
  return bytes
    .toString("latin1")
    .split(/(?=[/\0])/)
    .map((step) => {
      const own = Buffer.from(step, "latin1");
      return isUtf8(own) ? own.toString() : step.replace(/[\x80-\xff]/g, escape);
    })
    .join("");
}

/** The reverse of `nameFrom`, for the file system and for git. */
export function raw(name: string): string | Buffer {
  if (!STRAY_BYTE.test(name)) return name;
  const parts = name.split(STRAY_BYTE);
  return Buffer.concat(parts.map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) - 0xdc00) : Buffer.from(part))));
}

export interface Listed {
  readonly name: string;
  readonly kind: "file" | "folder" | "link" | "other";
}

export function listFolder(folder: string): Listed[] {
  return readdirSync(raw(folder), { withFileTypes: true, encoding: "buffer" as BufferEncoding }).map((found) => {
    const name = nameFrom(found.name as unknown as Buffer);
    // On Windows a listing calls every reparse point a link, such as each file in OneDrive. lstat knows better.
    const own = (found.isSymbolicLink() && statsOf(join(folder, name))) || found;
    return {
      name,
      kind: own.isFile() ? "file" : own.isDirectory() ? "folder" : own.isSymbolicLink() ? "link" : "other",
    };
  });
}

/** Of a link itself, not of what it leads to. Undefined where nothing can be seen. */
export function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(raw(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Windows tools write `C:`, and VS Code `c:`. Paths that are compared as text take the latter. */
export function withSmallDrive(path: string): string {
  return sep === "/" ? path : path.replace(/^[A-Z](?=:)/, (letter) => letter.toLowerCase());
}

/** Tells how the disk spells a path that it also finds in another letter case or Unicode form. It lists each folder once. */
export class Spellings {
  private readonly listings = new Map<string, ReadonlySet<string>>();

  /** `path` leads from `folder`, with forward slashes. What is not there stays as it is given. */
  within(folder: string, path: string): string {
    const steps: string[] = [];
    for (const step of path.split("/")) steps.push(this.nameIn(join(folder, ...steps), step));
    return steps.join("/");
  }

  private nameIn(folder: string, name: string): string {
    const names = obtain(this.listings, folder, () => new Set(namesIn(folder)));
    if (names.has(name) || !statsOf(join(folder, name))) return name;
    return [...names].find((other) => foldedPath(other) === foldedPath(name)) ?? name;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(raw(folder), "buffer").map(nameFrom);
  } catch {
    return [];
  }
}
