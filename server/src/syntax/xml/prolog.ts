import type { Fail } from "../../base/errors";
import type { Span } from "../span";

export interface Prolog {
  /** Just after the XML declaration, or 0. */
  readonly declarationEnd: number;
  readonly version: string;
  readonly doctype: Span | undefined;
  readonly entities: ReadonlyMap<string, string>;
}

const DECLARATION =
  /^\s*<\?xml\s+version\s*=\s*(["'])(1\.\d+)\1(?:\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\3)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\4)?\s*\?>/;

/** Reads the XML declaration and a document type. Nothing external is ever fetched. */
export function readProlog(text: string, fail: Fail): Prolog {
  const declaration = DECLARATION.exec(text);
  if (!declaration && /^\s*<\?xml[\s?]/.test(text)) fail(text.indexOf("<"), "the XML declaration is malformed");
  const declarationEnd = declaration?.[0].length ?? 0;
  const entities = new Map<string, string>();
  const start = skipNotes(text, declarationEnd);
  const doctype = text.startsWith("<!DOCTYPE", start)
    ? { start, end: readDoctype(text, start, entities, fail) }
    : undefined;
  return { declarationEnd, version: declaration?.[2] ?? "1.0", doctype, entities };
}

function skipNotes(text: string, from: number): number {
  const note = /\s+|<!--[^]*?-->|<\?[^]*?\?>/y;
  let offset = (note.lastIndex = from);
  while (note.test(text)) offset = note.lastIndex;
  return offset;
}

function readDoctype(text: string, start: number, entities: Map<string, string>, fail: Fail): number {
  const token = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')|"[^"]*"|'[^']*'|[[\]>]/g;
  token.lastIndex = start;
  let inSubset = false;
  for (let found = token.exec(text); found; found = token.exec(text)) {
    const [whole, name, doubleQuoted, singleQuoted] = found;
    if (name && !entities.has(name)) entities.set(name, doubleQuoted ?? singleQuoted ?? "");
    else if (whole === "[" || whole === "]") inSubset = whole === "[";
    else if (whole === ">" && !inSubset) return token.lastIndex;
  }
  return fail(start, "the document type is never closed");
}
