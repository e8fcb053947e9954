// Plain JavaScript has no compiler to catch these, and they would fail far from their cause.
import { inspect } from "node:util";
import { SIDES } from "../match/types";
import type { Input, MergeOptions } from "./types";

function refuse(name: string, wanted: string, given: unknown): never {
  throw new TypeError(`${name} must be ${wanted}, but is ${inspect(given, { depth: 0, maxStringLength: 60 })}`);
}

export function requireList(name: string, given: readonly string[] | undefined): void {
  if (!Array.isArray(given) || given.some((one) => typeof one !== "string")) refuse(name, "a list of strings", given);
}

/** By the names that the documentation gives them. */
export function requireInputs(inputs: Readonly<Record<string, Input | undefined>>): void {
  for (const [name, input] of Object.entries(inputs)) {
    const isInput =
      typeof input === "string" ||
      (typeof input?.name === "string" && (typeof input.content === "string" || ArrayBuffer.isView(input.content)));
    if (!isInput) refuse(name, "a path, or { name, content } with text or bytes", input);
  }
}

export function requireOptions({ prefer, layout, metamodels, elements, cache }: MergeOptions): void {
  if (prefer && !SIDES.includes(prefer)) refuse("prefer", '"ours" or "theirs"', prefer);
  if (layout && ![...SIDES, "ask"].includes(layout)) refuse("layout", '"ours", "theirs" or "ask"', layout);
  for (const [name, list] of Object.entries({ metamodels, elements, cache }))
    if (typeof list === "string") requireList(name, list);
}
