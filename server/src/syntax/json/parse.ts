// Strict JSON as a tree of values with their offsets, or else the place and the cause of its first mistake.
import type { Node, ParseError } from "jsonc-parser";
import { codeOf, type Fail } from "../../base/errors";
import { CONFLICT_MARKERS } from "../xml/parse";
import { MAX_DEPTH, MAX_NODES } from "../xml/scan";
import { jsonc } from "./libraries";

export type JsonNode = Node;

const CAUSES: Readonly<Record<string, string>> = {
  InvalidNumberFormat: "this is not a number as JSON writes it",
  UnexpectedEndOfNumber: "the number ends too early",
  PropertyNameExpected: "a key in double quotes is missing here",
  ValueExpected: "a value is missing here",
  ColonExpected: "a colon is missing after the key",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: 'an object is never closed with "}"',
  CloseBracketExpected: 'an array is never closed with "]"',
  EndOfFileExpected: "there is more text after the end of the model",
  InvalidCommentToken: "JSON allows no comments",
  UnexpectedEndOfComment: "JSON allows no comments",
  UnexpectedEndOfString: "the string is not closed on its line",
  InvalidUnicode: "\\u in this string needs four hexadecimal digits",
  InvalidEscapeCharacter: "this string holds a backslash that starts no escape; write \\\\",
  InvalidCharacter: "this string holds a tab or another control character; write it as an escape, such as \\t",
};

export function parseValues(text: string, fail: Fail): JsonNode {
  holdToLimits(text, fail);
  const errors: ParseError[] = [];
  const tree = jsonc().parseTree(text, errors, { disallowComments: true });
  const [error] = errors;
  if (!error) return tree ?? fail(0, "the file is empty");
  const marker = /^<{7,}(?: |$)/m.exec(text);
  if (marker) fail(marker.index, CONFLICT_MARKERS);
  const before = text.slice(0, error.offset).trimEnd();
  if (before.endsWith(",") && /[\]}]/.test(text.charAt(error.offset)))
    fail(before.length - 1, "JSON allows no comma after the last entry");
  return fail(error.offset, CAUSES[jsonc().printParseErrorCode(error.error)] ?? strayCause(text, error));
}

function strayCause(text: string, { offset, length }: ParseError): string {
  const found = text.slice(offset, offset + Math.min(length, 30));
  const blank = /^[\s\p{C}]/u.exec(found)?.[0];
  if (blank) return `the character ${codeOf(blank)} is not allowed outside a string`;
  if (/^-?(NaN|Infinity)/.test(found)) return `${found} is no number in JSON; write null or a string`;
  return `${found} is not JSON; keys and strings need straight double quotes`;
}

/** The parser recurses, so this comes first. */
function holdToLimits(text: string, fail: Fail): void {
  let depth = 0;
  let values = 0;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (isInString) {
      if (character === "\\" && text[at + 1] !== "\n") at++;
      else if (character === '"' || character === "\n" || character === "\r") isInString = false;
    } else if (character === '"') isInString = true;
    else if (character === "]" || character === "}") depth = Math.max(0, depth - 1);
    else if (character === "," || character === "[" || character === "{") {
      if (character !== "," && ++depth > MAX_DEPTH) fail(at, `values are nested more than ${MAX_DEPTH} deep`);
      if (++values > MAX_NODES) fail(at, `the file has more than ${MAX_NODES / 1e6} million values`);
    }
  }
}
