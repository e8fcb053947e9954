import type { ParseError } from "jsonc-parser";
import * as z from "zod/mini";
import en from "zod/v4/locales/en.js";
import { InputError, positionAt } from "../../base/errors";
import { jsonc } from "./libraries";

export type JsonPath = readonly (string | number)[];

export interface Parsed<Value> {
  /** Undefined if there are mistakes. */
  readonly value: Value | undefined;
  readonly mistakes: readonly InputError[];
  /** Words a further mistake, with its place in the file. */
  readonly at: (path: JsonPath, reason: string) => InputError;
}

/** The parser and the schemas recurse on the nesting. */
const MAX_NESTING = 100;

/** Reads JSON with comments, and holds it to a schema. */
export function readJson<Value>(file: string, source: string, schema: z.ZodMiniType<Value>): Parsed<Value> {
  const { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode } = jsonc();
  const text = source.replace(/^\uFEFF/, "");
  const atOffset = (offset: number, reason: string): InputError =>
    new InputError(file, reason, positionAt(text, offset));
  const errors: ParseError[] = [];
  const tooDeep = offsetPastNesting(text);
  const tree = tooDeep === undefined ? parseTree(text, errors, { allowTrailingComma: true }) : undefined;
  const at: Parsed<Value>["at"] = (path, reason) => {
    const nodes = [path, path.slice(0, -1)].map((steps) => tree && findNodeAtLocation(tree, [...steps]));
    return atOffset((nodes[0] ?? nodes[1])?.offset ?? 0, path.length ? `${path.join(".")}: ${reason}` : reason);
  };
  const [error] = errors;
  if (text.trim() === "") return { value: undefined, mistakes: [atOffset(0, "the file is empty")], at };
  if (error || !tree) {
    const reason = tooDeep ? `nested more than ${MAX_NESTING} deep` : printParseErrorCode(error?.error ?? 4);
    return { value: undefined, mistakes: [atOffset(tooDeep ?? error?.offset ?? 0, `not valid JSON (${reason})`)], at };
  }
  const parsed = z.safeParse(schema, getNodeValue(tree), { error: en().localeError });
  const mistakes = (parsed.error?.issues ?? []).flatMap((issue) => causesOf(issue, [])).map((cause) => at(...cause));
  return { value: parsed.data, mistakes, at };
}

export function parseJson<Value>(file: string, source: string, schema: z.ZodMiniType<Value>): Value {
  const { value, mistakes } = readJson(file, source, schema);
  if (value === undefined) throw mistakes[0] ?? new InputError(file, "the file is empty");
  return value;
}

/** Of a union, the alternative that has the right type tells what is wrong. */
function causesOf(issue: z.core.$ZodIssue, outer: JsonPath): [JsonPath, string][] {
  const path = [...outer, ...issue.path.filter((step) => typeof step !== "symbol")];
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => [[...path, key], "no such field is known"]);
  if (issue.code !== "invalid_union") return [[path, issue.message]];
  const alternatives = issue.errors.map((issues) => issues.flatMap((inner) => causesOf(inner, path)));
  return alternatives.find((causes) => causes.every(([at]) => at.length > path.length)) ?? [[path, issue.message]];
}

function offsetPastNesting(text: string): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[[\]{}]/g)) {
    if (token.length === 1) depth = Math.max(0, depth + ("[{".includes(token) ? 1 : -1));
    if (depth > MAX_NESTING) return index;
  }
  return undefined;
}
